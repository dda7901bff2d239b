"""Puts the report together: one self-contained page, with its figures also as files."""

import base64
import json
import sys
from collections.abc import Iterable
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any

from mortflow.base.files import replacing
from mortflow.base.text import words
from mortflow.engine import schemas
from mortflow.engine.declarations import METHODS
from mortflow.engine.findings import KINDS
from mortflow.locale import language, tr
from mortflow.report import (
    answer,
    best_estimate,
    best_life_table,
    drawing,
    fonts,
    html,
    maps,
    method_charts,
    overview_charts,
    summaries,
    wording,
)
from mortflow.report.chart import Chart
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Findings
from mortflow.report.worked_tables import WorkedTables

# Above this many regions the report is a summary of them all.
MOST_IN_FULL = 12
MOST_TOPS = 3
# Findings of one kind that the page lists; findings.csv has them all.
LISTED = 60


class _Figures:
    """Draws charts into a folder, while the rest of the page is made."""

    def __init__(self, folder: Path, regions: list[str], drawers: Executor) -> None:
        self.folder, self.regions, self._drawers = folder, regions, drawers
        self._drawing: list[tuple[Future[drawing.Drawn], dict[str, str]]] = []

    def draw(self, chart: Chart | maps.Map, name: str) -> dict[str, str]:
        """What the page needs to show it, which gains its `svg` at `finish`."""
        figure = {"file": name}
        self._drawing.append((self._drawers.submit(drawing.render, chart, language()), figure))
        return figure

    def finish(self) -> set[str]:
        """Returns the letters that no installed font has."""
        undrawn: set[str] = set()
        for drawn, figure in self._drawing:
            files, lacking = drawn.result()
            undrawn |= lacking
            for ending, content in files.items():
                (self.folder / f"{figure['file']}.{ending}").write_bytes(content)
            figure["svg"] = base64.b64encode(files["svg"]).decode()
        return undrawn

    def add(self, charts: Iterable[Chart], region: str | None = None) -> list[dict[str, str]]:
        prefix = ""
        if region is not None and len(self.regions) > 1:
            letters = words(region).encode("ascii", "ignore").decode()[:30].split()
            prefix = "-".join([str(self.regions.index(region) + 1), *letters, ""])
        shown = []
        for chart in (chart for chart in charts if chart.panels):
            shown.append(self.draw(chart, prefix + chart.name))
            shown[-1]["caption"] = chart.caption
        return shown


def write(
    study: Contents, provenance: dict[str, Any], page: str, figures: str, drawers: Executor
) -> None:
    findings = Findings(study, LISTED, len(study.regions) > 1, study.tops)
    in_full = len(study.regions) <= MOST_IN_FULL
    study.only = None if in_full else study.tops[:MOST_TOPS]
    context: dict[str, Any] = (
        study.about
        | {
            "provenance": provenance,
            "settings": {
                name: json.dumps(value, ensure_ascii=False)
                for name, value in provenance["settings"].items()
            },
            "groups": findings.groups,
            "published": summaries.published(study),
            "in_full": in_full,
            "about_best": METHODS["best_estimate"],
        }
        | answer.context(study, findings.groups)
    )
    with replacing(figures) as folder:
        folder.mkdir()
        drawn = _Figures(folder, study.regions, drawers)
        context["ranked"] = drawn.add(overview_charts.regions(study))
        context["maps"] = list(maps.maps(study))
        for shown in context["maps"]:
            drawn.draw(shown, shown.name)
        context |= _behind_the_best(study, drawn)
        by_age = provenance["settings"]["outputs"] == "full"
        context |= _in_full(study, drawn, by_age) if in_full else _in_summary(study, findings)
        context["first"] = _curves(context)
        context["read"] = _read_from_the_table(context)
        context["fonts"] = fonts.advice(drawn.finish())
        if context["fonts"]:
            (folder / fonts.NOTE).write_text(context["fonts"] + "\n", encoding="utf-8")
    html.write("report.html", context, page)


def _curves(context: dict[str, Any]) -> dict[str, Any]:
    """Takes the leading region's charts of child and adult mortality, for the first screen."""
    best = {part["region"]: part["figures"] for part in context["best"]}
    own = best if context["provenance"]["settings"]["headlines"] == "best" else {}
    for region in context["lead"]:
        if figures := own.get(region) or context.get("over_time", {}).get(region):
            taken = [figure for figure in figures if "e0-best" not in figure["file"]]
            figures[:] = [figure for figure in figures if figure not in taken]
            return {"region": region, "figures": taken}
    return {}


def _read_from_the_table(context: dict[str, Any]) -> dict[str, Any]:
    """Takes the leading region's rates by age and indicators, to go beside its life table."""
    for part in context["best"] if context["provenance"]["settings"]["headlines"] == "best" else ():
        if part["region"] in context["lead"][:1]:
            return {
                "region": part["region"],
                "rates": part.pop("rates"),
                "tables": part.pop("read"),
            }
    return {}


def _behind_the_best(study: Contents, drawn: _Figures) -> dict[str, Any]:
    sources = study.reference.source
    return {
        "best": [
            {
                "region": region,
                "pooled": study.is_pooled(region),
                "figures": drawn.add(best_estimate.charts(study, region), region),
                "tables": [table for table in best_estimate.working(study, region) if table.rows],
                "rates": drawn.add(best_life_table.charts(study, region), region),
                "read": list(best_life_table.tables(study, region)),
                "life_tables": list(best_estimate.life_tables(study, region)),
            }
            for region in study.regions
            if region in study.trends
        ],
        "reference_name": "" if sources.empty else sources.iloc[0] or tr("Reference"),
        "bases": best_estimate.bases(study),
    }


def _in_full(study: Contents, drawn: _Figures, by_age: bool) -> dict[str, Any]:
    """The charts of single methods need the rows `by_age`."""
    methods = []
    for name, about in METHODS.items():
        present = study.regions_with(name)
        if not present or name in (*best_estimate.OWN_METHODS, "area_estimate"):
            continue
        worked = WorkedTables(study, name)
        parts = [
            {
                "region": region,
                "figures": drawn.add(
                    method_charts.charts(study, region, name) if by_age else (), region
                ),
                "tables": list(worked.tables(region)),
            }
            for region in present
        ]
        shared = drawn.add(
            [method_charts.pf_ratios(study)] if name == "pf_ratio" and by_age else []
        )
        methods.append(about | {"name": name, "parts": parts, "figures": shared})
    return {
        "over_time": {
            r: shown
            for r in study.regions
            if by_age and (shown := drawn.add(overview_charts.over_time(study, r), r))
        },
        "reference": summaries.against_reference(study),
        "methods": methods,
    }


def _in_summary(study: Contents, findings: Findings) -> dict[str, Any]:
    found, serious = study.by_measure, findings.serious
    sources = dict.fromkeys(headline.source for own in found.values() for headline in own.values())
    used = {source: number for number, source in enumerate(sources)}

    def cell(name: str, sex: str, region: str) -> tuple[str | int, ...] | None:
        if (headline := found[name, sex].get(region)) is None:
            return None
        figures = map(sys.intern, wording.with_limits(name, *headline[:3]))
        differs = study.areas[region].get(f"{schemas.MAPPED.get(name)}_{sex}_differs", "")
        side = {"higher": 1, "lower": -1}.get(differs, 0)
        return *figures, round(headline.date or 0), used[headline.source], side

    warnings = {
        codes: [tr(KINDS[code].title) for code in codes] for codes in ((), *serious.values())
    }
    places = {codes: place for place, codes in enumerate(warnings)}
    data = {
        "columns": [[*wording.measure(name)[:2], wording.sex(sex)] for name, sex in found],
        "methods": [
            [wording.method_name(method, variant), tr(why)] for method, variant, why in used
        ],
        "words": {
            "region": tr("Region"),
            "warnings": tr("Kinds of warning"),
            "units": tr("Units"),
            "methods": tr("Methods"),
            "between": tr("{lower} to {upper}"),
            "count": tr("{shown} of {found} regions"),
        },
        "warnings": list(warnings.values()),
        "rows": [
            [
                region,
                area["parent"],
                area["code"],
                places[serious.get(region, ())],
                *(cell(name, sex, region) for name, sex in found),
            ]
            for region, area in sorted(study.areas.items(), key=lambda item: item[1]["depth"])
        ],
    }
    names = {method for method, _, _ in used}
    return {
        "data": data,
        "methods": [about | {"name": name} for name, about in METHODS.items() if name in names],
    }

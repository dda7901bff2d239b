"""Regions that can fairly be compared, side by side: those of one depth and one division."""

import statistics
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mortflow.audit import names
from mortflow.base.text import natural
from mortflow.engine import schemas
from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.best_life_table import with_interval
from mortflow.report.chart import Chart, Series
from mortflow.report.contents import Contents, Headline
from mortflow.report.method_charts import INTERVALS
from mortflow.report.worked_tables import Cell, Table

RANKED = ("5q0", "45q15", "e0", "completeness", "mmr", "tfr")
# With more regions than the first, a ranking shows only so many at each end.
MOST_RANKED, AT_EACH_END = 40, 15
MOST_RANKED_BY_SEX, MOST_IN_A_TABLE = 12, 60
MARKS = {"higher": "▲", "lower": "▼"}


class Level(NamedTuple):
    title: str
    depth: int
    regions: list[str]
    # In the names of its figures' files.
    suffix: str


def levels(study: Contents) -> list[Level]:
    """From the top down. Regions with no parent are a level only if the study has no areas."""
    members: dict[tuple[int, str], list[str]] = {}
    for region in study.top_down:
        area = study.areas[region]
        members.setdefault((area["depth"], area["division"]), []).append(region)
    deepest = max((depth for depth, _ in members), default=0)
    found: list[Level] = []
    for (depth, division), regions in sorted(members.items()):
        if len(regions) > 1 and (depth or not deepest):
            title = tr("By {division}", division=wording.division(division if depth else "region"))
            if depth > 1 and not division:
                title = tr("By smallest area") if depth == deepest else tr("By smaller area")
            suffix = "-large" if depth < deepest else ""
            if any(level.suffix == suffix for level in found):
                suffix += f"-{len(found) + 1}"
            found.append(Level(title, depth, regions, suffix))
    return found


def _by_sex(study: Contents, level: Level, name: str) -> dict[str, dict[str, Headline]]:
    return {
        sex: {region: by_region[region] for region in level.regions if region in by_region}
        for (measure, sex), by_region in study.by_measure.items()
        if measure == name
    }


def commonest_sex(study: Contents, level: Level, name: str) -> tuple[str, dict[str, Headline]]:
    """The sex for which most of the level's regions have a headline, and those headlines."""
    sexes = _by_sex(study, level, name).items()
    return max(sexes, key=lambda item: len(item[1]), default=("both", {}))


def both_sexes(study: Contents, level: Level) -> Table:
    columns = [(name, commonest_sex(study, level, name)[0]) for name in schemas.MAPPED]
    return _side_by_side(study, level, tr("Headline estimates"), columns)


def each_sex(study: Contents, level: Level) -> Table:
    columns = [(name, sex) for name in ("45q15", "e0") for sex in ("female", "male")]
    title = tr("Adult mortality and life expectancy of each sex")
    return _side_by_side(study, level, title, columns)


def mothers(study: Contents, level: Level) -> Table:
    columns = [("mmr", commonest_sex(study, level, "mmr")[0])]
    return _side_by_side(study, level, wording.measure("mmr").name, columns)


def _side_by_side(
    study: Contents, level: Level, title: str, columns: list[tuple[str, str]]
) -> Table:
    """The level's headlines, each under its parent's."""
    columns = [key for key in columns if key in study.by_measure]
    table = Table(f"{title}, {names.within_sentence(level.title)}", [tr("Region")])
    for name, sex in columns:
        whose = "" if sex == "both" or name == "mmr" else f", {names.sex(sex).lower()}"
        table.headers += [wording.measure(name).name + whose, tr("95% interval")]
    families: dict[str, list[str]] = {}
    for region in level.regions if columns else ():
        families.setdefault(study.areas[region]["parent"], []).append(region)

    def row(region: str, is_compared: bool) -> list[Cell]:
        cells: list[Cell] = [names.region(region)]
        for name, sex in columns:
            figures = study.by_measure[name, sex].get(region, (None,) * 3)[:3]
            value, limits = with_interval(name, *figures)
            mark = MARKS.get(study.differs(region, name, sex), "") if is_compared else ""
            cells += [value, f"{limits} {mark}".strip()]
        return cells

    for parent in sorted(families, key=natural):
        if parent in study.areas:
            table.totals.add(len(table.rows))
            table.rows.append(row(parent, is_compared=False))
        table.rows += [row(region, is_compared=True) for region in families[parent]]
    return table.without_empty_columns()


def ranking(study: Contents, level: Level, name: str) -> Iterator[Chart]:
    sexes, (sex, headlines) = _by_sex(study, level, name), commonest_sex(study, level, name)
    if len(headlines) < 2:
        return
    measure, guide = wording.measure(name), None
    ranked = sorted(headlines, key=lambda region: -headlines[region].value)
    title = f"{measure.name}, {names.within_sentence(level.title)}."
    notes = [
        str(INTERVALS),
        tr("Much of each interval is an error that all the areas share.")
        if headlines[ranked[0]].source[0] == "area_estimate"
        else tr("Dates and methods may differ, and small regions reach the extremes by chance."),
    ]
    if len(ranked) > MOST_RANKED:
        guide = statistics.median(own.value for own in headlines.values()) * measure.scale
        notes.append(
            tr(
                "These are the highest and lowest {shown} of {count:,}, and the line is the "
                "median.",
                shown=AT_EACH_END,
                count=len(ranked),
            )
        )
        ranked = [*ranked[:AT_EACH_END], "…", *ranked[-AT_EACH_END:]]
    series = []
    for shown in sexes if len(ranked) <= MOST_RANKED_BY_SEX else [sex]:
        own = sexes[shown]
        rows = pd.DataFrame(
            [(place, *own[region][:3]) for place, region in enumerate(ranked) if region in own],
            columns=["place", "value", "lower", "upper"],
            dtype=float,
        )
        series.append(Series.of(names.sex(shown), rows, "place", "points", measure.scale))
    yield Chart(
        f"{name}-by{level.suffix}-region",
        " ".join([title, *notes]),
        "",
        measure.unit.capitalize(),
        {"": series},
        guide=guide,
        categories=list(map(names.region, ranked)),
    )

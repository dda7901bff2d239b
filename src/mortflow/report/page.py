"""What the report's page shows: the chapter's sections, the warnings, and then the working."""

import json
from collections.abc import Iterable
from typing import Any

from mortflow.audit import names
from mortflow.engine.declarations import METHODS
from mortflow.locale import tr
from mortflow.report import (
    answer,
    area_levels,
    area_views,
    best_estimate,
    best_life_table,
    method_charts,
    overview_charts,
    summaries,
)
from mortflow.report.chapter import methods as methods_used
from mortflow.report.chapter import outline
from mortflow.report.chapter.blocks import Exhibit, Section
from mortflow.report.chart import Chart
from mortflow.report.contents import Contents
from mortflow.report.figures import Figures, Picture
from mortflow.report.finding_groups import LEADING, OTHER, Findings
from mortflow.report.maps import Map
from mortflow.report.worked_tables import WorkedTables

_NOT_AMONG_THE_METHODS = (*best_estimate.OWN_METHODS, "area_estimate")


def context(
    study: Contents,
    provenance: dict[str, Any],
    sections: list[Section],
    findings: Findings,
    figures: Figures,
) -> dict[str, Any]:
    settings = provenance["settings"]
    by_age = settings["outputs"] == "full"
    exhibits = (b for section in sections for b in section.blocks if isinstance(b, Exhibit))
    maps = [exhibit.content for exhibit in exhibits if isinstance(exhibit.content, Map)]
    sources = study.reference.source
    rankings = (
        chart
        for level in area_levels.levels(study)
        for name in area_levels.RANKED
        for chart in area_levels.ranking(study, level, name)
    )
    return {
        **study.about,
        **answer.context(study, findings.sections[LEADING]),
        "provenance": provenance,
        "settings": {name: json.dumps(own, ensure_ascii=False) for name, own in settings.items()},
        "name_of": names.region,
        "picture_of": figures.of,
        # The page has its own table of every area, which can be searched.
        "sections": {own.anchor: own for own in sections if own.anchor != outline.EVERY_AREA},
        "key_findings": outline.KEY_FINDINGS,
        "annex": outline.ANNEX,
        "outlines": maps[0].outlines if maps else None,
        "leading": findings.sections[LEADING],
        "other_findings": findings.sections[OTHER],
        "areas": area_views.for_the_page(study, maps) if len(study.regions) > 1 else None,
        "published": summaries.published(study),
        "reference_name": "" if sources.empty else sources.iloc[0] or tr("Reference"),
        "reference": summaries.against_reference(study) if study.is_small else None,
        "ranked": _new(figures, rankings),
        "bases": best_estimate.bases(study),
        "best": _behind_the_best(study, figures),
        "over_time": {
            region: shown
            for region in (study.top_down if study.is_small and by_age else ())
            if (shown := _new(figures, overview_charts.over_time(study, region), region))
        },
        "methods": _methods(study, findings, figures, by_age),
    }


def _new(
    figures: Figures, charts: Iterable[Chart], region: str | None = None
) -> list[tuple[Chart, Picture]]:
    """The charts that are not yet on the page."""
    return [
        (chart, figures.of(chart, region))
        for chart in charts
        if chart.panels and not figures.has(chart, region)
    ]


def _behind_the_best(study: Contents, figures: Figures) -> list[dict[str, Any]]:
    parts = []
    for region in (region for region in study.top_down if region in study.trends):
        charts = [*best_estimate.charts(study, region), *best_life_table.charts(study, region)]
        parts.append(
            {
                "region": region,
                "pooled": study.is_pooled(region),
                "figures": _new(figures, charts, region),
                "read": list(best_life_table.tables(study, region)),
                "tables": [table for table in best_estimate.working(study, region) if table.rows],
                "life_tables": list(best_estimate.life_tables(study, region)),
            }
        )
    return parts


def _methods(
    study: Contents, findings: Findings, figures: Figures, by_age: bool
) -> list[dict[str, Any]]:
    """The charts of single methods need the rows `by_age`. A large study has no worked tables."""
    shown, used = [], methods_used.used(study)
    for name, about in METHODS.items():
        regions = study.regions_with(name) if study.is_small else []
        if name in _NOT_AMONG_THE_METHODS or not (regions or name in {*findings.sections, *used}):
            continue
        worked = WorkedTables(study, name) if regions else None
        parts = [
            {
                "region": region,
                "figures": _new(
                    figures, method_charts.charts(study, region, name) if by_age else (), region
                ),
                "tables": list(worked.tables(region)) if worked else [],
            }
            for region in regions
        ]
        of_all = (
            [method_charts.pf_ratios(study)] if name == "pf_ratio" and by_age and regions else []
        )
        own = {"name": name, "parts": parts, "findings": findings.sections.get(name, [])}
        shown.append(about | own | {"figures": _new(figures, of_all)})
    return shown

"""The section on the methods that the chapter's figures rest on, and their references."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from mortflow.audit import names
from mortflow.audit.headlines import BEST_TABLES, OF_THE_DATA
from mortflow.base.yaml_files import read_yaml
from mortflow.demography.best.variants import CORRECTED
from mortflow.engine.declarations import METHODS
from mortflow.locale import tr
from mortflow.report import wording
from mortflow.report.chapter.blocks import Draft, Exhibit, Heading, References, sentences
from mortflow.report.contents import Contents
from mortflow.report.worked_tables import Table

# For each method, its variants.
Used = dict[str, set[str]]
DEFINED = ("neonatal", "1q0", "4q1", "5q0", "45q15", "e0")


@cache
def _works() -> list[dict[str, Any]]:
    return read_yaml(Path(__file__).with_name("references.yaml"))["works"]


def used(study: Contents) -> Used:
    """The methods of the headlines, and of the points behind them."""
    sources = {
        headline.source[:2]
        for (measure, _), by_region in study.by_measure.items()
        for headline in by_region.values()
        if measure not in OF_THE_DATA or study.leads
    }
    if any(method in BEST_TABLES for method, _ in sources):
        # A point from a life table is a given figure, or else deaths as reported or corrected.
        sources |= {source for source in study.sources_of_points if source[0] != "life_table"}
        corrected = {variant for _, variant in study.sources_of_points} & {*CORRECTED}
        sources |= {("best_estimate", ""), *(("death_distribution", v) for v in corrected)}
    if any(method in ("mortality_level", "child_trend") for method, _ in sources):
        sources |= {("child_mortality", v) for m, v in sources if m == "mortality_level"}
    sources |= {
        ("differentials", "") for r in study.leads if len(study.estimates(r, "differentials"))
    }
    found: Used = {}
    for method, variant in sources:
        found.setdefault(method, set()).add(variant)
    last = [method for method in BEST_TABLES if method in found]
    return {m: found[m] for m in (*(m for m in METHODS if m in found and m not in last), *last)}


def _works_on(method: str, variants: set[str]) -> list[dict[str, Any]]:
    wanted = {method, *(f"{method}/{variant}" for variant in variants)}
    return [work for work in _works() if not wanted.isdisjoint(work["for"])]


def section(study: Contents, methods: Used) -> Iterator[Draft]:
    measures = {measure for measure, _ in study.by_measure} - {*OF_THE_DATA, "completeness"}
    measures |= {*DEFINED} if "best_estimate" in methods and "5q0" in measures else set()
    if measures:
        yield Heading(tr("Measures"))
        yield tr(
            "Each measure describes the rates of one date. It says what would happen to people "
            "who lived all their lives at those rates, and is not a forecast."
        )
        yield Exhibit.of(_definitions([*dict.fromkeys([*DEFINED, *sorted(measures)])], measures))
    for method, variants in methods.items():
        about, works = METHODS[method], _works_on(method, variants)
        cited = "; ".join(tr(work["cited"]) for work in works) + "."
        yield Heading(names.title(method))
        yield sentences(tr(about["about"]), tr("Source:"), cited if works else tr(about["source"]))
        yield sentences(tr("Assumptions:"), tr(about["assumes"]))
        if method == "best_estimate" and "e0" in measures:
            yield tr(
                "The life table has exactly the estimated mortality under age 5 and from 15 to "
                "60. Its pattern by age follows the data as far as they are reliable, and a model "
                "life table elsewhere. All the other measures are read from it, so they agree "
                "with each other."
            )


def _definitions(order: Sequence[str], wanted: set[str]) -> Table:
    table = Table(tr("The measures used"), [tr("Measure"), tr("Symbol"), tr("Unit")])
    for name in (name for name in order if name in wanted):
        measure = wording.measure(name)
        table.rows.append([measure.name, "" if name.isalpha() else name, measure.unit])
    return table.without_empty_columns()


def references(methods: Used) -> Iterator[Draft]:
    works = (work for method, variants in methods.items() for work in _works_on(method, variants))
    yield References(sorted({work["in_full"] for work in works}))

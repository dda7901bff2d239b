"""Results that contradict each other."""

from collections.abc import Iterator

import numpy as np

from mortflow.audit.estimates import Estimates
from mortflow.engine import grouping
from mortflow.engine.columns import NO_AGE
from mortflow.engine.findings import Finding
from mortflow.locale import N_, Message

TABLE = ("region", "round", "variant")
# The logit and log-quadratic tables are built from the reports on relatives, and `observed` is
# known to be incomplete, so none of those is a second opinion.
INDEPENDENT_TABLES = ("rates", "given", "ggb", "seg", "ggb_seg", "matched", "model")
YEARS_APART, MOST_RATIO = 5, 4 / 3


def sex_reversals(summaries: Estimates) -> Iterator[Finding]:
    found = summaries.take(summaries.is_(method="life_table", indicator=("e0", "e5")))
    found = found.take(np.argsort(found.is_(indicator="e5"), kind="stable"))
    female, male = (found.take(found.is_(sex=sex)) for sex in ("female", "male"))
    other = grouping.find(male.columns, female.columns, (*TABLE, "indicator"))
    female, male = female.take(other >= 0), male.take(other[other >= 0])
    first = np.unique(grouping.identity(female.columns, TABLE), return_index=True)[1]
    for at in first[female["value"][first] < male["value"][first]].tolist():
        by_chance = female["upper"][at] >= male["lower"][at]
        message = N_(
            "In the {table} life table {measure} is {female:.1f} years for females and {male:.1f} "
            "for males, though women outlive men almost everywhere. {chance}Look for few deaths or "
            "omissions behind either figure before publishing it.",
            table=female.text("variant", at),
            measure=female.text("indicator", at),
            female=female["value"][at],
            male=male["value"][at],
            chance=N_("The intervals overlap, so chance may explain it. ") if by_chance else "",
        )
        region, round_ = (female.text(name, at) for name in ("region", "round"))
        yield Finding(region, round_, "life_table", "female", None, "sex_reversal", message)


def disagreements(estimates: Estimates) -> Iterator[Finding]:
    """For each region and sex, the widest gap between two methods' 45q15 at about the same date."""
    points = estimates.take(estimates.is_(indicator="45q15") & (estimates["value"] > 0))
    relatives = points.is_(variant="timaeus") & (points["age"] >= 15) & (points["age"] <= 45)
    tables = points.is_(method="life_table", variant=INDEPENDENT_TABLES)
    sound = ~points.flagged("unreliable_date", "few_deaths") & np.isfinite(points["date"])
    points = points.take((relatives | tables) & sound)
    series = grouping.identity(points.columns, ("region", "sex"))
    order = np.lexsort((points["value"], points["date"], series))
    points, series = points.take(order), series[order]
    source = grouping.identity(points.columns, ("method", "variant"))
    value, date = points["value"], points["date"]
    worst, partner = np.ones(len(points)), np.zeros(len(points), int)
    for step in range(1, len(points)):
        later = np.arange(step, len(points))
        later = later[
            (series[step:] == series[:-step]) & (date[step:] - date[:-step] <= YEARS_APART)
        ]
        if not len(later):
            break
        gap = np.maximum(value[later] / value[later - step], value[later - step] / value[later])
        wider = (gap > worst[later]) & (source[later] != source[later - step])
        worst[later[wider]], partner[later[wider]] = gap[wider], later[wider] - step
    order = np.lexsort((-worst, series))
    order = order[grouping.starts(series[order])]
    for at in order[worst[order] > MOST_RATIO].tolist():
        message = N_(
            "45q15 is {first} but {second}, a gap of more than a third. Omitted deaths, an "
            "ill-fitting model or chance are the usual causes: compare their intervals on the "
            "chart of all methods, and publish the range.",
            first=_described(points, partner[at]),
            second=_described(points, at),
        )
        region, round_, method, sex = (
            points.text(n, at) for n in ("region", "round", "method", "sex")
        )
        yield Finding(region, round_, method, sex, None, "methods_disagree", message)


def _described(points: Estimates, at: int) -> Message:
    age, method = int(points["age"][at]), points.text("method", at)
    by = N_("{method} (respondents {span})", method=method, span=f"{age}-{age + 4}")
    if age == NO_AGE:
        by = N_("the {table} life table", table=points.text("variant", at))
    value, year = points["value"][at], points["date"][at]
    return N_("{value:.3f} in {year:.0f} by {by}", value=value, year=year, by=by)

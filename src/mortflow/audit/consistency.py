"""Results that contradict each other."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mortflow.engine.findings import Finding
from mortflow.engine.frames import flagged, having, select
from mortflow.locale import N_, Message

# The indicators that are looked at here.
SUMMARIES, BY_AGE = ("e0", "e5"), ("45q15",)
TABLE = ["region", "round", "variant"]
# The logit and log-quadratic tables are built from the reports on relatives, and `observed` is
# known to be incomplete, so none of those is a second opinion.
INDEPENDENT_TABLES = ("rates", "given", "ggb", "seg", "ggb_seg", "matched", "model")
YEARS_APART, MOST_RATIO = 5, 4 / 3
# The respondents whose reports on relatives are compared: the young are often adopted, and the old
# forget.
RESPONDENTS = (15, 45)


def sex_reversals(summaries: pd.DataFrame) -> Iterator[Finding]:
    """Each life table is judged by its e0, or else by its e5."""
    tables = select(summaries, method="life_table", indicator=("e0", "e5"))
    pairs = select(tables, sex="female").merge(
        select(tables, sex="male"), on=[*TABLE, "indicator"], suffixes=("_female", "_male")
    )
    pairs = pairs.sort_values("indicator", kind="stable").drop_duplicates(TABLE)
    for pair in pairs[pairs.value_female < pairs.value_male].itertuples():
        by_chance = pair.upper_female >= pair.lower_male
        message = N_(
            "In the {table} life table {measure} is {female:.1f} years for females and {male:.1f} "
            "for males, though women outlive men almost everywhere. {chance}Look for few deaths or "
            "omissions behind either figure before publishing it.",
            table=pair.variant,
            measure=pair.indicator,
            female=pair.value_female,
            male=pair.value_male,
            chance=N_("The intervals overlap, so chance may explain it. ") if by_chance else "",
        )
        yield Finding(
            pair.region,
            pair.round,
            "life_table",
            "female",
            None,
            "sex_reversal",
            message,
            pair.variant,
        )


def disagreements(estimates: pd.DataFrame) -> Iterator[Finding]:
    """For each region and sex, the widest gap between two methods' 45q15 at about the same date."""
    points = select(estimates, indicator="45q15")
    relatives = (points.variant == "timaeus") & points.age.between(*RESPONDENTS)
    tables = having(points, {"method": "life_table", "variant": INDEPENDENT_TABLES})
    sound = (points.value > 0) & points.date.notna()
    points = points[
        (relatives | tables) & sound & ~flagged(points, "unreliable_date", "few_deaths")
    ]
    points = points.sort_values(["region", "sex", "date", "value"], ignore_index=True)
    points = points.assign(**_widest_gaps(points))
    widest = points.loc[points.groupby(["region", "sex"]).gap.idxmax()]
    widest = widest[widest.gap > MOST_RATIO]
    for later, earlier in zip(
        widest.itertuples(), points.loc[widest.partner].itertuples(), strict=True
    ):
        message = N_(
            "45q15 is {first} but {second}, a gap of more than a third. Omitted deaths, an "
            "ill-fitting model or chance are the usual causes: compare their intervals on the "
            "chart of all methods, and publish the range.",
            first=_described(earlier),
            second=_described(later),
        )
        yield Finding(
            later.region, later.round, later.method, later.sex, None, "methods_disagree", message
        )


def _widest_gaps(points: pd.DataFrame) -> dict[str, np.ndarray]:
    """For points in order of date: each one's widest `gap`, as a ratio, and its earlier `partner`.

    Joining the table to itself would make millions of pairs, most of them too far apart in time.
    So each point is set against the one before it, then the one before that, while any is near.
    """
    series = points.groupby(["region", "sex"]).ngroup().to_numpy()
    source = points.groupby(["method", "variant"]).ngroup().to_numpy()
    value, date = points.value.to_numpy(), points.date.to_numpy()
    widest, partner = np.ones(len(points)), np.zeros(len(points), int)
    for step in range(1, len(points)):
        near = (series[step:] == series[:-step]) & (date[step:] - date[:-step] <= YEARS_APART)
        if not near.any():
            break
        earlier = np.flatnonzero(near)
        later = earlier + step
        gap = np.maximum(value[later] / value[earlier], value[earlier] / value[later])
        wider = (gap > widest[later]) & (source[later] != source[earlier])
        widest[later[wider]], partner[later[wider]] = gap[wider], earlier[wider]
    return {"gap": widest, "partner": partner}


def _described(point: Any) -> Message:
    if pd.isna(point.age):
        by = N_("the {table} life table", table=point.variant)
    else:
        span = f"{point.age:.0f}-{point.age + 4:.0f}"
        by = N_("{method} (respondents {span})", method=point.method, span=span)
    return N_("{value:.3f} in {year:.0f} by {by}", value=point.value, year=point.date, by=by)

"""The points offered to the best estimate, and which of them count.

`points` is a DataFrame with the columns of `schemas.POINTS`, and the reason that each is
`left_out`, which is empty for those that are used. Later steps add columns.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from mortflow.demography.best.variants import GIVEN, VARIANTS_OF_TABLE
from mortflow.engine import frames, grouping, schemas
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having
from mortflow.engine.kinds import KINDS
from mortflow.methods.arrays import Array

# The indicators that the curve goes through. The others shape its life table.
ON_THE_CURVE = ("5q0", "45q15")
# These go with their inquiry's 45q15, and are not listed among the points.
RATES_BY_AGE = ("mx", "qx", "open_mx")
# A point must lie within so many years before the latest round, and after it.
OLDEST_POINT, NEWEST_POINT = 100, 1
# Two rounds hold the same answers if they are within so many years, and their points agree within
# this share, as a provisional and a final tabulation do. A register's years are further apart.
SAME_ROUND_YEARS, SAME_FIGURES = 0.75, 0.02
# One round's answers to one question.
INQUIRY = ["region", "round", "source"]

# Why a point is left out.
EXCLUDED = "excluded by the study"
UNLISTED = "no row in the table of errors"
UNDATED = "no usable date"
IMPOSSIBLE = "not a probability"
UNCOUNTED = "no deaths, and no counts to weigh that by"
REPEATED = "the same answers are counted in other points"
DUPLICATE = "another round has the same figures"
COMPLETE = "the deaths are taken as complete"
REASONS = ["", EXCLUDED, UNLISTED, UNDATED, IMPOSSIBLE, UNCOUNTED, REPEATED, DUPLICATE, COMPLETE]


def offered(batch: Batch) -> pd.DataFrame:
    """A batch's points, in an order that depends only on their labels."""
    rows = batch.columns("points")
    by_age = np.isin(rows["indicator"], batch.labels.codes(RATES_BY_AGE))
    points = frames.categorical(grouping.rows(rows, ~by_age), schemas.POINTS, batch.labels)
    order = ["region", "round", "method", "variant", "indicator", "sex", "group", "age"]
    points = points.sort_values(order, na_position="first", ignore_index=True)
    return points.assign(
        left_out=pd.Categorical.from_codes([0] * len(points), REASONS),
        region_code=frames.label_codes(points.region, batch.labels),
    )


def used(points: pd.DataFrame) -> Array:
    return having(points, {"left_out": ""})


def leave_out(points: pd.DataFrame, where: Any, reason: str) -> None:
    """A point keeps the first reason that it is given."""
    if (newly := np.asarray(where) & used(points)).any():
        points.loc[newly, "left_out"] = reason


def group_numbers(points: pd.DataFrame, *names: str) -> Array:
    """A number for each point, which those with the same labels share. A quicker `ngroup`."""
    numbers = np.zeros(len(points), np.int64)
    for name in names:
        values = points[name].array
        codes = getattr(values, "codes", None)
        codes = pd.factorize(values, use_na_sentinel=False)[0] if codes is None else codes
        numbers = pd.factorize(numbers * (int(codes.max(initial=0)) + 1) + codes)[0]
    return numbers


def count_in(groups: Array, where: Any) -> Array:
    """For each point, of how many in its group `where` holds."""
    return np.bincount(groups, np.asarray(where))[groups]


def any_in(points: pd.DataFrame, where: Any, *names: str) -> Array:
    """For each point, whether `where` holds of any with the same labels."""
    return count_in(group_numbers(points, *names), where) > 0


def made_from(points: pd.DataFrame, answers: Mapping[str, list[Any]]) -> Array:
    """The points made, wholly or in part, from the answers that an entry of `exclude` names."""
    matches = np.ones(len(points), bool)
    for name, options in answers.items():
        if name == "table":
            variants = [kind for table in options for kind in VARIANTS_OF_TABLE.get(table, ())]
            methods = [
                KINDS[name].method for name in (KINDS.keys() & options) - {*VARIANTS_OF_TABLE}
            ]
            fits = points.variant.isin(variants) | points.method.isin(methods)
        elif name == "method":
            fits = points.method.isin(options) | points.variant.isin(options)
        elif name == "round":
            fits = points["round"].isin(options) | points.earlier_round.isin(options)
        elif name == "sex":
            # A figure for both sexes is made from each one's answers, unless it is a given one.
            summed = (points.sex == "both") & ~points.variant.isin(GIVEN)
            fits = points.sex.isin(options) | summed
        else:
            fits = points[name].isin(options)
        matches &= fits.to_numpy()
    return matches


def leave_out_unusable(points: pd.DataFrame) -> None:
    value, trials = points.value, points.trials
    leave_out(points, ~points.years.between(-OLDEST_POINT, NEWEST_POINT, "right"), UNDATED)
    leave_out(points, (value < 0) | ((value >= 1) & (points.indicator != "e0")), IMPOSSIBLE)
    leave_out(points, ((value == 0) & np.isinf(trials)) | ~(trials > 0), UNCOUNTED)


def leave_out_duplicates(points: pd.DataFrame) -> pd.DataFrame:
    """Of two rounds with the same answers, keep the one whose label sorts last.

    Returns the pairs: a row for each `region`, `round`, `source` and `round_kept`.
    """
    rounds = points.loc[used(points), [*INQUIRY, "date"]].drop_duplicates(INQUIRY)
    pairs = rounds.merge(rounds, on=["region", "source"], suffixes=("", "_kept"))
    close = (pairs.date - pairs.date_kept).abs() < SAME_ROUND_YEARS
    pairs = pairs[close & (pairs["round"].cat.codes < pairs.round_kept.cat.codes)]
    if pairs.empty:
        return pairs
    labels = ["method", "variant", "indicator", "sex", "group", "age"]
    counted = points.loc[used(points), [*INQUIRY, *labels, "value"]]
    kept = counted.rename(columns={"round": "round_kept", "value": "value_kept"})
    pair = [*INQUIRY, "round_kept"]
    beside = pairs[pair].merge(counted.reset_index()).merge(kept)
    agree = np.isclose(beside.value, beside.value_kept, rtol=SAME_FIGURES, atol=0)
    beside = beside[~any_in(beside, ~agree, *pair)] if len(beside) else beside
    leave_out(points, points.index.isin(beside["index"]), DUPLICATE)
    return beside[pair].drop_duplicates(INQUIRY)


def count_once(points: pd.DataFrame) -> None:
    """Of the points from one set of answers, keep the most direct and the most detailed."""
    labels = pd.MultiIndex.from_frame(points[INQUIRY])
    inquiries = labels.unique()
    inquiry = inquiries.get_indexer(labels)
    # A point from two rounds is made from the earlier one's answers too.
    earlier = inquiries.get_indexer(
        pd.MultiIndex.from_frame(points[["region", "earlier_round", "source"]])
    )
    ranks = points["rank"].to_numpy()
    for rank, sex in product(np.unique(ranks), ("male", "female")):
        of_sex = having(points, {"sex": (sex, "both")})
        better = used(points) & of_sex & (ranks == rank)
        answered = np.isin(inquiry, [inquiry[better], earlier[better]])
        leave_out(points, answered & of_sex & (ranks > rank), REPEATED)

    series = group_numbers(points, *INQUIRY, "variant", "indicator")
    male, female = (
        count_in(series, having(points, {"left_out": "", "sex": sex})) > 0
        for sex in ("male", "female")
    )
    leave_out(points, (points.sex == "both") & male & female, REPEATED)
    all_respondents = points.group == "both"
    pooled = any_in(points, used(points) & all_respondents, *INQUIRY, "variant", "indicator", "sex")
    leave_out(points, pooled & ~all_respondents, REPEATED)


def on_the_curve(points: pd.DataFrame) -> Array:
    """The points that the curve is fitted to.

    A given e0 is one of them, unless the 5q0 and 45q15 beside it already fix the curve there.
    """
    fitted = having(points, {"left_out": "", "indicator": ON_THE_CURVE})
    expectancy = having(points, {"left_out": "", "variant": "indices", "indicator": "e0"})
    if expectancy.any():
        fixed = count_in(group_numbers(points, *INQUIRY, "sex"), fitted) >= len(ON_THE_CURVE)
        fitted |= expectancy & ~fixed
    return fitted

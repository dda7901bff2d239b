"""Each point's bias and errors, from its row of the table of errors and its circumstances."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mortflow.demography.best import error_table, evidence, variants
from mortflow.demography.best.error_table import LABELS, SIZES
from mortflow.demography.best.evidence import count_in, group_numbers
from mortflow.engine.frames import having
from mortflow.methods.arrays import Array, add_to_diagonal, expit, log_odds, transposed
from mortflow.methods.stable_deaths import FEWEST_CHILDREN

# A row's `failure` is its probability at this reported level, and at this share under 15.
USUAL_LEVEL, USUAL_YOUTH = 0.05, 0.30
# Levels are taken as at least this, which is below any country's 5q0, so that a zero has log odds.
LOWEST_LEVEL = 0.001
ADULT_YEARS = 60 - 15
# One census's corrections are withheld where under FEWEST_CHILDREN of its people are children. They
# fade out over this much of that share above it, so that one child more changes little.
FADING_YOUTH, LEAST_WEIGHT = 0.02, 0.01
# The corrections that rest on the growth balance, and so go wrong together.
GROWTH_BALANCE = ("ggb", "ggb_seg", "brass_gb")
# The errors that points share, and the labels that those points have in common. A `unit` is
# one inquiry in a region.
SHARED_ERRORS = {
    ("bias_error", "by_source", "hiv_error"): ("source",),
    ("by_inquiry", "tilt", "migration"): ("unit",),
    ("by_sex",): ("unit", "sex"),
    ("by_spread",): ("unit", "by_balance"),
}


def with_rows(points: pd.DataFrame, table: error_table.Rows, complete: bool) -> pd.DataFrame:
    """Each point with the sizes, `source`, `rank` and `basis` of the first row that is for it.

    Reported deaths that may be a register's or households' get a mean of the two rows.
    """
    reported = having(points, {"variant": "observed"})
    if complete:
        rows = _looked_up(points, table, error_table.COMPLETE)
    else:
        rows = _looked_up(points, table, error_table.HOUSEHOLD)
        registered = _looked_up(points[reported], table, error_table.REGISTERED)
        either = _mixed(rows[reported], registered, points.household[reported])
        rows = pd.concat([rows[~reported], either]).sort_index()
    points = pd.concat([points, rows.astype({"source": "category", "basis": "category"})], axis=1)
    evidence.leave_out(points, ~points.listed, evidence.UNLISTED)
    return points


def _looked_up(points: pd.DataFrame, table: error_table.Rows, deaths_as: str) -> pd.DataFrame:
    kind = group_numbers(points, *LABELS)
    rows = []
    for labels in (
        points[list(LABELS)].iloc[np.unique(kind, return_index=True)[1]].to_dict("records")
    ):
        labels["age"] = "" if pd.isna(labels["age"]) else str(int(labels["age"]))
        labels["variant"] = deaths_as if labels["variant"] == "observed" else labels["variant"]
        rows.append(error_table.row_for(labels, table))
    distinct = pd.DataFrame(
        {name: np.array([float(row.get(name) or 0) for row in rows]) for name in (*SIZES, "rank")}
        | {
            n: pd.Series([row.get(n, "") for row in rows], dtype=object)
            for n in ("source", "basis")
        }
        | {"listed": np.array([bool(row) for row in rows], bool)}
    )
    return distinct.take(kind).set_axis(points.index)


def _mixed(household: pd.DataFrame, registered: pd.DataFrame, chance: pd.Series) -> pd.DataFrame:
    """The likelier row, with the mean of the two rows' sizes and the doubt between their biases."""
    rows = household.where(chance >= 0.5, registered, axis=0)
    sizes = [*error_table.NORMAL_SIZES, "lowest"]
    rows[sizes] = household[sizes].mul(chance, axis=0) + registered[sizes].mul(1 - chance, axis=0)
    doubt = np.sqrt(chance * (1 - chance)) * (household.bias - registered.bias)
    rows["by_source"] = np.hypot(rows.by_source, doubt)
    failure = list(error_table.FAILURE)
    rows[failure] = registered[failure]
    return rows.assign(failure=registered.failure * (1 - chance))


def reported_level(points: pd.DataFrame) -> Array:
    """The mean of the used points that one method gives for one indicator in a round."""
    series = group_numbers(points, "region", "round", "method", "variant", "indicator")
    counted = evidence.used(points)
    total = count_in(series, points.value.where(counted, 0))
    return np.clip(total / np.maximum(count_in(series, counted), 1), LOWEST_LEVEL, 1 - LOWEST_LEVEL)


def spread_of_corrections(points: pd.DataFrame) -> Array:
    """The range, in log odds, of the 45q15 from a round's corrections of its deaths.

    Migration and a change in census coverage move growth balance and extinct generations in
    opposite directions (Hill, You and Choi 2009), so this is where they show. Corrections that are
    excluded count too: leaving out those that disagree does not make the rest any better.
    """
    corrected = having(points, {"variant": variants.CORRECTED, "indicator": "45q15"})
    values = points.value[corrected & (points.value > 0) & (points.value < 1)].pipe(log_odds)
    by_series = values.groupby(group_numbers(points.loc[values.index], "region", "round", "sex"))
    spread = by_series.transform("max") - by_series.transform("min")
    return spread.reindex(points.index, fill_value=0).to_numpy()


def in_circumstances(points: Mapping[str, Any]) -> dict[str, Array]:
    """The sizes that depend on each point's circumstances, from the table's coefficients.

    Those are its `hiv`, `youth`, `level` and `spread`, and whether it is `of_one_census`.
    """
    above_usual = log_odds(points["level"]) - log_odds(np.array(USUAL_LEVEL))
    risk = points["failure_by_level"] * above_usual
    risk = risk + points["failure_by_youth"] * (points["youth"] - USUAL_YOUTH)
    weight = np.clip((points["youth"] - FEWEST_CHILDREN) / FADING_YOUTH, LEAST_WEIGHT, 1)
    return {
        "bias": points["bias"] + points["hiv_bias"] * points["hiv"],
        "hiv_error": points["hiv_error"] * points["hiv"],
        "failure": expit(log_odds(points["failure"]) + risk),
        "by_spread": points["by_spread"] * points["spread"],
        # Unrecorded migrants pass for deaths, and matter more where deaths are few.
        "migration": points["migration"] * ADULT_YEARS / -np.log1p(-points["level"]),
        "own": points["own"] / np.where(points["of_one_census"], weight, 1),
    }


def shared_errors(points: pd.DataFrame) -> Iterator[tuple[Array, Array]]:
    """For each of SHARED_ERRORS, every point's sizes, and a number for those that share them."""
    points = points.assign(by_balance=points.variant.isin(GROWTH_BALANCE))
    for sizes, labels in SHARED_ERRORS.items():
        yield points[list(sizes)].to_numpy(), group_numbers(points, *labels)


def covariance(shared: list[tuple[Array, Array]], own_variance: Array) -> Array:
    """Of the normal errors, from `shared_errors` laid out by region and point."""
    total = np.zeros((*own_variance.shape, own_variance.shape[-1]))
    for sizes, groups in shared:
        if sizes.any():
            total += (sizes @ transposed(sizes)) * (groups[:, :, None] == groups[:, None, :])
    return add_to_diagonal(total, own_variance)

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
    kind = group_numbers(points, *LABELS)
    kinds = points[list(LABELS)].iloc[np.unique(kind, return_index=True)[1]].to_dict("records")
    deaths_as = (
        [error_table.COMPLETE] if complete else [error_table.HOUSEHOLD, error_table.REGISTERED]
    )
    rows = [_row_for(labels, table, variant) for variant in deaths_as for labels in kinds]
    numbers = {
        name: np.array([float(row.get(name) or 0) for row in rows]) for name in (*SIZES, "rank")
    }
    # The place among `rows` of each point's, if its deaths are a register's, and of the likelier.
    registered = kind + len(rows) - len(kinds)
    likelier = np.where(points.from_register, registered, kind)
    columns: dict[str, Any] = {name: values[likelier] for name, values in numbers.items()}
    for name in ("source", "basis"):
        columns[name] = pd.Categorical([row.get(name, "") for row in rows]).take(likelier)

    chance = points.household.to_numpy()
    either = (chance > 0) & (chance < 1)
    if either.any():
        mixed = _mixed(numbers, kind[either], registered[either], chance[either])
        for name, values in mixed.items():
            columns[name][either] = values
    points = pd.concat([points, pd.DataFrame(columns)], axis=1)
    evidence.leave_out(points, np.array([not row for row in rows])[likelier], evidence.UNLISTED)
    return points


def _row_for(
    labels: Mapping[Any, Any], table: error_table.Rows, deaths_as: str
) -> Mapping[str, Any]:
    age = "" if pd.isna(labels["age"]) else str(int(labels["age"]))
    variant = deaths_as if labels["variant"] == "observed" else labels["variant"]
    return error_table.row_for({**labels, "age": age, "variant": variant}, table)


def _mixed(
    sizes: dict[str, Array], household: Array, registered: Array, chance: Array
) -> dict[str, Array]:
    """The mean of two rows' sizes, with the doubt between their biases."""
    mixed = {
        name: chance * sizes[name][household] + (1 - chance) * sizes[name][registered]
        for name in (*error_table.NORMAL_SIZES, "lowest")
    }
    doubt = np.sqrt(chance * (1 - chance)) * (sizes["bias"][household] - sizes["bias"][registered])
    mixed["by_source"] = np.hypot(mixed["by_source"], doubt)
    mixed |= {name: sizes[name][registered] for name in error_table.FAILURE}
    return mixed | {"failure": mixed["failure"] * (1 - chance)}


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
    points = points.assign(by_balance=points.variant.isin(variants.GROWTH_BALANCE))
    for sizes, labels in SHARED_ERRORS.items():
        yield points[list(sizes)].to_numpy(), group_numbers(points, *labels)


def covariance(shared: list[tuple[Array, Array]], own_variance: Array) -> Array:
    """Of the normal errors, from `shared_errors` laid out by region and point."""
    total = np.zeros((*own_variance.shape, own_variance.shape[-1]))
    for sizes, groups in shared:
        if sizes.any():
            total += (sizes @ transposed(sizes)) * (groups[:, :, None] == groups[:, None, :])
    return add_to_diagonal(total, own_variance)

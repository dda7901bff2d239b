"""Adult mortality from the survival of parents. The last axis is respondents 5-9 to 60-64."""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, Coefficients, join, only, ratio, shifted

AGES = np.arange(5, 65, 5)
# Fathers of this mean age or more are followed from 37.5 instead of 32.5.
OLDER_FATHERS = 36


class Survival(NamedTuple):
    """l(to_age) / l(from_age), filed under the respondents aged n - 5 to n - 1."""

    ratio: Array
    from_age: Array
    to_age: Array
    years_before: Array


def brass_hill(
    alive: Array,
    answers: Array,
    mean_age: Array,
    father: bool,
    weights: Coefficients,
    time_function: Coefficients,
) -> Survival:
    """Brass and Hill's (1973) weighting, dated as by Brass and Bamgboye (1981).

    `answers` is the number of respondents, or NaN where only the shares alive are known.
    """
    n, age = AGES[:-1] + 5, mean_age[..., None]
    bases = np.unique(weights["base_age"])
    weight, base = _weights(weights, bases[0], mean_age, father), np.full(age.shape, bases[0])
    if father:
        older = age >= OLDER_FATHERS
        weight = np.where(older, _weights(weights, bases[1], mean_age, False), weight)
        base = np.where(older, bases[1], base)
    younger, elder = alive[..., :-1], alive[..., 1:]
    share = ratio(answers[..., :-1], answers[..., :-1] + answers[..., 1:])
    share = np.where(np.isnan(share), 0.5, share)
    pooled = share * younger + (1 - share) * elder
    gestation = 0.75 if father else 0.0
    z = np.interp(age + n, time_function["age"], time_function["z"], np.nan, np.nan)
    u = np.log(only(pooled, pooled > 0)) / 3 + z + 0.0037 * (27 - age + gestation)
    parts = (
        weight * younger + (1 - weight) * elder,
        base + 0 * n,
        base + n + (2.5 if father else 0),
        (n + gestation) * (1 - u) / 2,
    )
    return Survival(*(join(part, np.full(1, np.nan)) for part in parts))


def _weights(table: Coefficients, base: float, mean_age: Array, extend: bool) -> Array:
    """The weights for one base age, linear in the mean age; `extend` reaches a year further."""
    rows = table["base_age"] == base
    means = np.unique(table["mean_age"][rows])
    order = np.lexsort((table["n"][rows], table["mean_age"][rows]))
    grid = table["weight"][rows][order].reshape(len(means), -1)
    grid = join(grid, np.full(len(AGES) - 1 - grid.shape[1], np.nan))
    step = only(mean_age - means[0], (mean_age >= means[0]) & (mean_age <= means[-1] + extend))
    below = np.fmin(step, len(means) - 2).astype(np.intp)
    return grid[below] + (step - below)[..., None] * (grid[below + 1] - grid[below])


def timaeus(alive: Array, mean_age: Array, father: bool, table: Coefficients) -> Survival:
    """Timæus's (1992) regressions."""
    n, age = AGES + 5, mean_age[..., None]
    a, b, c, d, from_age, to_age = (
        np.interp(n, table["n"], table[name], np.nan, np.nan)
        for name in ("a", "b", "c", "d", "from_age", "to_age")
    )
    survival = a + b * age + c * alive
    exposure, start, share = n - 2.5, age, alive
    if father:
        elder = shifted(alive, 1)
        survival = survival + d * elder
        exposure, start, share = n + 0.75, age - 0.75, np.sqrt(alive * elder)
    left = ratio(80 - start - exposure, (80 - start) * share)
    years = exposure / 2 * (1 + np.log(only(left, left > 0)) / 3)
    return Survival(survival, from_age, to_age, years)


def stops_receding(years_before: Array) -> Array:
    """Whether a date is no earlier than that of some younger group."""
    return years_before <= shifted(np.fmax.accumulate(years_before, axis=-1), -1)

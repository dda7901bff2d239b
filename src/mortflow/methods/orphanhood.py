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


def brass_hill(alive: Array, mean_age: Array, father: bool, weights: Coefficients) -> Survival:
    """Brass and Hill's (1973) weighting of neighbouring age groups."""
    bases = np.unique(weights["base_age"])
    weight, base = _weights(weights, bases[0], mean_age, father), np.full(1, bases[0])
    if father:
        older = mean_age[..., None] >= OLDER_FATHERS
        weight = np.where(older, _weights(weights, bases[1], mean_age, False), weight)
        base = np.where(older, bases[1], base)
    elder = shifted(alive, 1)
    return Survival(elder + weight * (alive - elder), base, base + AGES + (7.5 if father else 5))


def brass_years_before(
    alive: Array, answers: Array, mean_age: Array, father: bool, time_function: Coefficients
) -> Array:
    """Brass and Bamgboye's (1981) dating. `answers` is NaN where only shares alive are known."""
    n, age, gestation = AGES + 5, mean_age[..., None], 0.75 if father else 0.0
    share = np.nan_to_num(ratio(answers, answers + shifted(answers, 1)), nan=0.5)
    pooled = share * alive + (1 - share) * shifted(alive, 1)
    return (n + gestation) * share_of_exposure(pooled, age + n, age - gestation, time_function)


def share_of_exposure(alive: Array, end: Array, start: Array, time_function: Coefficients) -> Array:
    """How far back, as a share of the relatives' years at risk between two ages, a ratio refers."""
    z = np.interp(end, time_function["age"], time_function["z"], np.nan, np.nan)
    return (1 - np.log(only(alive, alive > 0)) / 3 - z - 0.0037 * (27 - start)) / 2


def _weights(table: Coefficients, base: float, mean_age: Array, extend: bool) -> Array:
    """The weights for one base age, linear in the mean age; `extend` reaches a year further."""
    rows = table["base_age"] == base
    means = np.unique(table["mean_age"][rows])
    order = np.lexsort((table["n"][rows], table["mean_age"][rows]))
    grid = table["weight"][rows][order].reshape(len(means), -1)
    grid = join(grid, np.full(len(AGES) - grid.shape[1], np.nan))
    step = only(mean_age - means[0], (mean_age >= means[0]) & (mean_age <= means[-1] + extend))
    below = np.fmin(step, len(means) - 2).astype(np.intp)
    return grid[below] + (step - below)[..., None] * (grid[below + 1] - grid[below])


def by_respondents(table: Coefficients) -> Coefficients:
    """A table of rows for n, filed under the respondents aged n - 5; NaN where it has none."""
    return {
        name: np.interp(AGES + 5, table["n"], values, np.nan, np.nan)
        for name, values in table.items()
    }


def timaeus(alive: Array, mean_age: Array, father: bool, table: Coefficients) -> Survival:
    """Timæus's (1992) regressions."""
    return regression(alive, mean_age[..., None], father, table)


def regression(alive: Array, mean_ages: Array, father: bool, table: Coefficients) -> Survival:
    """Survival as a line in the share alive, and in the parents' mean age for each group."""
    own = by_respondents(table)
    survival = own["a"] + own["b"] * mean_ages + own["c"] * alive
    survival = survival + own["d"] * shifted(alive, 1) if father else survival
    return Survival(survival, table["from_age"][:1], own["to_age"])


def timaeus_years_before(alive: Array, mean_age: Array, father: bool) -> Array:
    exposure, start = AGES + 2.5, mean_age[..., None]
    if father:
        exposure, start, alive = AGES + 5.75, start - 0.75, np.sqrt(alive * shifted(alive, 1))
    left = ratio(80 - start - exposure, (80 - start) * alive)
    return exposure / 2 * (1 + np.log(only(left, left > 0)) / 3)


def stops_receding(years_before: Array) -> Array:
    """Whether a date is no earlier than that of some younger group."""
    return years_before <= shifted(np.fmax.accumulate(years_before, axis=-1), -1)

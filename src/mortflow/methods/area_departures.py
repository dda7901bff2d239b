"""An area's departure from its top at every age, from all its counts, and the table that follows.

The unknowns are the log ratio of the death rates at each knot, the gap between the sexes in it, and
for each source of counts, how much better or worse the area reports them.
"""

import numpy as np

from mortflow.methods import best_table, life_table, log_quad, pooling
from mortflow.methods.arrays import FEMALE, MALE, Array, join, ratio
from mortflow.methods.best_table import Reading, off_scale, on_scale
from mortflow.methods.life_table import LifeTable
from mortflow.methods.pooling import DEATH_KNOTS, Pooled

# All these are assumed standard deviations between the areas of a parent. The counts then revise
# those that they can tell apart.
LEVEL = 0.2 * np.array([1, 0.9, 0.75, 0.45, 0.2])
SHAPE = np.array([0.1, 0.1, 0.1, 0.06, 0.05])
SEX_GAP = 0.08
REPORTING = {"children": 0.06, "relatives": 0.15, "deaths": 0.15}
# For each year between the counts and the estimate, as a share of LEVEL.
DRIFT = 0.06
COMPLETENESS_CASES = 100
# The unknowns that are mortality, and not reporting.
TRUE = len(DEATH_KNOTS) + 1


def prior(deaths_are_complete: bool) -> Array:
    reporting = REPORTING | ({"deaths": 0.001} if deaths_are_complete else {})
    level = np.append(LEVEL, np.zeros(1 + len(REPORTING)))
    return np.outer(level, level) + np.diag([*SHAPE, SEX_GAP, *reporting.values()]) ** 2


def basis_of_error(source: str) -> Array:
    return np.array([[0.0] * TRUE + [name == source for name in REPORTING]])


def basis(source: str, ages: Array, sex: int) -> Array:
    """What counts of this source, of deaths at these ages, measure."""
    gap = {MALE: 0.5, FEMALE: -0.5}.get(sex, 0) * np.interp(ages, [0, 20, 70, 90], [0, 1, 1, 0.5])
    own = join(pooling.between_knots(ages), gap[:, None], np.zeros(len(REPORTING)))
    return own + basis_of_error(source)


def _targets() -> Array:
    """The basis of a life table's rates, by sex and age."""
    return np.stack([basis("", log_quad.AGES, sex) for sex in (MALE, FEMALE)])


def _by_age(unknowns: Array) -> Array:
    """What these true unknowns add to each area's log rates, by sex and age."""
    return np.einsum("nk,sak->nsa", unknowns, _targets()[..., :TRUE])


def at_each_age(pooled: Pooled, years_since: Array) -> tuple[Array, Array]:
    """The departures by area, sex and age, and the covariance of the true unknowns."""
    targets, knots = _targets().reshape(-1, TRUE + len(REPORTING)), len(DEATH_KNOTS)
    at_parents = np.nan_to_num(pooled.exposure * pooled.rates[pooled.tree.parent])
    # An area weighs by the deaths that it would have near each age, or else at any.
    nearness = pooled.basis[:, :knots] @ targets[:, :knots].T
    departure, covariance = pooled.from_top(targets, at_parents @ (nearness + 1e-6))
    return departure.reshape(len(departure), 2, -1), _with_drift(covariance, years_since)


def _with_drift(covariance: Array, years_since: Array) -> Array:
    drift = np.append(LEVEL, 0) * DRIFT * years_since[:, None]
    return covariance[:, :TRUE, :TRUE] + drift[:, None] * drift[..., None]


def own_covariance(pooled: Pooled, years_since: Array) -> Array:
    """Of the true unknowns of each area's departure from its parent."""
    covariance = np.where(pooled.unseen[:, None, None], pooled.spread, pooled.covariance)
    return _with_drift(covariance, years_since)


def nudged(table: LifeTable, unknowns: Array) -> LifeTable:
    """Each sex's table moved by these true unknowns, and then a third for both sexes."""
    return moved(table, _by_age(unknowns))


def mostly_borrowed(pooled: Pooled) -> Array:
    """By measure and area: whether its counts have removed under a quarter of its uncertainty."""
    ages = np.array([[1, 0, 0, 0, 0]] * 2 + [[0, 0.3, 0.6, 0.1, 0], [0.25, 0.15, 0.25, 0.3, 0.05]])
    knots = slice(len(DEATH_KNOTS))
    after, before = (
        np.einsum("mi,nij,mj->mn", ages, own[:, knots, knots], ages)
        for own in (pooled.covariance, pooled.spread)
    )
    return (after > 0.75 * before) | pooled.unseen


def moved(table: LifeTable, departure: Array) -> LifeTable:
    """The table with its hazards multiplied, and then a third for both sexes."""
    factor, widths = np.exp(departure), np.diff(table.ages)
    lx, later = table.lx[..., :-1], table.lx[..., 1:]
    ax = np.nan_to_num(ratio(table.Lx[..., :-1] - widths * later, lx - later))
    own = life_table.survivors(1 - np.nan_to_num(later / lx) ** factor[..., :-1])
    last = np.nan_to_num(table.Lx[..., -1:] / table.lx[..., -1:]) / factor[..., -1:]
    years = join(life_table.years_lived(table.ages, own, ax), own[..., -1:] * last)
    return best_table.with_both(LifeTable(table.ages, own, years))


def carry(
    table: LifeTable, values: Array, error: Array, departure: Array, covariance: Array
) -> Reading:
    """Move the top's table, measures and their errors (on scale) to each area."""

    def measures(nudge: Array) -> Array:
        own = moved(table, departure + _by_age(nudge))
        return on_scale(best_table.measures(own)).swapaxes(-1, -2)

    none = np.zeros((len(departure), TRUE))
    shift = measures(none).swapaxes(-1, -2) - on_scale(
        best_table.measures(best_table.with_both(table))
    )
    variance = error**2 + pooling.variance(measures, none, covariance).swapaxes(-1, -2)
    middle, half_width = on_scale(values) + shift, best_table.HALF_WIDTH * np.sqrt(variance)
    value, lower, upper = (off_scale(middle + side * half_width) for side in (0, -1, 1))
    return Reading(moved(table, departure), value, lower, upper)

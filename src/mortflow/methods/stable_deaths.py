"""Completeness of death reports from one census, taken as a stable population.

The last axis is five-year groups from 0, and then the open group.
"""

import numpy as np

from mortflow.methods.arrays import Array, from_age_up, mean, only, ratio, shifted
from mortflow.methods.death_distribution import Generations

GROWTH_RATES = (-0.02, 0.06)
# With a smaller share under 15, fertility has usually fallen, and completeness comes out too low.
FEWEST_CHILDREN = 0.35


def growth_balance_points(deaths: Array, people: Array) -> tuple[Array, Array]:
    """The death rate and the entry rate above each closed group's first age (Brass 1975)."""
    above = from_age_up(people)
    entries = np.sqrt(shifted(people, -1) * people) / 5
    return ratio(from_age_up(deaths), above)[..., :-1], ratio(entries, above)[..., :-1]


def ratios(deaths: Array, people: Array, growth: Array, e_open: Array) -> Array:
    """Preston and Coale's (1980) population implied by the deaths, over the one counted."""
    by_age = np.broadcast_to(growth[..., None], (*growth.shape, people.shape[-1]))
    return Generations(deaths, people, by_age).ratios(e_open)


def _departures(deaths: Array, people: Array, growth: Array, e_open: Array) -> Array:
    """How far the ratio of all from each age up lies from the mean of those ratios."""
    counted = people[..., 1:-1]
    implied = ratios(deaths, people, growth, e_open)[..., 1:] * counted
    above = from_age_up(implied) / from_age_up(counted)
    return ratio(above, mean(above)[..., None]) - 1


def flattest_growth(deaths: Array, people: Array, e_open: Array) -> Array:
    """The growth rate that levels the ratios. `deaths` and `e_open` start with the replicates.

    The estimate is searched for. Near it each departure is linear in the rate, so a replicate's
    rate is a weighted median.
    """
    best = np.full(len(people), np.mean(GROWTH_RATES))
    for step, count in ((1e-3, 40), (1e-4, 10), (1e-5, 10)):
        tried = np.clip(best + step * np.arange(-count, count + 1)[:, None], *GROWTH_RATES).round(5)
        misfit = mean(np.abs(_departures(deaths[0], people, tried, e_open[0])))
        best = tried[np.nan_to_num(misfit, nan=np.inf).argmin(axis=0), np.arange(len(people))]
    best = only(best, np.isfinite(misfit).any(axis=0))
    if len(deaths) == 1:
        return best[None]
    now = _departures(deaths, people, best, e_open)
    slopes = (_departures(deaths[0], people, best + 1e-4, e_open[0]) - now[0]) / 1e-4
    moves = _weighted_median(-now / slopes, np.nan_to_num(np.abs(slopes)))
    return np.clip(best + moves - moves[0], *GROWTH_RATES)


def _weighted_median(values: Array, weights: Array) -> Array:
    order = np.argsort(values, axis=-1)
    below = np.take_along_axis(np.broadcast_to(weights, values.shape), order, -1).cumsum(axis=-1)
    middle = (below < below[..., -1:] / 2).sum(axis=-1, keepdims=True)
    return np.take_along_axis(values, np.take_along_axis(order, middle, -1), -1)[..., 0]


def trimean(values: Array, fitted: Array) -> Array:
    """The mean of the quartiles of the fitted values, with the median counted twice."""
    places = (fitted.sum(axis=-1)[..., None] - 1) * np.array([0.25, 0.5, 0.5, 0.75])
    # Each quartile is a mix of two neighbours in the order.
    weights = np.maximum(1 - np.abs(np.arange(values.shape[-1]) - places[..., None]), 0)
    return mean(np.sort(only(values, fitted), axis=-1), weights.sum(axis=-2))

"""Brass's P/F ratio method (Manual X). The last axis is women 15-19 to 45-49."""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, Coefficients, join, mean, ratio, shifted

AGES = np.arange(15, 50, 5)


class Adjusted(NamedTuple):
    cumulated: Array
    parity_equivalent: Array
    pf: Array
    k: Array
    asfr: Array


def pf_ratio(parity: Array, rates: Array, weights: Array, table: Coefficients) -> Adjusted:
    """Scale last year's fertility to the parities, by the mean P/F under `weights`."""
    cumulated = 5 * np.cumsum(rates, axis=-1)
    total = cumulated[..., -1:]
    beside = join(rates[..., 1:], rates[..., -2:-1])
    equivalent = shifted(cumulated, -1, 0) + table["a"] * rates + table["b"] * beside
    equivalent = equivalent + table["c"] * total
    pf = ratio(parity, equivalent)
    k = mean(pf, weights)
    # A group with no recent births has no ratio, and leaving it out would understate k.
    barren = ((equivalent <= 0) & (weights > 0)).any(axis=-1)
    if barren.any():
        k = np.where(barren, ratio(mean(parity, weights), mean(equivalent, weights)), k)
    # Mothers were on average half a year younger at the birth than at the interview.
    w = table["x"] + ratio(table["y"] * rates + table["z"] * beside, total)
    moved = join((w * beside)[..., :-1], np.zeros(1))
    conventional = rates - shifted(moved, -1, 0) + moved
    return Adjusted(cumulated, equivalent, pf, k, k[..., None] * conventional)


def mean_age_at_birth(births: Array) -> Array:
    """The mothers' mean age at last year's births: mid-age, less half a year."""
    return ratio((births * (AGES + 2.0)).sum(axis=-1), births.sum(axis=-1))

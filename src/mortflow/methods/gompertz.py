"""The relational Gompertz model of fertility, fitted by Zaba's (1981) ratio method.

Rates and parities are of women 15-19 to 45-49. Points are the F points for 15 to 40, and then the
P points for the same ages.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import (
    Array,
    Coefficients,
    cumulated,
    join,
    least_squares,
    mean,
    only,
    probability,
    ratio,
)

AGES = np.arange(10, 50, 5)
POINT_AGES = np.arange(15, 45, 5)
AUTOMATIC = [list(range(15, last + 1, 5)) for last in (25, 30, 35, 40)]
GOOD_FIT = 0.05
# Half the mean curvature of the standard, which the line leaves out.
CURVATURE = 0.479


class Fit(NamedTuple):
    alpha: Array
    beta: Array
    rmse: Array


def _curve(gompits: Array) -> Array:
    return np.exp(-np.exp(-gompits))


def _both_kinds(standard: Coefficients) -> tuple[Array, Array]:
    """The gompits of each point's own group, and of the next."""
    f, p = standard["shifted"][1:], standard["parity"][1:]
    return join(f[:-1], p[:-1]), join(f[1:], p[1:])


def standard_points(standard: Coefficients) -> Array:
    """g, against which the points are plotted."""
    a, b = _both_kinds(standard)
    return (a * np.exp(-a) - b * np.exp(-b)) / (np.exp(-a) - np.exp(-b))


def points(parity: Array, rates: Array, standard: Coefficients) -> Array:
    """y, which is NaN unless a group's value is below the next one's."""
    a, b = _both_kinds(standard)
    shares = join(*(ratio(v[..., :-1], v[..., 1:]) for v in (cumulated(rates), parity)))
    gompits = -np.log(-np.log(probability(shares)))
    return gompits + np.log(np.exp(-a) - np.exp(-b)) + standard_points(standard)


def fit(y: Array, chosen: Array, standard: Coefficients) -> Fit:
    g = standard_points(standard)
    line = least_squares(g, y, chosen)
    beta = only(line.slope, line.slope > 0)
    rmse = only(np.sqrt(mean((y - line.at(g)) ** 2, chosen)), beta > 0)
    return Fit(line.intercept - CURVATURE * (beta - 1) ** 2, beta, rmse)


def choose(
    y: Array, f_ages: Sequence[list[int]], p_ages: Sequence[list[int]], standard: Coefficients
) -> Array:
    """The most points that fit well, or else the best fit; no points if none can be fitted."""
    options = np.array(
        [np.append(np.isin(POINT_AGES, f), np.isin(POINT_AGES, p)) for f in f_ages for p in p_ages]
    )
    rmse = np.nan_to_num(fit(y[..., None, :], options, standard).rmse, nan=np.inf)
    best = (rmse - (rmse <= GOOD_FIT) * options.sum(axis=-1)).argmin(axis=-1)
    return options[best] & np.isfinite(rmse).any(axis=-1, keepdims=True)


def schedule(alpha: Array, beta: Array, standard: Coefficients) -> Array:
    """The share of a lifetime's births in each of AGES."""
    return np.diff(_curve(alpha[..., None] + beta[..., None] * standard["exact"]), prepend=0)


def fertility(found: Fit, parity: Array, chosen: Array, standard: Coefficients) -> Array:
    """The rates at AGES, at the level of the chosen P points."""
    reached = _curve(found.alpha[..., None] + found.beta[..., None] * standard["parity"][1:-1])
    level = mean(parity[..., :-1] / reached, chosen[..., len(POINT_AGES) :])
    return level[..., None] / 5 * schedule(found.alpha, found.beta, standard)

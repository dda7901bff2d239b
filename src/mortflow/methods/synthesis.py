"""One curve of child and adult mortality through the points of every method.

    a point = the curve at its date + its bias + normal errors + departures

The curve and the errors are normal, as in Alkema and New (2014), so they need one linear solve.
Departures are whatever is rare and large: an inquiry that failed, a crisis, an unusual gap between
the sexes. docs/best-estimate.md gives the equations. The first axis of every array is regions, and
all sizes are in log odds.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mortflow.methods import mixtures
from mortflow.methods.arrays import (
    Array,
    add_to_diagonal,
    diagonal,
    dot,
    fading,
    log_odds,
    times,
    transposed,
)
from mortflow.methods.mixtures import Mixture
from mortflow.methods.mortality_prior import SERIES, Dates, Prior

# A point is an outlier beyond this many standard errors from what all the others predict.
OUTLIER = 3.5
# One outlier makes its neighbours look like outliers too, until it has been down-weighted.
OUTLIER_PASSES = 4
# In that test every departure is free to take about this size, so that none is blamed on a point.
FREE_DEPARTURE = 1.0
# A small count is read beside those within about this many years, which count as this many deaths:
# as if true levels differed by a third.
NEIGHBOUR_YEARS, NEIGHBOUR_DEATHS = 5, 10
# This keeps the log odds of no deaths finite (Anscombe 1956).
HALF_A_DEATH = 0.5


class Points(NamedTuple):
    """Each region's points. Those that are not `used` are padding, with no weights or errors."""

    used: Array
    dates: Dates
    # By region, point and series: what each point measures.
    weights: Array
    observed: Array
    bias: Array
    # The covariance of all the normal errors, of which sampling is one.
    errors: Array
    # Variance that widens the interval, but does not change the points' weights: each point's own,
    # and as a standard deviation, what they all share.
    unweighted_variance: Array
    unweighted_error: Array
    may_be_outlier: Array


class Departures(NamedTuple):
    """By region and departure. One that has no effect `on_series` is an error of reporting."""

    prior: Mixture
    # By region, departure and point.
    on_points: Array
    # By region, departure and series. It lasts from the `first` calendar year to the `last`.
    on_series: Array
    first: Array
    last: Array


class Curve(NamedTuple):
    """The posterior by region, date and series."""

    mean: Array
    covariance: Array
    # On a last axis, each departure's part in the skew: the cube root of its third moment.
    skews: Array
    terms: "_Terms"

    def spread(self, gradient: Array) -> tuple[Array, Array]:
        """The variance and third moment of weighted sums of the series.

        `gradient` is by region, date, sum and series.
        """
        skews = gradient @ self.skews
        return dot(gradient @ self.covariance, gradient), dot(skews * skews, skews)

    def median(self) -> Array:
        variance, third = self.spread(np.eye(len(SERIES)))
        return mixtures.median(self.mean, np.sqrt(variance), third / variance**1.5)


def first_guess(value: Array, trials: Array, years: Array, same_series: Array) -> Array:
    """Each proportion, drawn towards the neighbouring points as far as its deaths are few."""
    counted = np.isfinite(trials)
    cases = np.where(counted, trials, 0)
    near = same_series * fading(
        *(x / NEIGHBOUR_YEARS for x in (years[:, :, None], years[:, None, :]))
    )
    pooled = (times(near, value * cases) + HALF_A_DEATH) / (times(near, cases) + 2 * HALF_A_DEATH)
    own_share = np.where(counted, cases / (cases + NEIGHBOUR_DEATHS / pooled), 1)
    return own_share * value + (1 - own_share) * pooled


def observed_log_odds(value: Array, trials: Array, guess: Array) -> tuple[Array, Array]:
    """Binomial proportions as normal log odds, and their sampling variance.

    The likelihood is expanded round a guess of the true proportion, as in each step of a logistic
    regression. So a zero counts, and points with few deaths are not given less weight for having
    few. With many deaths, the result is the plain log odds.
    """
    slope = 1 / (guess * (1 - guess))
    return log_odds(guess) + (value - guess) * slope, slope / trials


@dataclass(frozen=True)
class Solution:
    """The normal part of the model, solved. It is the same whatever the biases are."""

    prior: Prior
    points: Points
    departures: Departures
    # Of the points' covariance, which is the curve's and the errors' together.
    inverse: Array
    # What was added to the variance of each outlier.
    outlier_variance: Array

    @cached_property
    def weighted_departures(self) -> Array:
        return self.departures.on_points @ self.inverse

    @cached_property
    def unweighted_errors(self) -> Array:
        """By region, point and independent error: how much of each error is in each point."""
        shared, variance = self.points.unweighted_error[..., None], self.points.unweighted_variance
        if not variance.any():
            return shared
        each_alone = np.sqrt(variance)[..., None] * np.eye(variance.shape[-1])
        return np.concatenate([shared, each_alone], axis=-1)

    def posterior(self, bias: Array | float, departure_prior: Mixture) -> "Posterior":
        on_points = self.departures.on_points
        residual = _residual(self.prior, self.points, bias)
        weighted = self.weighted_departures
        settled = mixtures.settle(
            departure_prior, weighted @ transposed(on_points), times(weighted, residual)
        )
        unexplained = residual - times(transposed(on_points), settled.mean)
        return Posterior(self, settled, times(self.inverse, unexplained))


def _residual(prior: Prior, points: Points, bias: Array | float) -> Array:
    expected = (prior.mean(points.dates) * points.weights).sum(axis=-1)
    return (points.observed - bias - expected) * points.used


def solve(prior: Prior, points: Points, departures: Departures) -> Solution:
    covariance = prior.covariance_of_sums(points.dates, points.weights) + points.errors
    add_to_diagonal(covariance, ~points.used)
    residual = _residual(prior, points, points.bias)

    inverse, added = np.linalg.inv(covariance), np.zeros(residual.shape)
    regions = np.arange(len(residual))
    for _ in range(OUTLIER_PASSES):
        needed = points.may_be_outlier[regions] * _outlier_variance(
            inverse[regions], residual[regions], departures.on_points[regions], added[regions]
        )
        changed = (needed != added[regions]).any(axis=-1)
        regions = regions[changed]
        if not len(regions):
            break
        added[regions] = needed[changed]
        inverse[regions] = np.linalg.inv(add_to_diagonal(covariance[regions], added[regions]))
    return Solution(prior, points, departures, inverse, added)


def _outlier_variance(inverse: Array, residual: Array, on_points: Array, added: Array) -> Array:
    """The extra variance that puts each point at most OUTLIER standard errors from the others.

    Leave-one-out predictions follow from the inverse (Rasmussen and Williams 2006, equation 5.12),
    once Woodbury's identity has set the departures free.
    """
    weighted = on_points @ inverse
    freed = add_to_diagonal(weighted @ transposed(on_points), FREE_DEPARTURE**-2)
    inverse = inverse - transposed(weighted) @ np.linalg.inv(freed) @ weighted
    left_out_residual = times(inverse, residual) / diagonal(inverse)
    left_out_variance = 1 / diagonal(inverse) - added
    return np.maximum((left_out_residual / OUTLIER) ** 2 - left_out_variance, 0)


@dataclass(frozen=True)
class Posterior:
    solution: Solution
    departures: mixtures.Settled
    # The inverse times what the departures leave unexplained. Times the covariance of anything
    # normal with the points, it gives how far the data move that thing.
    pull: Array

    def at(self, dates: Dates) -> Curve:
        terms, settled = self._terms(dates), self.departures
        moved = times(terms.with_points, self.pull[:, None]) + times(
            terms.lasting, settled.mean[:, None]
        )
        scale = np.cbrt(settled.skewness) / np.sqrt(diagonal(settled.covariance))
        skews = terms.with_departures * scale[:, None, None]
        mean = self.solution.prior.mean(dates) + moved
        return Curve(mean, self._covariance(terms, terms), skews, terms)

    def between(self, first: Curve, second: Curve) -> Array:
        """The covariance of the series at each first date with those at the second beside it."""
        return self._covariance(first.terms, second.terms)

    def weights(self, dates: Dates) -> Array:
        """Each point's weight in the curve, by region, date, series and point."""
        terms = self._terms(dates)
        return terms.weights + _by_region(terms.with_departures, self.solution.weighted_departures)

    def _covariance(self, first: "_Terms", second: "_Terms") -> Array:
        covariance = self.solution.prior.covariance(first.dates, second.dates)
        covariance -= first.weights @ transposed(second.with_points)
        covariance += first.with_departures @ transposed(second.effects)
        if (errors := self.solution.unweighted_errors).any():
            of_departures = self.solution.weighted_departures @ errors
            left, right = (
                _by_region(terms.weights, errors) + _by_region(terms.with_departures, of_departures)
                for terms in (first, second)
            )
            covariance += left @ transposed(right)
        return covariance

    def _terms(self, dates: Dates) -> "_Terms":
        solution = self.solution
        points, departures = solution.points, solution.departures
        with_points = solution.prior.cross_covariance(points.dates, points.weights, dates)
        with_points = np.ascontiguousarray(np.moveaxis(with_points, 1, -1))
        year = dates.calendar[:, :, None]
        during = (departures.first[:, None] <= year) & (year <= departures.last[:, None])
        during |= np.isinf(departures.first)[:, None]
        lasting = during[:, :, None, :] * transposed(departures.on_series)[:, None]
        weights = _by_region(with_points, solution.inverse)
        effects = lasting - _by_region(weights, transposed(departures.on_points))
        with_departures = _by_region(effects, self.departures.covariance)
        return _Terms(dates, with_points, weights, lasting, effects, with_departures)


class _Terms(NamedTuple):
    """How the curve at some dates depends on the data. By region, date and series."""

    dates: Dates
    # For each point: its prior covariance with the curve, and its weight given the departures.
    with_points: Array
    weights: Array
    # For each departure: its direct effect, its effect in all, and its posterior covariance.
    lasting: Array
    effects: Array
    with_departures: Array


def _by_region(rows: Array, matrices: Array) -> Array:
    """Each region's rows, by date and series, times that region's matrix."""
    flat = rows.reshape(len(rows), -1, rows.shape[-1])
    return (flat @ matrices).reshape(*rows.shape[:-1], -1)

"""The life table that has a given 5q0 and 45q15, and the measures that follow from it.

Its shape is the log-quadratic model's. The last axis of each argument is males and females.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods import life_table, log_quad, mixtures
from mortflow.methods.arrays import BOTH, Array, Coefficients, expit, join, log_odds
from mortflow.methods.life_table import LifeTable
from mortflow.methods.mortality_prior import Dates
from mortflow.methods.synthesis import Curve, Posterior

MEASURES = ("1q0", "5q0", "45q15", "e0")
BIRTHS = np.array([1.05, 1]) / 2.05
# The shares of males and of females in a figure for males, for females and for both.
SEX_SHARES = np.vstack([np.eye(2), BIRTHS])
# Beyond these the model keeps its last shape, and only its level changes.
_CHILD_RANGE, _K_RANGE = (0.002, 0.5), (-4, 8)
# How far a measured e0 may move the log of the death rates from age 60, and the years of e0 by
# which its hold loosens each year.
MOST_OLD, OLD_DRIFT = 1.5, 0.03
# Standard errors in half a 95% interval. Real errors have longer tails than normal ones, so 1.96
# covers the truth too seldom in countries that were not fitted.
HALF_WIDTH = 2.1
LONGEST_LIFE = 120
# A change in log odds that is small enough to give a derivative.
NUDGE = 0.01
_ADULT = (log_quad.AGES >= 15) & (log_quad.AGES < 60)
# From 90 the linear formula nears one too soon, and q(x) would fall where it gives way.
_HIGH_RATES = np.where(log_quad.AGES[:-1] >= 90, 0, life_table.HIGH_RATE)


class Parameters(NamedTuple):
    """The log odds of 5q0 and 45q15, and two departures from the model.

    `infant` adds to the log odds of an under-five death being an infant's, and `old` to the log of
    the death rates from age 60.
    """

    child: Array
    adult: Array
    infant: Array
    old: Array


class Anchors(NamedTuple):
    """Each region's points of 1q0, with the 5q0 beside them, or of e0. NaN is padding."""

    sex: Array
    dates: Dates
    value: Array
    trials: Array
    error: Array
    q5: Array

    def bearing(self) -> Array:
        """Whether each is for males, and for females."""
        return (SEX_SHARES[self.sex] > 0) & np.isfinite(self.value)[..., None]


class Reading(NamedTuple):
    """The tables by region, date and three sexes, and their MEASURES on a first axis."""

    table: LifeTable
    values: Array
    lower: Array
    upper: Array


class Model(NamedTuple):
    """`departures` has the usual `old` of each sex, and the errors of 1q0 and e0."""

    coefficients: Coefficients
    early: Coefficients
    departures: Coefficients

    @property
    def expectancy_error(self) -> Array:
        """For males, females and both."""
        return _and_mean(self.departures["e0_error"][:, 0])

    def usual(self, curve: Array) -> Parameters:
        """With the last axis of `curve` the four series, and no departures but the usual."""
        child, adult = np.split(curve, 2, axis=-1)
        old = np.broadcast_to(self.departures["old"][:, 0], child.shape)
        return Parameters(child, adult, np.zeros(child.shape), old)

    def model_table(self, q5: float, q45: float) -> LifeTable:
        """For each sex."""
        return self.table(self.usual(log_odds(np.array([q5, q5, q45, q45]))))

    def expectancy_near(self, curve: Array, sex: Array) -> tuple[Array, Array]:
        """The e0 of each point's sex at its curve, and the gradient in the four series."""
        values = measures(with_both(self.table(self.usual(curve))))
        gradient = self._gradient(self.usual(curve), values)
        region, point = np.indices(sex.shape)
        return values[-1][region, point, sex], gradient[-1][region, point, sex]

    def read(
        self, posterior: Posterior, curve: Curve, dates: Dates, infants: Anchors, lives: Anchors
    ) -> Reading:
        """`curve` is the posterior at `dates`, and `lives` are the points of e0."""
        infant, infant_error = self._infant(infants)
        parameters = self.usual(curve.median())._replace(infant=infant[:, None])
        expectancy_error = self.expectancy_error
        if np.isfinite(lives.value).any():
            # The nearest measured e0 sets the mortality of the old.
            apart = (dates.years[:, :, None] - lives.dates.years[:, None, :])[..., None]
            weights = lives.bearing()[:, None] / (apart**2 + 1e-6)
            weights = np.nan_to_num(weights / weights.sum(axis=2, keepdims=True))
            then = self.usual(posterior.at(lives.dates).median())._replace(infant=infant[:, None])
            shift = np.nan_to_num(self._old(then, lives))[:, None, :, None]
            parameters = parameters._replace(old=parameters.old + (weights * shift).sum(axis=2))
            variance = np.nan_to_num(lives.error**2 + 1 / lives.trials)[:, None, :, None]
            variance = _and_mean((weights * (variance + (OLD_DRIFT * apart) ** 2)).sum(axis=2))
            expectancy_error = np.where(variance > 0, np.sqrt(variance), expectancy_error)

        table = with_both(self.table(parameters))
        values = measures(table)
        slope = slope_of_scale(values)
        gradient = self._gradient(parameters, values) * slope[..., None]
        variance, third = curve.spread(gradient)
        infant_share = values[0] / values[1]
        variance[0] += (
            _and_mean(infant_error)[:, None] * (1 - infant_share) / (1 - values[0])
        ) ** 2
        variance[-1] += (expectancy_error * slope[-1]) ** 2
        lower, upper = (
            off_scale(
                on_scale(values)
                + mixtures.distance_from_median(np.sqrt(variance), third / variance**1.5, z)
            )
            for z in (-HALF_WIDTH, HALF_WIDTH)
        )
        return Reading(table, values, lower, upper)

    def _gradient(self, parameters: Parameters, values: Array) -> Array:
        """Of the MEASURES of three sexes, in the four series on a last axis."""
        nudged = (
            parameters._replace(child=parameters.child + NUDGE),
            parameters._replace(adult=parameters.adult + NUDGE),
        )
        slopes = np.stack([measures(self.table(p)) - values[..., :BOTH] for p in nudged], axis=-2)
        return (slopes[..., None, :, :] * SEX_SHARES[:, None, :] / NUDGE).reshape(*values.shape, -1)

    def _infant(self, anchors: Anchors) -> tuple[Array, Array]:
        """The `infant` departure of each region and sex, and its error."""
        trials = np.minimum(anchors.trials, 1e9)
        early, late = anchors.value * trials + 0.5, (anchors.q5 - anchors.value) * trials + 0.5
        gaps = np.log(early / late)[..., None] - self.infant_share(anchors.q5[..., None])
        gaps = np.where((anchors.sex == BOTH)[..., None], gaps.mean(axis=-1, keepdims=True), gaps)
        weights = (
            np.nan_to_num(1 / (anchors.error**2 + 1 / early + 1 / late))[..., None]
            * anchors.bearing()
        )
        precision = self.departures["infant_error"][:, 0] ** -2 + weights.sum(axis=1)
        return np.nansum(weights * gaps, axis=1) / precision, precision**-0.5

    def _old(self, parameters: Parameters, anchors: Anchors) -> Array:
        """What must be added to `old` to give each anchor's e0, by Newton's method."""

        def residual(shift: Array) -> Array:
            table = self.table(parameters._replace(old=parameters.old + shift[..., None]))
            e0 = with_both(table).expectancy(0)
            return np.take_along_axis(e0, anchors.sex[..., None], -1)[..., 0] - anchors.value

        shift = np.zeros(anchors.value.shape)
        for _ in range(3):
            now = residual(shift)
            shift = shift - now * NUDGE / (residual(shift + NUDGE) - now)
            shift = np.clip(shift, -MOST_OLD, MOST_OLD)
        return shift

    def infant_share(self, q5: Array) -> Array:
        """The log odds of 1q0 over 5q0."""
        q5 = np.clip(q5, *_CHILD_RANGE)
        first = {name: values[..., :1] for name, values in self.coefficients.items()}
        rate = np.exp(log_quad.log_rates(q5, first))[..., 0]
        return log_odds(life_table.infant_dying(rate, self.early) / q5)

    def table(self, parameters: Parameters) -> LifeTable:
        q5, adult = expit(parameters.child), expit(parameters.adult)
        shape = np.clip(q5, *_CHILD_RANGE)
        k = np.clip(np.nan_to_num(log_quad.solve_k(shape, adult, self.coefficients)), *_K_RANGE)
        logs = log_quad.log_rates(shape, self.coefficients) + self.coefficients["v"] * k[..., None]
        ages = log_quad.AGES[2:]
        rates = np.exp(logs[..., 1:] + parameters.old[..., None] * (ages >= 60))
        hazards = rates[..., _ADULT[2:]]
        dying = -np.expm1(hazards * (np.log1p(-adult) / hazards.sum(axis=-1))[..., None])
        rates[..., _ADULT[2:]] = dying / (5 - 2.5 * dying)
        q0 = q5 * expit(self.infant_share(q5) + parameters.infant)
        q1 = 1 - (1 - q5) / (1 - q0)
        m0 = q0 / (1 - (1 - life_table.early_value(self.early, "a0", q0)) * q0)
        m1 = q1 / (4 - (4 - life_table.early_value(self.early, "a1", q0)) * q1)
        rates = join(m0[..., None], m1[..., None], rates)
        return life_table.from_rates(log_quad.AGES, rates, self.early, high_rate=_HIGH_RATES)


def _and_mean(values: Array) -> Array:
    return join(values, values.mean(axis=-1, keepdims=True))


def with_both(table: LifeTable) -> LifeTable:
    """With a third table, of the sexes together."""
    lx, years = (
        np.concatenate([x, (BIRTHS[:, None] * x).sum(axis=-2, keepdims=True)], axis=-2)
        for x in (table.lx, table.Lx)
    )
    return LifeTable(table.ages, lx, years)


def measures(table: LifeTable) -> Array:
    """MEASURES on a new first axis."""
    spans = ((0, 1), (0, 5), (15, 60))
    return np.stack([*(table.dying(*span) for span in spans), table.expectancy(0)])


def _scale(values: Array) -> Array:
    return np.array([1, 1, 1, LONGEST_LIFE]).reshape(-1, *[1] * (values.ndim - 1))


def on_scale(values: Array) -> Array:
    """The log odds of MEASURES, with e0 as a share of the longest life."""
    return log_odds(values / _scale(values))


def off_scale(values: Array) -> Array:
    return _scale(values) * expit(values)


def slope_of_scale(values: Array) -> Array:
    return 1 / (values * (1 - values / _scale(values)))

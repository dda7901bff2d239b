"""The life table that has a given 5q0 and 45q15, and the measures that follow from it.

Its shape is the log-quadratic model's. The last axis of each argument is males and females.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods import life_table, log_quad, synthesis
from mortflow.methods.arrays import BOTH, Array, Coefficients, join
from mortflow.methods.life_table import LifeTable
from mortflow.methods.synthesis import Fit, chance, log_odds

MEASURES = ("1q0", "5q0", "45q15", "e0")
BIRTHS = np.array([1.05, 1]) / 2.05
# Beyond these the model keeps its last shape, and only its level changes.
_CHILD_RANGE, _K_RANGE = (0.002, 0.5), (-4, 8)
# How far a measured e0 may move the `old` dial, and the years of e0 that it may drift by each year.
MOST_OLD, OLD_DRIFT = 1.5, 0.03
# Standard errors in half a 95% interval. The errors have longer tails than a Gaussian's, so its
# 1.96 held the truth a little too seldom in countries that were not fitted.
REACH = 2.1
LONGEST_LIFE = 120
_ADULT = (log_quad.AGES >= 15) & (log_quad.AGES < 60)
# From 90 the linear formula nears one too soon, and q(x) would fall where it gives way.
_HIGH_RATES = np.where(log_quad.AGES[:-1] >= 90, 0, life_table.HIGH_RATE)


class Dials(NamedTuple):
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
    years: Array
    value: Array
    trials: Array
    own: Array
    q5: Array

    def bearing(self) -> Array:
        """Whether each is for males, and for females."""
        sex = self.sex[..., None]
        return ((sex == np.arange(2)) | (sex == BOTH)) & np.isfinite(self.value)[..., None]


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

    def read(self, fit: Fit, at: Array, years: Array, infants: Anchors, lives: Anchors) -> Reading:
        infant, infant_error = self._infant(infants)

        def dials(years: Array) -> Dials:
            curve = synthesis.read(fit.curve, at, years)
            old = np.broadcast_to(self.departures["old"][:, 0], curve[..., :2].shape)
            return Dials(curve[..., :2], curve[..., 2:], infant[:, None], old)

        wanted, own = dials(years), np.zeros((2, *years.shape, 3))
        own[0], own[1] = (
            _and_mean(infant_error)[:, None],
            _and_mean(self.departures["e0_error"][:, 0]),
        )
        if np.isfinite(lives.value).any():
            # The nearest measured e0 sets the mortality of the old.
            apart = (years[:, :, None] - lives.years[:, None, :])[..., None]
            weights = lives.bearing()[:, None] / (apart**2 + 1e-6)
            weights = np.nan_to_num(weights / weights.sum(axis=2, keepdims=True))
            shift = np.nan_to_num(self._old(dials(lives.years), lives))[:, None, :, None]
            wanted = wanted._replace(old=wanted.old + (weights * shift).sum(axis=2))
            error = np.nan_to_num(lives.own**2 + 1 / lives.trials)[:, None, :, None]
            error = (weights * (error + (OLD_DRIFT * apart) ** 2)).sum(axis=2)
            own[1] = np.where(_and_mean(error) > 0, np.sqrt(_and_mean(error)), own[1])
        table = with_both(self.table(wanted))
        values = measures(table)
        error = errors(
            self, wanted, synthesis.read_covariance(fit.covariance, at, years), values, own
        )
        return Reading(table, values, *limits(values, error))

    def _infant(self, anchors: Anchors) -> tuple[Array, Array]:
        """The `infant` dial of each region and sex, and its error."""
        trials = np.minimum(anchors.trials, 1e9)
        early, late = anchors.value * trials + 0.5, (anchors.q5 - anchors.value) * trials + 0.5
        gaps = np.log(early / late)[..., None] - self.infant_share(anchors.q5[..., None])
        gaps = np.where((anchors.sex == BOTH)[..., None], gaps.mean(axis=-1, keepdims=True), gaps)
        weights = (
            np.nan_to_num(1 / (anchors.own**2 + 1 / early + 1 / late))[..., None]
            * anchors.bearing()
        )
        precision = self.departures["infant_error"][:, 0] ** -2 + weights.sum(axis=1)
        return np.nansum(weights * gaps, axis=1) / precision, precision**-0.5

    def _old(self, dials: Dials, anchors: Anchors) -> Array:
        """What must be added to the `old` dial to give each anchor's e0."""

        def miss(shift: Array) -> Array:
            e0 = with_both(self.table(dials._replace(old=dials.old + shift[..., None]))).expectancy(
                0
            )
            return np.take_along_axis(e0, anchors.sex[..., None], -1)[..., 0] - anchors.value

        shift = np.zeros(anchors.value.shape)
        for _ in range(3):
            now = miss(shift)
            shift = np.clip(shift - now * 0.01 / (miss(shift + 0.01) - now), -MOST_OLD, MOST_OLD)
        return shift

    def infant_share(self, q5: Array) -> Array:
        """The log odds of 1q0 over 5q0."""
        q5 = np.clip(q5, *_CHILD_RANGE)
        first = {name: values[..., :1] for name, values in self.coefficients.items()}
        rate = np.exp(log_quad.log_rates(q5, first))[..., 0]
        return log_odds(life_table.infant_dying(rate, self.early) / q5)

    def table(self, dials: Dials) -> LifeTable:
        q5, adult = chance(dials.child), chance(dials.adult)
        shape = np.clip(q5, *_CHILD_RANGE)
        k = np.clip(np.nan_to_num(log_quad.solve_k(shape, adult, self.coefficients)), *_K_RANGE)
        logs = log_quad.log_rates(shape, self.coefficients) + self.coefficients["v"] * k[..., None]
        ages = log_quad.AGES[2:]
        rates = np.exp(logs[..., 1:] + dials.old[..., None] * (ages >= 60))
        hazards = rates[..., _ADULT[2:]]
        dying = -np.expm1(hazards * (np.log1p(-adult) / hazards.sum(axis=-1))[..., None])
        rates[..., _ADULT[2:]] = dying / (5 - 2.5 * dying)
        q0 = q5 * chance(self.infant_share(q5) + dials.infant)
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


def errors(model: Model, dials: Dials, covariance: Array, values: Array, own: Array) -> Array:
    """The standard errors of the log odds of the probabilities, and of e0, for three sexes.

    `covariance` is of the curve's four series, and `own` has the errors of the two departures,
    the first in log odds and the second in years.
    """
    step = 0.01
    moved = (dials._replace(child=dials.child + step), dials._replace(adult=dials.adult + step))
    child, adult = ((measures(model.table(d)) - values[..., :2]) / step for d in moved)
    # How each measure of each sex moves with its own two series, and then with all four.
    slopes = np.stack([child, adult], axis=-2)
    shares = np.concatenate([np.eye(2), BIRTHS[None]])
    gradient = (slopes[..., None, :, :] * shares[:, None, :]).reshape(*values.shape, 4)
    variance = ((gradient @ covariance) * gradient).sum(axis=-1)
    variance[:3] /= (values[:3] * (1 - values[:3])) ** 2
    share = values[0] / values[1]
    variance[0] += (own[0] * (1 - share) / (1 - values[0])) ** 2
    variance[3] += own[1] ** 2
    return np.sqrt(variance)


def limits(values: Array, error: Array) -> tuple[Array, Array]:
    """e0 is taken as a share of the longest life, so that its limits too are always possible."""
    scale = np.array([1, 1, 1, LONGEST_LIFE]).reshape(-1, *[1] * (values.ndim - 1))
    error = np.concatenate([error[:3], error[3:] / (values[3:] * (1 - values[3:] / LONGEST_LIFE))])
    lower, upper = (
        scale * chance(log_odds(values / scale) + side * error) for side in (-REACH, REACH)
    )
    return lower, upper

"""The life table that has a given 5q0 and 45q15, and a given departure from the model pattern.

A table is held as the log of each age group's hazard, -ln(1 - q). The model pattern is the
log-quadratic one (Wilmoth and others 2012). docs/best-life-table.md gives the equations. The last
two axes are males and females, and AGES.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods import life_table, log_quad
from mortflow.methods.arrays import (
    Array,
    Coefficients,
    cumulated,
    dot,
    expit,
    hazard_of,
    join,
    log_odds,
)
from mortflow.methods.life_table import LifeTable

MEASURES = ("1q0", "5q0", "45q15", "e0")
AGES = log_quad.AGES
# The open group's "hazard" is its death rate times five, like the others'.
WIDTHS = np.append(np.diff(AGES), 5)
CHILD_AGES, ADULT_AGES = AGES < 5, (AGES >= 15) & (AGES < 60)
BIRTHS = np.array([1.05, 1]) / 2.05
# The shares of males and of females in a figure for males, for females and for both.
SEX_SHARES = np.vstack([np.eye(2), BIRTHS])
# Standard errors in half a 95% interval. Real errors have longer tails than normal ones, so 1.96
# covers the truth too seldom in countries that were not fitted.
HALF_WIDTH = 2.1
# Standard errors between the 95% limits of a given figure, or of a classical estimate.
LIMITS_APART = 2 * 1.96
LONGEST_LIFE = 120
# A change in log odds that is small enough to give a derivative.
NUDGE = 0.01

# Beyond these the model keeps its last shape, and only its level changes.
CHILD_RANGE, K_RANGE = (0.002, 0.5), (-4, 8)
# The usual departure from the model is that at this 5q0, plus a slope in its log odds.
USUAL_CHILD = 0.05
# When the adults' hazards are scaled to give 45q15, the ages beside them follow by a share that
# fades over about this many years. So no step is put in the rates.
FADING_YEARS = 15
_YEARS_OUTSIDE = np.maximum(np.maximum(15 - AGES, AGES - 55), 0)
FOLLOWING = np.where(CHILD_AGES, 0, np.exp(-((_YEARS_OUTSIDE / FADING_YEARS) ** 2)))
# No group's hazard is taken above this: a death rate of 1.2 a year.
HIGHEST_HAZARD = 6
# The yearly slope of the log of the rates within a group is taken to be within these.
SLOPE_RANGE = (-0.1, 0.2)
# Hazards rise by about this much in their log for each unit of k, which starts the search for it.
ADULT_EFFECT_OF_K = 0.2


def _total(log_hazards: Array, ages: Array) -> Array:
    return np.exp(log_hazards[..., ages]).sum(axis=-1)


class Model(NamedTuple):
    """`pattern` has the columns of best_estimate_ages.csv: the usual departure and its spread."""

    coefficients: Coefficients
    early: Coefficients
    pattern: Coefficients

    def log_hazards(self, curve: Array, hiv: Array, departure: Array | float = 0.0) -> Array:
        """`curve` has the four series on its last axis, and `hiv` is the burden at its dates."""
        child, adult = np.split(curve, 2, axis=-1)
        logs, covariates = self.log_quadratic(child, adult, hiv)
        logs = logs + departure
        for name, values in covariates.items():
            logs += self.pattern[name] * values[..., None]

        for odds, ages, follows in (
            (child, CHILD_AGES, CHILD_AGES),
            (adult, ADULT_AGES, FOLLOWING),
        ):
            logs = logs + np.log(hazard_of(odds) / _total(logs, ages))[..., None] * follows
        return np.minimum(logs, np.log(HIGHEST_HAZARD))

    def log_quadratic(self, child: Array, adult: Array, hiv: Array) -> tuple[Array, Coefficients]:
        """The model's own log hazards, and what the usual departure from them depends on."""
        q5, adult_hazard = np.clip(expit(child), *CHILD_RANGE), hazard_of(adult)
        # The model has no row for ages 1-4, which take what the infants leave of 5q0.
        rates, effect = log_quad.log_rates(q5, self.coefficients), self.coefficients["v"][..., 1:]
        infant, later = -np.log1p(-self._infant_dying(rates)), rates[..., 1:] + np.log(5)
        young = np.log(np.stack([infant, -np.log1p(-q5) - infant], axis=-1))

        adults = ADULT_AGES[~CHILD_AGES]
        k = np.log(adult_hazard / _total(later, adults)) / ADULT_EFFECT_OF_K
        adult_logs, adult_effect = later[..., adults], effect[..., adults]
        for _ in range(2):
            hazards = np.exp(adult_logs + adult_effect * k[..., None])
            total, slope = hazards.sum(axis=-1), dot(hazards, adult_effect)
            k = np.clip(k + np.log(adult_hazard / total) * total / slope, *K_RANGE)
        level = log_odds(q5) - log_odds(np.array(USUAL_CHILD))
        covariates = {"mean": np.ones(()), "by_level": level, "by_k": k, "by_hiv": hiv[..., None]}
        return join(young, later + effect * k[..., None]), covariates

    def _infant_dying(self, log_rates: Array) -> Array:
        rate = np.exp(log_rates[..., 0])
        return rate / (1 + (1 - self.early["a0"]) * rate)

    def usual_infant_dying(self, under_five: Array) -> Array:
        """The log-quadratic model's 1q0 at each sex's 5q0."""
        inside = np.clip(under_five, *CHILD_RANGE)
        usual = self._infant_dying(log_quad.log_rates(inside, self.coefficients))
        return usual * under_five / inside

    def slopes(self, curve: Array, hiv: Array, departure: Array | float, logs: Array) -> Array:
        """Of the log hazards `logs`, in the log odds of 5q0 and of 45q15, on a last axis."""
        nudges = NUDGE * np.array([[1, 1, 0, 0], [0, 0, 1, 1]])
        nudged = [self.log_hazards(curve + nudge, hiv, departure) for nudge in nudges]
        return (np.stack(nudged, axis=-1) - logs[..., None]) / NUDGE

    def table(self, log_hazards: Array) -> LifeTable:
        """The years lived in a group follow the slope of the rates (Greville 1943).

        Under five they are Coale and Demeny's.
        """
        hazards = np.exp(log_hazards)
        lx = join(np.ones(1), np.exp(-cumulated(hazards[..., :-1])))
        dx = lx * -np.expm1(-hazards)
        slope = np.clip(np.gradient(log_hazards[..., 2:], axis=-1) / 5, *SLOPE_RANGE)
        # The root of hazard = 5 rate (1 + 25 rate slope / 12).
        root = np.sqrt(np.maximum(1 + 5 * slope * hazards[..., 2:] / 3, 0.5))
        rates = 2 * hazards[..., 2:] / (5 * (1 + root))
        young_ax = life_table.years_lived_by_dying(AGES[:3], dx[..., 0], self.early)
        young = life_table.years_lived(AGES[:3], lx[..., :3], young_ax)
        last = lx[..., -1:] * WIDTHS[-1] / hazards[..., -1:]
        return LifeTable(AGES, lx, join(young, dx[..., 2:-1] / rates[..., :-1], last))

    def like(self, shift: Array, with_hiv: bool) -> "Model":
        """With this added to the usual departure."""
        pattern = {
            "mean": self.pattern["mean"] + shift,
            "by_hiv": self.pattern["by_hiv"] * with_hiv,
        }
        return self._replace(pattern=self.pattern | pattern)


def through_scaling(gradient: Array, log_hazards: Array) -> Array:
    """A gradient in the log hazards, as one in the departure, which cannot move 5q0 or 45q15.

    `gradient` has one more axis than `log_hazards`, before the ages.
    """
    hazards = np.exp(log_hazards)[..., None, :] * np.stack([CHILD_AGES, ADULT_AGES])
    shares = hazards / hazards.sum(axis=-1, keepdims=True)
    return gradient - gradient @ np.column_stack([CHILD_AGES, FOLLOWING]) @ shares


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

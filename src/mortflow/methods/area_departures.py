"""How an area's mortality departs from its parent's, by age, sex and date.

    ln(the area's reported hazard / its parent's) = true departure + error of reporting + chance

Both the departure and the error are sums of fixed shapes, each times an unknown with a normal
prior. The priors' variances are learnt from all the areas of one depth and division (empirical
Bayes; the shapes by age follow Schmertmann and Gonzaga 2018). docs/areas.md gives the equations.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods import area_monotone
from mortflow.methods.area_monotone import Constraint, Linearised
from mortflow.methods.arrays import Array, normal_matrices, ratio, solved
from mortflow.methods.best_table import AGES, CHILD_AGES

# Every standard deviation here is assumed, is between the areas of one parent, and is in log
# hazards. It is only a start, which a country's districts soon overrule: see `area_prior`.

# Poor and rich areas differ most in childhood, and converge in old age.
LEVEL_SD, LEVEL_BY_AGE = 0.14, np.interp(AGES, (0, 20, 45, 70, 90), (1, 0.9, 0.75, 0.45, 0.2))
# Poorer areas also report fewer of their deaths, so part of the level does not show in those.
HIDDEN_LEVEL_SD = 0.12
# Besides its level, an area may differ in childhood alone, and in how those deaths are divided
# between infants and older children (in log odds).
CHILD_SD, INFANT_SHARE_SD = 0.1, 0.15
# It may differ round each of these ages, as from injuries to the young or heart disease in the old.
KNOTS, KNOT_SD = (10, 25, 45, 65, 85), (0.1, 0.12, 0.08, 0.06, 0.05)
OF_KNOTS = {f"age {age}": (age, sd) for age, sd in zip(KNOTS, KNOT_SD, strict=True)}
# And in the gap between the sexes: among children, young adults, and older adults.
GAPS = ("child gap", "young gap", "older gap")
CHILD_GAP_SD, YOUNG_GAP_SD, OLDER_GAP_SD = 0.04, 0.12, 0.08
# What is left is one age group's and one sex's own. Only very large areas can show it.
ROUGHNESS = 0.04
# The level, and childhood besides, wander by this much in a year, and by its root over longer.
LEVEL_DRIFT, CHILD_DRIFT = 0.02, 0.01
# They do so in straight lines between these years from the latest round, and a register's years.
USUAL_STEPS = np.arange(-30, 1, 5)

# Each area's unknowns take Newton steps, none longer than a factor of e, until one changes no
# hazard by 1%. What is left is then about a hundredth of that.
MOST_STEPS, LONGEST_STEP, SETTLED = 6, 1.0, 0.01
# Areas are solved so many at a time, which keeps their matrices in the processor's cache.
AT_A_TIME = 250
MALES_LESS_FEMALES = np.array([0.5, -0.5])[:, None]


class Unknowns(NamedTuple):
    """Those of one `kind` have their variances scaled together when these are learnt."""

    kind: list[str]
    # Each one's effect at one assumed standard deviation. The last axis lists the unknowns.
    effects: Array


def _round_a_knot(knot: int) -> Array:
    """1 at this age, and falling in a straight line to 0 at the next knots."""
    return np.interp(AGES, KNOTS, np.equal(KNOTS, knot)) * ~CHILD_AGES


def true_unknowns(years: Array, steps: Array, infant_share: float) -> Unknowns:
    """Their effects on the log hazards at these years from the latest round, by date, sex and age.

    `steps` are the years at which the drift may turn.
    """
    young, level = _round_a_knot(25), LEVEL_BY_AGE
    older = _round_a_knot(45) + _round_a_knot(65) + _round_a_knot(85) / 2
    lasting = {
        "level": LEVEL_SD * level,
        "hidden level": HIDDEN_LEVEL_SD * level,
        "child": CHILD_SD * CHILD_AGES,
        "infant share": INFANT_SHARE_SD * ((AGES == 0) - infant_share * CHILD_AGES),
        **{name: sd * _round_a_knot(age) for name, (age, sd) in OF_KNOTS.items()},
        "child gap": CHILD_GAP_SD * CHILD_AGES * MALES_LESS_FEMALES,
        "young gap": YOUNG_GAP_SD * young * MALES_LESS_FEMALES,
        "older gap": OLDER_GAP_SD * older * MALES_LESS_FEMALES,
    }
    # How far each date lies into each step back, and beyond the latest round.
    widths = np.diff(steps)
    back = np.clip((steps[1:] - years[:, None]) / widths, 0, 1) * np.sqrt(widths)
    travelled = np.column_stack([back, np.sqrt(np.maximum(years, 0))])
    drifts = {"level drift": LEVEL_DRIFT * level, "child drift": CHILD_DRIFT * CHILD_AGES}

    kinds = [*lasting, *(name for name in drifts for _ in travelled.T)]
    shapes = [*lasting.values()]
    shapes += [by_age * far[:, None, None] for by_age in drifts.values() for far in travelled.T]
    by_date = [np.broadcast_to(shape, (len(years), 2, len(AGES))) for shape in shapes]
    return Unknowns(kinds, np.stack(by_date, axis=-1))


class Counts(NamedTuple):
    """By area and cell. A cell that an area lacks has no `expected` deaths."""

    deaths: Array
    # At the parent's level.
    expected: Array
    # The variance, in logs, of the errors that are each cell's own.
    noise: Array

    def of(self, areas: Array | slice) -> "Counts":
        return Counts(*(part[areas] for part in self))

    def information(self, departure: Array) -> tuple[Array, Array]:
        """The negative binomial's weight and score for each cell, at these log ratios."""
        fitted = self.expected * np.exp(departure)
        damping = 1 + fitted * self.noise
        return fitted / damping, (self.deaths - fitted) / damping


class Prior(NamedTuple):
    """What was learnt of how the areas vary, by unknown and in assumed standard deviations."""

    variance: Array
    # By trait and unknown.
    slopes: Array


class Posterior(NamedTuple):
    """By area and true unknown, in assumed standard deviations."""

    mean: Array
    covariance: Array
    # By area and cell: the log ratio to the parent that is expected to be reported.
    fitted: Array


def fit(
    counts: Counts, unknowns: Unknowns, prior: Prior, traits: Array, constraint: Constraint
) -> Posterior:
    """`unknowns` has their effects by cell, with the true ones before the errors of reporting."""
    parts = []
    for start in range(0, len(traits), AT_A_TIME):
        some = slice(start, start + AT_A_TIME)
        prior_mean, own = traits[some] @ prior.slopes, counts.of(some)
        parts.append(_fit(own, unknowns.effects, prior_mean, prior.variance, constraint.of(some)))
    return Posterior(*map(np.concatenate, zip(*parts, strict=True)))


def _fit(
    counts: Counts, effects: Array, prior_mean: Array, variance: Array, constraint: Constraint
) -> Posterior:
    true = len(constraint.years_lost)
    mean, precision = _mode(counts, effects, prior_mean, variance)
    covariance = np.linalg.solve(precision, np.eye(len(variance), true)[None])
    fitted = mean @ effects.T
    weight, score = counts.information(fitted)
    observed = fitted + np.nan_to_num(ratio(score, weight))
    linearised = Linearised(effects, variance, weight, observed, prior_mean @ effects.T, covariance)
    shift, error = area_monotone.shift_and_error(linearised, constraint)
    covariance = covariance[:, :true] + error[:, :, None] * error[:, None]
    return Posterior(mean[:, :true] + shift, covariance, fitted)


def _mode(
    counts: Counts, effects: Array, prior_mean: Array, variance: Array
) -> tuple[Array, Array]:
    """Each area's likeliest unknowns, and their precision matrix."""
    mean, precision = prior_mean.copy(), np.empty((*prior_mean.shape, len(variance)))
    moving = np.arange(len(mean))
    for _ in range(MOST_STEPS):
        own = counts.of(moving)
        latest, gradient = newton(own, effects, mean[moving], prior_mean[moving], variance)
        step, length = shortened(solved(latest, gradient), own, effects)
        mean[moving] += step
        precision[moving] = latest
        if not len(moving := moving[length >= SETTLED]):
            break
    return mean, precision


def newton(
    counts: Counts, effects: Array, mean: Array, prior_mean: Array, variance: Array
) -> tuple[Array, Array]:
    """The precision matrix of each area's unknowns at this `mean`, and the posterior's gradient."""
    weight, score = counts.information(mean @ effects.T)
    gradient = score @ effects - (mean - prior_mean) / variance
    return normal_matrices(effects, weight, 1 / variance), gradient


def shortened(step: Array, counts: Counts, effects: Array) -> tuple[Array, Array]:
    """Each area's step, at most LONGEST_STEP, and the most that it would change a cell's log."""
    length = np.abs(step @ effects.T * (counts.expected > 0)).max(axis=-1)
    return step / np.maximum(length / LONGEST_STEP, 1)[:, None], length


def roughness(counts: Counts, departure: Array, at_age: Array) -> tuple[Array, Array]:
    """What each age group's deaths show beyond the smooth `departure`, and its variance.

    `at_age` says which sex and age each cell is the rate of, by cell and then both of those.
    """
    other_noise = np.maximum(counts.noise - ROUGHNESS**2, 0)
    weight, score = counts._replace(noise=other_noise).information(departure)
    variance = 1 / (np.tensordot(weight, at_age, 1) + ROUGHNESS**-2)
    shift = np.tensordot(score, at_age, 1) * variance
    return np.log1p(np.maximum(shift, -0.5)), variance

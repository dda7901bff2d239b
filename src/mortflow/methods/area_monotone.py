"""Keeps more deaths at any age from lengthening an area's life.

Near the fit, an area's years of life lost are a weighted sum of its cells' log ratios. Two things
would make that sum fall as its deaths rise.

Where the level of the reported deaths is in doubt and their pattern is not, more deaths at one age
look like better reporting, and so lower the mortality at all the others. So the sum is estimated
again without the age groups whose weight has the wrong sign, as in least squares with no negative
coefficients (Lawson and Hanson 1974). Those groups still shape its life table.

Reports that are too few to believe cannot just be distrusted, since a few more would then be
believed. So they are raised to the lowest level that can be believed, as measured by the same sum.
The interval allows for all the deaths that they clearly miss.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, dot, normal_matrices, ratio, solved, times, transposed


class Constraint(NamedTuple):
    # By true unknown: the years of life that it takes, and its effect on the log of 5q0.
    years_lost: Array
    on_children: Array
    # Which sex and age of the reported deaths each cell is of, by cell and group.
    groups: Array
    # By area and in logs: the lowest ratio of its reported deaths to its parent's that can be
    # believed, or NaN for any; and how many deaths it clearly misses.
    lowest: Array
    missed: Array

    def of(self, areas: slice) -> "Constraint":
        return self._replace(lowest=self.lowest[areas], missed=self.missed[areas])


class Linearised(NamedTuple):
    """The fit as a weighted regression."""

    # By cell and unknown, and by unknown. The rest are by area first.
    effects: Array
    prior_variance: Array
    weight: Array
    # Each cell's log ratio to the parent: as observed, and as the prior's mean would give it.
    observed: Array
    usual: Array
    # Of all the unknowns with the true ones, which come first.
    covariance: Array


def shift_and_error(fit: Linearised, constraint: Constraint) -> tuple[Array, Array]:
    """The change in each area's true unknowns, and their further error from its missed deaths."""
    free = fit.covariance @ constraint.years_lost @ fit.effects.T * fit.weight
    weights = _without_wrong_signs(free, fit, constraint)

    is_reported = constraint.groups.sum(axis=-1)
    level = ratio((weights * fit.observed) @ is_reported, weights @ is_reported)
    raised = np.fmax(constraint.lowest - level, 0)[:, None]
    # How the true unknowns move with the log of all the reported deaths.
    with_reports = times(transposed(fit.covariance), (fit.weight * is_reported) @ fit.effects)

    more_lost = dot(weights - free, fit.observed + raised * is_reported - fit.usual)
    shift = raised * with_reports + _keeping_5q0(more_lost, fit, constraint)
    return shift, constraint.missed[:, None] * with_reports


def _keeping_5q0(more_lost: Array, fit: Linearised, constraint: Constraint) -> Array:
    """The likeliest change in the true unknowns that takes so many more years, and keeps 5q0."""
    held = np.column_stack([constraint.years_lost, constraint.on_children])
    with_held = fit.covariance[:, : len(held)] @ held
    change = np.column_stack([more_lost, np.zeros(len(more_lost))])
    return times(with_held, solved(held.T @ with_held, change))


def _without_wrong_signs(free: Array, fit: Linearised, constraint: Constraint) -> Array:
    """Leaving out some groups may turn the sign of others, so this goes on until none is wrong."""
    years_lost, groups = constraint.years_lost, constraint.groups
    of_all = np.pad(years_lost, (0, fit.effects.shape[-1] - len(years_lost)))
    weights, is_left_out = free.copy(), np.zeros((len(free), groups.shape[-1]), bool)
    while (is_wrong := weights @ groups < 0).any():
        is_left_out |= is_wrong
        areas = is_wrong.any(axis=-1)
        kept = fit.weight[areas] * (is_left_out[areas] @ groups.T == 0)
        precision = normal_matrices(fit.effects, kept, 1 / fit.prior_variance)
        weights[areas] = solved(precision, of_all[None]) @ fit.effects.T * kept
    return weights

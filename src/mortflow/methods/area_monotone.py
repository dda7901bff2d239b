"""Keeps more deaths at any age from lengthening an area's life.

Where the level of the reported deaths is in doubt and their pattern is not, more deaths at one age
look like better reporting, and so lower the mortality at all the others. That can outweigh them.

Near the fit, an area's life expectancy is a weighted sum of its cells' log ratios. So it is
estimated again without the age groups whose weight has the wrong sign, as in least squares with no
negative coefficients (Lawson and Hanson 1974). Those groups still shape its life table.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, dot, normal_matrices, solved, times


class Constraint(NamedTuple):
    # By true unknown: the years of life that it takes, and its effect on the log of 5q0.
    years_lost: Array
    on_children: Array
    # Which sex and age of the reported deaths each cell is of, by cell and group.
    groups: Array


class Linearised(NamedTuple):
    """The fit as a weighted regression. `effects` are by cell and unknown, and the rest by area."""

    effects: Array
    prior_variance: Array
    weight: Array
    # Each cell's weight, times its log ratio to what the prior's mean would give.
    excess: Array
    # Of all the unknowns with the true ones, which come first.
    covariance: Array


def shift(fit: Linearised, constraint: Constraint) -> Array:
    """The likeliest change in the true unknowns that gives that life expectancy, and keeps 5q0."""
    held = np.column_stack([constraint.years_lost, constraint.on_children])
    with_held = fit.covariance[:, : len(held)] @ held
    more_lost = _more_years_lost(fit, constraint)
    change = np.column_stack([more_lost, np.zeros(len(more_lost))])
    return times(with_held, solved(held.T @ with_held, change))


def _more_years_lost(fit: Linearised, constraint: Constraint) -> Array:
    """Leaving out some groups may turn the sign of others, so this goes on until none is wrong."""
    years_lost, groups = constraint.years_lost, constraint.groups
    of_all = np.pad(years_lost, (0, fit.effects.shape[-1] - len(years_lost)))
    usual = fit.covariance @ years_lost @ fit.effects.T
    response, is_left_out = usual.copy(), np.zeros((len(usual), groups.shape[-1]), bool)
    while (is_wrong := (response * fit.weight) @ groups < 0).any():
        is_left_out |= is_wrong
        areas = is_wrong.any(axis=-1)
        is_kept = is_left_out[areas] @ groups.T == 0
        weight = fit.weight[areas] * is_kept
        precision = normal_matrices(fit.effects, weight, 1 / fit.prior_variance[areas])
        response[areas] = solved(precision, of_all[None]) @ fit.effects.T * is_kept
    return dot(response - usual, fit.excess)

"""Empirical Bayes for nested areas: each one's rates are its parent's, times a fitted departure.

Departures are straight between knots, as in TOPALS (Schmertmann and Gonzaga 2018). The first axis
is areas, with parents before their areas, and the last is ages or knots.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, only, ratio

STEPS = 100
# The prior on how areas differ counts for this many areas.
PRIOR_AREAS = 5
DEATH_KNOTS = np.array([0, 20, 45, 70, 90])


class Tree(NamedTuple):
    """Each area's parent by its place, which is -1 at depth 0, and its division by a number."""

    parent: Array
    depth: Array
    division: Array

    def generations(self) -> Iterator[tuple[Array, Array]]:
        """The areas of each depth and division below the top, with their parents."""
        for depth in range(1, self.depth.max(initial=0) + 1):
            for division in np.unique(self.division[self.depth == depth]):
                areas = np.flatnonzero((self.depth == depth) & (self.division == division))
                yield areas, self.parent[areas]

    def families(self) -> Iterator[tuple[int, Array]]:
        """Each parent with its areas of one division, from the top down."""
        for areas, parents in self.generations():
            order = np.argsort(parents, kind="stable")
            heads, firsts = np.unique(parents[order], return_index=True)
            yield from zip(heads, np.split(areas[order], firsts[1:]), strict=True)

    def top(self) -> Array:
        found = np.arange(len(self.parent))
        for areas, parents in self.generations():
            found[areas] = found[parents]
        return found

    def is_parent(self) -> Array:
        return np.isin(np.arange(len(self.parent)), self.parent)


def family_sums(values: Array, parents: Array) -> Array:
    """For each area, the sum over all that have its parent."""
    order = np.argsort(parents, kind="stable")
    _, firsts, family = np.unique(parents[order], return_index=True, return_inverse=True)
    sums = np.add.reduceat(values[order], firsts, dtype=float)
    return sums[family[np.argsort(order)]]


def between_knots(ages: Array) -> Array:
    """The weight of each knot at each age."""
    return np.stack([np.interp(ages, DEATH_KNOTS, own) for own in np.eye(len(DEATH_KNOTS))], -1)


def usual_spread(knots: int) -> Array:
    """How areas are taken to differ before their counts are seen: in level, and in shape."""
    return 0.15**2 + 0.1**2 * np.eye(knots)


@dataclass(frozen=True)
class Pooled:
    """An area that is not `fitted` has its parent's rates. `spread` is that of its generation."""

    tree: Tree
    basis: Array
    events: Array
    exposure: Array
    rates: Array
    fitted: Array
    departure: Array
    covariance: Array
    spread: Array

    @property
    def expected(self) -> Array:
        return np.nan_to_num(self.exposure * self.rates)

    @property
    def unseen(self) -> Array:
        return self.exposure.sum(axis=-1) == 0

    def rate_covariance(self) -> Array:
        """The covariance of the logs of each area's rates."""
        identity, expected = np.eye(len(self.basis)), self.expected
        found = identity / np.maximum(self.events, 0.5)[:, None]
        for areas, parents in self.tree.generations():
            own = self.basis @ self.covariance[areas] @ self.basis.T
            inherited = identity - own * expected[areas, None]
            found[areas] = own + inherited @ found[parents] @ inherited.swapaxes(-1, -2)
        return found


def pool(tree: Tree, events: Array, exposure: Array, basis: Array, prior: Array) -> Pooled:
    """`basis` has each cell's weight on each knot. A cell with no exposure is ignored."""
    seen = (exposure > 0) & np.isfinite(events)
    seen &= seen[tree.top()]
    events, exposure = np.where(seen, events, 0), np.where(seen, exposure, 0)
    rates, total = only(np.maximum(events, 0.5) / exposure, seen), exposure.sum(axis=-1)
    fitted, departure = np.zeros(len(total), bool), np.zeros((len(total), len(prior)))
    covariance, spread = np.zeros((2, len(total), *prior.shape))
    for areas, parents in tree.generations():
        rates[areas], spread[areas] = rates[parents], prior
        chosen = (total[areas] > 0) & (family_sums(total[areas] > 0, parents) > 1)
        if not chosen.any():
            continue
        own, above = areas[chosen], parents[chosen]
        size = np.log(total[own])
        size -= family_sums(total[own] * size, above) / family_sums(total[own], above)
        expected = np.nan_to_num(exposure[own] * rates[own])
        departure[own], covariance[own], spread[areas] = _fit(
            events[own].T, expected.T, basis, size, prior
        )
        change = np.exp(departure[own] @ basis.T)
        scale = ratio(family_sums(expected, above), family_sums(expected * change, above))
        rates[own] *= change * np.nan_to_num(scale, nan=1)
        fitted[own] = True
    return Pooled(tree, basis, events, exposure, rates, fitted, departure, covariance, spread)


def _fit(
    events: Array, expected: Array, basis: Array, size: Array, prior: Array
) -> tuple[Array, Array, Array]:
    """One generation's departures, their covariances and their spread. Areas are the last axis."""
    knots, count = len(prior), len(size)
    pairs = (basis[:, :, None] * basis[:, None]).reshape(len(basis), -1).T
    departure, by_size, spread = np.zeros((knots, count)), np.zeros((knots, count)), prior
    for _ in range(STEPS):
        fitted, precision = expected * np.exp(basis @ departure), np.linalg.inv(spread)
        covariance = _inverted((pairs @ fitted).reshape(knots, knots, -1) + precision[..., None])
        pull = basis.T @ (events - fitted) - precision @ (departure - by_size)
        step = np.einsum("ijn,jn->in", covariance, pull)
        departure += step / np.maximum(np.abs(step).max(axis=0), 1)
        by_size = np.outer(departure @ size / (size @ size + PRIOR_AREAS), size)
        rest = departure - by_size
        spread = rest @ rest.T + covariance.sum(axis=-1) + PRIOR_AREAS * prior
        spread = spread / (count + PRIOR_AREAS)
    return departure.T, np.moveaxis(covariance, -1, 0), spread


def _inverted(matrices: Array) -> Array:
    """Of symmetric matrices on the first two axes, in place, by adding a row and column at a time.

    On tiny ones that is several times LAPACK's speed.
    """
    for row in range(len(matrices)):
        inverse, border = matrices[:row, :row], matrices[row, :row]
        solved = np.einsum("ijn,jn->in", inverse, border)
        corner = 1 / (matrices[row, row] - np.einsum("in,in->n", solved, border))
        edge = -corner * solved
        for place in range(row):
            inverse[place] -= solved[place] * edge
        matrices[row, row], matrices[row, :row], matrices[:row, row] = corner, edge, edge
    return matrices


def variance(measure: Callable[[Array], Array], at: Array, covariance: Array) -> Array:
    """The variance of each area's measures by the delta method. They may have leading axes."""
    step, value = 1e-4, measure(at)
    slopes = np.stack([measure(at + own) - value for own in step * np.eye(at.shape[-1])], -1) / step
    return ((slopes[..., None, :] @ covariance)[..., 0, :] * slopes).sum(axis=-1)

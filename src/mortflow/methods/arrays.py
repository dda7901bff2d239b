"""Small operations that the methods share."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray
Coefficients: TypeAlias = dict[str, Array]

MALE, FEMALE, BOTH = 0, 1, 2


def only(values: Array | float, where: Array) -> Array:
    """`values` where the condition holds, and NaN elsewhere."""
    return np.where(where, values, np.nan)


def ratio(top: Array, bottom: Array) -> Array:
    """A quotient that is NaN unless the denominator is positive."""
    unusable = bottom <= 0
    return top / (np.where(unusable, np.nan, bottom) if np.any(unusable) else bottom)


def probability(values: Array) -> Array:
    """The values strictly between 0 and 1, and NaN for the rest."""
    return only(values, (values > 0) & (values < 1))


def logit(lx: Array) -> Array:
    """Brass's logit of survivorship."""
    return 0.5 * np.log(1 / probability(lx) - 1)


def unlogit(values: Array) -> Array:
    return 1 / (1 + np.exp(2 * values))


def log_odds(q: Array) -> Array:
    """Not Brass's logit, which is half this and is of survivors."""
    return np.log(q / (1 - q))


def expit(values: Array) -> Array:
    """The probability with these log odds."""
    return 1 / (1 + np.exp(-values))


def hazard_of(odds: Array) -> Array:
    """The sum of the death rates behind a probability of dying with these log odds."""
    return np.logaddexp(0, odds)


def transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


def solved(matrices: Array, vectors: Array) -> Array:
    return np.linalg.solve(matrices, vectors[..., None])[..., 0]


def normal_matrices(design: Array, weights: Array, ridge: Array) -> Array:
    """X'WX of a weighted regression for each row of `weights`, with `ridge` on its diagonal."""
    pairs = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    return add_to_diagonal((weights @ pairs).reshape(len(weights), -1, design.shape[-1]), ridge)


def dot(first: Array, second: Array) -> Array:
    """The sum of their products over the last axis. Multiplying and then summing takes longer."""
    return np.einsum("...i,...i->...", first, second)


def fading(first: Array, second: Array) -> Array:
    """exp(-|first - second|). The two are broadcast last, since exponentials are slow."""
    rising, falling = np.exp(first), np.exp(-second)
    product = rising * falling
    return np.minimum(product, 1 / product, out=product)


def diagonal(matrices: Array) -> Array:
    return np.diagonal(matrices, 0, -2, -1)


def add_to_diagonal(matrices: Array, values: Array | float) -> Array:
    """In place."""
    np.einsum("...ii->...i", matrices)[...] += values
    return matrices


def mean(values: Array, weights: Array | float = 1.0) -> Array:
    """The weighted mean over age of the values that exist; NaN if there are none."""
    weights = weights * np.ones(values.shape[-1])
    if np.isfinite(total := dot(values, weights)).all():
        return ratio(total, weights.sum(axis=-1))
    exists, weights = np.isfinite(values), np.where(weights > 0, weights, 0)
    return ratio(dot(np.where(exists, values, 0), weights), dot(exists, weights))


class Line(NamedTuple):
    slope: Array
    intercept: Array

    def at(self, x: Array) -> Array:
        return self.intercept[..., None] + self.slope[..., None] * x


def least_squares(x: Array, y: Array, fitted: Array) -> Line:
    """The line through the fitted points; NaN if one of them is."""
    mean_x, mean_y = mean(x, fitted), mean(y, fitted)
    offsets = x - mean_x[..., None]
    slope = ratio(mean(offsets * (y - mean_y[..., None]), fitted), mean(offsets**2, fitted))
    slope = only(slope, ~(fitted & ~np.isfinite(x + y)).any(axis=-1))
    return Line(slope, mean_y - slope * mean_x)


def cumulated(values: Array, operation: np.ufunc = np.add) -> Array:
    """The sum, or the product, over each age and all earlier ones.

    With replicates this is five times quicker than NumPy's own, which takes one series at a time.
    """
    running = values.astype(np.result_type(values, int), order="K")
    for age in range(1, values.shape[-1]):
        operation(running[..., age - 1], running[..., age], out=running[..., age])
    return running


def from_age_up(values: Array, operation: np.ufunc = np.add) -> Array:
    """The sum, or the product, over each age and all later ones."""
    return cumulated(values[..., ::-1], operation)[..., ::-1]


def join(*parts: Array) -> Array:
    """Concatenate along age, broadcasting the leading axes."""
    lead = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
    ends = np.cumsum([part.shape[-1] for part in parts])
    # Keep the memory layout of the largest part: see `engine.redraw.replicated`.
    largest = max(parts, key=lambda part: (part.ndim, math.prod(part.shape[:-1]), part.size))
    joined = np.empty_like(largest, float, shape=(*lead, ends[-1]))
    for part, end in zip(parts, ends, strict=True):
        joined[..., end - part.shape[-1] : end] = part
    return joined


def shifted(values: Array, by: int, fill: float = np.nan) -> Array:
    """At each age, the value `by` groups later (or earlier, if negative)."""
    padding = np.full(abs(by), fill)
    return join(values[..., by:], padding) if by > 0 else join(padding, values[..., :by])

"""Adjusted age distributions. The last axis is five-year groups from 0, and then the open group."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, join, only, ratio
from mortflow.methods.life_table import LifeTable


def stable_population(table: LifeTable, growth_rate: Array) -> Array:
    """The stable population's five-year groups, for a table that splits 0 from 1-4."""
    years = join(table.Lx[..., :2].sum(axis=-1, keepdims=True), table.Lx[..., 2:])
    return years * np.exp(-growth_rate[..., None] * (5 * np.arange(years.shape[-1]) + 2.5))


class Transformed(NamedTuple):
    population: Array
    alpha: Array
    beta: Array


def y_transformation(reported: Array, stable: Array) -> Transformed:
    """Fit the cumulated age distribution to a stable population's (Manual X)."""
    points = reported.shape[-1] - 1

    def transform(groups: Array) -> Array:
        under = np.cumsum(groups, axis=-1)
        share = ratio(under[..., :points], under[..., -1:])
        return np.log(ratio(1 + share, 1 - share))

    def halves(values: Array) -> tuple[Array, Array]:
        return values[..., : points // 2].mean(axis=-1), values[..., points // 2 :].mean(axis=-1)

    standard = transform(stable)
    (y1, y2), (s1, s2) = halves(transform(reported)), halves(standard)
    alpha = (y2 / s2 - y1 / s1) / (s2 - s1)
    beta = y1 / s1 - alpha * s1
    share = np.tanh((alpha[..., None] * standard + beta[..., None]) * standard / 2)
    groups = np.diff(join(np.zeros(1), share, np.ones(1)))
    return Transformed(groups * reported.sum(axis=-1, keepdims=True), alpha, beta)


def percent_error(reported: Array, adjusted: Array) -> Array:
    return 100 * ratio(reported - adjusted, reported)


def _decades(groups: Array) -> Array:
    end = (groups.shape[-1] - 1) // 2 * 2
    return groups[..., 0:end:2] + groups[..., 1:end:2]


def _split(groups: Array, decades: Array, older: Array, first: int) -> Array:
    """Replace the groups from decade `first` on with these decades, given their older halves."""
    result = groups.astype(float)
    end = 2 * (first + decades.shape[-1])
    result[..., 2 * first : end : 2] = decades - older
    result[..., 2 * first + 1 : end : 2] = older
    return result


def carrier_farrag(groups: Array) -> Array:
    t = _decades(groups)
    outer = ratio(only(t[..., :-2], t[..., :-2] > 0), t[..., 2:])
    older = t[..., 1:-1] / (1 + outer**0.25)
    # Beside an empty decade the ratio has no meaning, and the groups stay as reported.
    older = np.where(np.isnan(outer), groups[..., 3 : 2 * t.shape[-1] - 2 : 2], older)
    return _split(groups, t[..., 1:-1], older, 1)


def karup_king_newton(groups: Array) -> Array:
    t = _decades(groups)
    return _split(groups, t[..., 1:-1], t[..., 1:-1] / 2 - (t[..., :-2] - t[..., 2:]) / 16, 1)


def _arriaga_halves(t: Array) -> Array:
    first = (8 * t[..., :1] + 5 * t[..., 1:2] - t[..., 2:3]) / 24
    middle = (-t[..., :-2] + 11 * t[..., 1:-1] + 2 * t[..., 2:]) / 24
    last = t[..., -1:] - (8 * t[..., -1:] + 5 * t[..., -2:-1] - t[..., -3:-2]) / 24
    return join(first, middle, last)


def arriaga(groups: Array) -> Array:
    t = _decades(groups)
    return _split(groups, t, _arriaga_halves(t), 0)


def united_nations(groups: Array) -> Array:
    """A moving average, and so the one formula that does not quite keep the total."""
    closed = groups[..., :-1]
    windows = np.lib.stride_tricks.sliding_window_view(closed, 5, axis=-1)
    middle = (windows * np.array([-1, 4, 10, 4, -1]) / 16).sum(axis=-1)
    return join(groups[..., :2], middle, groups[..., -3:])


def strong(groups: Array) -> Array:
    t = _decades(groups).astype(float)
    end = min(7, t.shape[-1] - 1)
    smooth = (t[..., : end - 1] + 2 * t[..., 1:end] + t[..., 2 : end + 1]) / 4
    scale = ratio(t[..., 1:end].sum(axis=-1, keepdims=True), smooth.sum(axis=-1, keepdims=True))
    t[..., 1:end] = smooth * scale
    return _split(groups, t, _arriaga_halves(t), 0)


# As set out by Arriaga (1994), Population Analysis with Microcomputers. Each needs three decades.
SMOOTHERS: dict[str, Callable[[Array], Array]] = {
    formula.__name__: formula
    for formula in (carrier_farrag, karup_king_newton, arriaga, united_nations, strong)
}

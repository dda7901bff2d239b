"""Single years of age from groups: of a population, and of a life table."""

import numpy as np

from mortflow.methods.arrays import Array, join
from mortflow.methods.life_table import LifeTable

FEWEST_GROUPS = 5


def osculatory(fives: Array, panels: Array) -> Array:
    """Sprague's or Beers's split of closed five-year groups (Shryock and Siegel 1976).

    `panels` has the multipliers by panel (first, second, middle), year and group.
    """
    count = fives.shape[-1]
    weights = np.zeros((count, 5, count))
    weights[:2, :, :5] = panels[:2]
    weights[-2:, :, -5:] = panels[1::-1, ::-1, ::-1]
    for group in range(2, count - 2):
        weights[group, :, group - 2 : group + 3] = panels[2]
    return fives @ weights.reshape(-1, count).T


def monotone(fives: Array) -> Array:
    """The steps of the monotone spline through the cumulated groups."""
    knots = 5.0 * np.arange(fives.shape[-1] + 1)
    cumulated = join(np.zeros(1), np.cumsum(fives, axis=-1))
    return np.maximum(np.diff(monotone_spline(knots, cumulated, np.arange(knots[-1] + 1))), 0)


def single_year_table(table: LifeTable) -> LifeTable:
    """By the monotone spline of the cumulated hazard on the logarithm of age."""
    first = int(table.ages[0] == 0)
    knots = table.ages[first:]
    ages = np.arange(knots[0], knots[-1] + 1)
    lx = np.exp(-monotone_spline(np.log(knots), -np.log(table.lx[..., first:]), np.log(ages)))
    years = join(table.Lx[..., :first], (lx[..., :-1] + lx[..., 1:]) / 2, table.Lx[..., -1:])
    return LifeTable(np.append(table.ages[:first], ages), join(table.lx[..., :first], lx), years)


def monotone_spline(x: Array, y: Array, at: Array) -> Array:
    """A cubic spline through rising points, with its slopes held so that it rises (Hyman 1983)."""
    widths = np.diff(x)
    chords = np.diff(y) / widths
    least = np.minimum(join(chords[..., :1], chords), join(chords, chords[..., -1:]))
    slopes = np.clip(chords @ _slopes_from_chords(x).T, 0, 3 * np.maximum(least, 0))
    piece = np.clip(np.searchsorted(x, at) - 1, 0, len(widths) - 1)
    t, chord = (at - x[piece]) / widths[piece], chords[..., piece]
    bend = (slopes[..., piece] - chord) * (1 - t) - (slopes[..., piece + 1] - chord) * t
    return y[..., piece] + (at - x[piece]) * (chord + (1 - t) * bend)


def _slopes_from_chords(x: Array) -> Array:
    """The spline's slopes at the knots, as a matrix to apply to those of the chords.

    At each end its third derivative is that of the cubic through the four end points, or else 0.
    """
    widths, count = np.diff(x), len(x)
    left, right = np.zeros((count, count)), np.zeros((count, count - 1))
    for knot in range(1, count - 1):
        before, after = widths[knot - 1 : knot + 1]
        left[knot, knot - 1 : knot + 2] = after, 2 * (before + after), before
        right[knot, knot - 1 : knot + 1] = 3 * after, 3 * before
    second = np.diff(np.eye(count - 1), axis=0) / (x[2:] - x[:-2])[:, None]
    third = np.diff(second, axis=0) / (x[3:] - x[:-3])[:, None]
    left[0, :2] = left[-1, -2:] = 1
    for end in (0, -1):
        right[end, end] = 2
        right[end] += widths[end] ** 2 * third[end] if len(third) else 0
    return np.linalg.solve(left, right)

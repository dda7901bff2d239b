"""How child and adult mortality go together and change, in countries rich and poor.

The unknowns are four SERIES: the log odds of 5q0 and 45q15 for each sex. They are made of four
independent PARTS, each a Gaussian process in time (Rasmussen and Williams 2006, chapter 2).
docs/best-estimate.md gives the equations. The first axis of every array is regions.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, Coefficients, fading, transposed

SERIES = ("male_5q0", "female_5q0", "male_45q15", "female_45q15")
# A gap is males less females.
PARTS = ("child", "adult", "child_gap", "adult_gap")
# What one unit of each part adds to each series, by part and series.
PART_IN_SERIES = np.array([[1, 1, 0, 0], [0, 0, 1, 1], [0.5, -0.5, 0, 0], [0, 0, 0.5, -0.5]])
# The ways in which a part varies between populations. The table has a standard deviation for each.
VARIATIONS = ("sd_level", "sd_slope", "sd_hiv", "sd_slow", "sd_quick", "sd_yearly")
# The years over which swings round the trend fade. Series for five-year periods show none quicker.
SLOW_YEARS, QUICK_YEARS = 15, 5
# The gap between men and women widens as child mortality falls, but only between a 5q0 of about
# 200 and about 20 per 1,000. This is half that range, in log odds.
TIE_HALF_RANGE = 1.0


class Dates(NamedTuple):
    """Some dates for each region, with what is known of them."""

    # Counted from the region's latest round.
    years: Array
    # The calendar year, or NaN for a figure that averages several.
    calendar: Array
    # The burden of HIV, as `hiv_burden.burden` gives it.
    hiv: Array

    def reshaped(self, *axes: slice | Array | None) -> "Dates":
        return Dates(*(values[axes] for values in self))


def matern(first: Array, second: Array, scale: float) -> Array:
    """Matérn's correlation of order 3/2: smooth enough to have a slope, and no smoother."""
    first, second = (np.sqrt(3) / scale * places for places in (first, second))
    return (1 + np.abs(first - second)) * fading(first, second)


def _lines(dates: Dates) -> list[Array]:
    """What each of the first three VARIATIONS multiplies. The others are swings."""
    return [np.ones_like(dates.years), dates.years, dates.hiv]


def _swings(first: Dates, second: Dates) -> list[Array]:
    return [
        matern(first.years, second.years, SLOW_YEARS),
        matern(first.years, second.years, QUICK_YEARS),
        first.calendar == second.calendar,
    ]


def unit_covariances(first: Dates, second: Dates) -> Array:
    """The covariance of two dates under each of VARIATIONS at a size of 1, on a first axis."""
    lines = map(np.multiply, _lines(first), _lines(second))
    return np.stack(np.broadcast_arrays(*lines, *_swings(first, second)))


def tied_level(child: Array, middle: Array | float) -> tuple[Array, Array]:
    """The level of child mortality as another part follows it, and the slope of that.

    With a `middle` it levels off on both sides of it. With NaN it is the level itself.
    """
    bend = np.tanh((child - middle) / TIE_HALF_RANGE)
    is_linear = np.isnan(middle)
    level = np.where(is_linear, child, middle + TIE_HALF_RANGE * bend)
    return level, np.where(is_linear, 1, 1 - bend**2)


class Prior:
    """`table` has a row for each of PARTS, as in best_estimate_prior.csv.

    Every part also follows the level of child mortality, by its `tie`. Where that levels off,
    it is made linear near each region's `rough_level`, the log odds of its 5q0.
    """

    def __init__(self, table: Coefficients, rough_level: Array) -> None:
        self.table = table
        self._variances = np.stack([table[name] ** 2 for name in VARIATIONS])
        level = rough_level[:, None]
        tied, slope = tied_level(level, table["tie_middle"])
        ties = table["tie"] * slope
        self._means = table["mean"] + table["tie"] * tied - ties * level
        # By region, part and series.
        self._loadings = np.tile(PART_IN_SERIES, (len(level), 1, 1))
        self._loadings[:, 0] += ties @ PART_IN_SERIES

    def mean(self, dates: Dates) -> Array:
        """By region, date and series."""
        years, hiv = dates.years[..., None], dates.hiv[..., None]
        parts = self._means[:, None] + self.table["slope"] * years + self.table["hiv"] * hiv
        return parts @ self._loadings

    def covariance(self, first: Dates, second: Dates) -> Array:
        """Of the series at each first date with those at the second beside it."""
        variances = np.tensordot(unit_covariances(first, second), self._variances, (0, 0))
        products = self._loadings[..., :, None] * self._loadings[..., None, :]
        covariances = variances @ products.reshape(len(products), len(PARTS), -1)
        return covariances.reshape(*variances.shape, len(SERIES))

    def covariance_of_sums(self, dates: Dates, weights: Array) -> Array:
        """Of a weighted sum of the series at each date with that at every other."""
        every = slice(None)
        in_parts = weights @ transposed(self._loadings)
        sizes = [in_parts * np.sqrt(variances) for variances in self._variances]
        lines = _lines(dates)
        of_lines = np.concatenate([line[..., None] * sizes[n] for n, line in enumerate(lines)], -1)
        total = of_lines @ transposed(of_lines).copy()
        swings = _swings(dates.reshaped(every, every, None), dates.reshaped(every, None, every))
        for swing, size in zip(swings, sizes[len(lines) :], strict=True):
            total += swing * (size @ transposed(size).copy())
        return total

    def cross_covariance(self, first: Dates, weights: Array, second: Dates) -> Array:
        """Of a weighted sum of the series at each first date, with each series at each second.

        By region, first date, second date and series.
        """
        every = slice(None)
        pairs = first.reshaped(every, every, None), second.reshaped(every, None, every)
        # By region, first date, variation and series.
        in_parts = (weights @ transposed(self._loadings))[:, :, None, :]
        sizes = (in_parts * self._variances) @ self._loadings[:, None]
        return np.moveaxis(unit_covariances(*pairs), 0, -1) @ sizes

"""Completeness of death reports between two censuses.

The last axis is five-year groups from 0, and then the open group. Points by age are for the closed
groups, and `fitted` marks those that a fit uses.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortflow.methods import life_table
from mortflow.methods.arrays import Array, Line, from_age_up, mean, only, ratio, shifted
from mortflow.methods.model_tables import ModelFamily

# The completeness within which a correction can be trusted.
PLAUSIBLE = (0.6, 1.1)


@dataclass(frozen=True)
class Intercensal:
    """Two censuses, the annual deaths and net migrants between them, and the years apart."""

    first: Array
    second: Array
    deaths: Array
    migrants: Array
    years: Array

    @property
    def ages(self) -> Array:
        return 5 * np.arange(self.first.shape[-1])

    @cached_property
    def exposure(self) -> Array:
        return np.sqrt(self.first * self.second)

    @cached_property
    def rates(self) -> Array:
        return ratio(self.deaths, self.exposure)

    @cached_property
    def growth(self) -> Array:
        """Growth rates by age, net of migration."""
        change = np.log(ratio(self.second, self.first)) / self.years[..., None]
        return change - ratio(self.migrants, self.exposure)

    def corrected(self, k1_k2: Array) -> "Intercensal":
        """With the first census brought to the coverage of the second (Hill and Choi 2004)."""
        return replace(self, first=self.first / k1_k2[..., None])


def growth_balance_points(data: Intercensal) -> tuple[Array, Array]:
    """The death rate, and the entry rate less the growth rate, above each age (Hill 1987)."""
    first, second = from_age_up(data.first), from_age_up(data.second)
    exposure = np.sqrt(first * second)
    entries = np.sqrt(shifted(data.first, -1) * data.second) / 5
    balance = entries - (second - first) / data.years[..., None] + from_age_up(data.migrants)
    return ratio(from_age_up(data.deaths), exposure)[..., :-1], ratio(balance, exposure)[..., :-1]


def coverage_ratio(line: Line, years: Array) -> Array:
    """k1/k2: the coverage of the first census over that of the second."""
    return np.exp(years * line.intercept)


def growth_balance_line(x: Array, y: Array, fitted: Array) -> Line:
    """The line through the means whose slope is the ratio of the standard deviations."""
    mean_x, mean_y = mean(x, fitted), mean(y, fitted)
    spread_y = mean((y - mean_y[..., None]) ** 2, fitted)
    slope = np.sqrt(ratio(spread_y, mean((x - mean_x[..., None]) ** 2, fitted)))
    slope = only(slope, slope > 0)
    return Line(slope, mean_y - slope * mean_x)


def best_range(x: Array, y: Array) -> tuple[Array, Array]:
    """The first and last ages of the best-fitting run of eight or more groups from 15 to 75."""
    ages = 5 * np.arange(x.shape[-1])
    low, high = np.array([(a, b) for a in range(15, 45, 5) for b in range(a + 35, 80, 5)]).T
    x, y = x[..., None, :], y[..., None, :]
    fitted = (ages >= low[:, None]) & (ages <= high[:, None]) & np.isfinite(x + y)
    error = mean((y - growth_balance_line(x, y, fitted).at(x)) ** 2, fitted)
    whole = (fitted.sum(axis=-1) == (high - low) // 5 + 1) & np.isfinite(error)
    best, any_run = np.where(whole, error, np.inf).argmin(axis=-1), whole.any(axis=-1)
    return only(low[best], any_run), only(high[best], any_run)


class Generations:
    """Synthetic extinct generations (Bennett and Horiuchi 1981, 1984).

    The ratios are linear in the number who reach the open age, so all else is computed once.
    """

    def __init__(self, deaths: Array, people: Array, growth: Array) -> None:
        self._deaths, self._people, self._growth = deaths, people, growth
        half = np.exp(2.5 * growth[..., :-1])
        carried = from_age_up(half * half, np.multiply)
        dying = from_age_up(deaths[..., :-1] * half / carried) * carried
        scale = ratio(np.full(1, 2.5), people[..., :-1])
        self._closed = (dying + shifted(dying, 1, 0)) * scale
        self._carried = (carried + shifted(carried, 1, 1)) * scale

    def _reaching_open_age(self, e_open: Array) -> Array:
        growth = self._growth[..., -1] * e_open
        return self._deaths[..., -1] * (np.exp(growth) - growth**2 / 6)

    def ratios(self, e_open: Array) -> Array:
        """The population implied by later deaths over the population counted, by age."""
        return self._closed + self._carried * self._reaching_open_age(e_open)[..., None]

    def open_level(self, fitted: Array, west: ModelFamily, sex: Array, start: int) -> Array:
        """The West level that matches the adjusted mortality, by iteration."""
        rates = ratio(self._deaths, self._people)
        closed, carried = mean(self._closed, fitted), mean(self._carried, fitted)
        completeness = np.ones(1)
        for _ in range(6):
            level, e_open = nearest_model(rates, completeness, west, sex, start)
            completeness = closed + carried * self._reaching_open_age(e_open)
        return level


def nearest_model(
    rates: Array, completeness: Array, west: ModelFamily, sex: Array, start: int
) -> tuple[Array, Array]:
    """The level nearest the adjusted mortality from 15 to 60, and its years in the open group.

    The span is cut to the rates' own, which begin at `start`.
    """
    open_age = 5 * (rates.shape[-1] - 1)
    start = min(max(start, 15), open_age - 5)
    end = max(min(60, open_age), start + 5)
    adjusted = rates[..., start // 5 : end // 5] / completeness[..., None]
    dying = 1 - (1 - life_table.dying_from_rate(adjusted, 5, 2.5)).prod(axis=-1)
    level = west.level_of_dying(start, end, sex, dying, nearest=True)
    return level, west.expectancy(min(open_age, 100), sex, level)

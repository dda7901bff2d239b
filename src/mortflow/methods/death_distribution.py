"""Completeness of death reports between two censuses.

The last axis is five-year groups from 0, and then the open group. Points by age are for the closed
groups, and `fitted` marks those that a fit uses.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mortflow.methods import life_table
from mortflow.methods.arrays import Array, from_age_up, mean, only, ratio, shifted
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


class Line(NamedTuple):
    slope: Array
    intercept: Array

    @property
    def completeness(self) -> Array:
        return 1 / self.slope

    def k1_k2(self, years: Array) -> Array:
        return np.exp(years * self.intercept)

    def at(self, x: Array) -> Array:
        return self.intercept[..., None] + self.slope[..., None] * x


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

    def __init__(self, data: Intercensal) -> None:
        self.data = data
        half = np.exp(2.5 * data.growth[..., :-1])
        carried = np.cumprod((half * half)[..., ::-1], axis=-1)[..., ::-1]
        dying = from_age_up(data.deaths[..., :-1] * half / carried) * carried
        scale = ratio(np.full(1, 2.5), data.exposure[..., :-1])
        self._closed = (dying + shifted(dying, 1, 0)) * scale
        self._carried = (carried + shifted(carried, 1, 1)) * scale

    def _reaching_open_age(self, e_open: Array) -> Array:
        growth = self.data.growth[..., -1] * e_open
        return self.data.deaths[..., -1] * (np.exp(growth) - growth**2 / 6)

    def ratios(self, e_open: Array) -> Array:
        """The population implied by later deaths over the population counted, by age."""
        return self._closed + self._carried * self._reaching_open_age(e_open)[..., None]

    def open_level(self, fitted: Array, west: ModelFamily, sex: Array, start: int) -> Array:
        """The West level that matches the adjusted mortality from `start` to 60, by iteration."""
        open_age = int(self.data.ages[-1])
        end = max(min(60, open_age), start + 5)
        rates = self.data.rates[..., start // 5 : end // 5]
        closed, carried = mean(self._closed, fitted), mean(self._carried, fitted)
        completeness = np.ones(1)
        for _ in range(6):
            qx = life_table.dying_from_rate(rates / completeness[..., None], 5, 2.5)
            level = west.level_of_dying(start, end, sex, 1 - (1 - qx).prod(axis=-1), nearest=True)
            e_open = west.expectancy(min(open_age, 100), sex, level)
            completeness = closed + carried * self._reaching_open_age(e_open)
        return level

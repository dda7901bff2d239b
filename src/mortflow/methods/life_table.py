"""Abridged life tables from death rates or from survivorship."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from mortflow.methods.arrays import (
    Array,
    Coefficients,
    cumulated,
    from_age_up,
    join,
    only,
    probability,
    ratio,
)

# Above this rate the linear formula can give a probability above one.
HIGH_RATE = 0.4


@dataclass(frozen=True)
class LifeTable:
    """Survivors and years lived, out of one person at the first age. The last group is open."""

    ages: Array
    lx: Array
    Lx: Array

    def _at(self, age: int) -> int:
        return int(np.searchsorted(self.ages, age))

    def expectancy(self, age: int) -> Array:
        at = self._at(age)
        return ratio(self.Lx[..., at:].sum(axis=-1), self.lx[..., at])

    def dying(self, start: int, end: int) -> Array:
        """The probability of dying between two of the table's ages."""
        return 1 - ratio(self.lx[..., self._at(end)], self.lx[..., self._at(start)])

    def columns(self, radix: float = 100_000) -> dict[str, Array]:
        lx, years = self.lx * radix, self.Lx * radix
        later = join(lx[..., 1:], np.zeros(1))
        dx, total = lx - later, from_age_up(years)
        widths = np.append(np.diff(self.ages), 0)
        return {
            "mx": ratio(dx, years),
            "qx": ratio(dx, lx),
            "ax": np.where(dx > 0, ratio(years - widths * later, dx), widths / 2),
            "lx": lx,
            "dx": dx,
            "Lx": years,
            "Tx": total,
            "ex": ratio(total, lx),
        }


def early_value(early: Coefficients, name: str, q0: Array) -> Array:
    """One of Coale and Demeny's quantities for ages under five, which vary with q(0)."""
    return early[name] + early[f"{name}_slope"] * np.maximum(0.1 - q0, 0)


def years_lived_by_dying(ages: Array, q0: Array, early: Coefficients) -> Array:
    """a(x) of the closed groups: Coale and Demeny's at 0 and 1-4, else half the width."""
    half = np.diff(ages) / 2
    if ages[:2].tolist() != [0, 1]:
        return half
    infant, child = (early_value(early, name, q0)[..., None] for name in ("a0", "a1"))
    return join(infant, child, half[2:])


def survivors(qx: Array) -> Array:
    return join(np.ones(1), cumulated(1 - qx, np.multiply))


def years_lived(ages: Array, lx: Array, ax: Array) -> Array:
    """L(x) of the closed groups."""
    return np.diff(ages) * lx[..., 1:] + ax * (lx[..., :-1] - lx[..., 1:])


def dying_from_rate(
    mx: Array, width: Array | float, ax: Array | float, high_rate: Array | float = HIGH_RATE
) -> Array:
    qx = width * mx / (1 + (width - ax) * mx)
    high = mx >= high_rate
    if not high.any():
        return qx
    steep = np.expm1(-width * mx, out=np.zeros_like(qx), where=high)
    return np.where(high, -steep, qx)


def rate_from_dying(qx: Array, age: Array, width: Array, q0: Array, early: Coefficients) -> Array:
    """The inverse of `dying_from_rate`, for groups of any width."""
    young = [(age == 0) & (width == 1), (age == 1) & (width == 4)]
    ax = np.select(young, [early_value(early, name, q0) for name in ("a0", "a1")], width / 2)
    return np.where(width > 5, -np.log1p(-qx) / width, qx / (width - (width - ax) * qx))


def trials(dying: Array, rates: Array, exposure: Array, widths: Array) -> Array:
    """The binomial sample that measures a probability of dying as well as these rates do."""
    variance = (widths**2 * rates / exposure).sum(axis=-1) / (widths * rates).sum(axis=-1) ** 2
    by_deaths = dying / ((1 - dying) * np.log1p(-dying) ** 2 * variance)
    return np.where(dying > 0, by_deaths, widths.sum() / (widths**2 / exposure).sum(axis=-1))


def infant_dying(m0: Array, early: Coefficients) -> Array:
    """q(0) from m(0), iterating because a(0) depends on q(0)."""
    q0 = m0
    for _ in range(6):
        q0 = dying_from_rate(m0, 1, early_value(early, "a0", q0))
    return q0


def from_rates(
    ages: Array,
    mx: Array,
    early: Coefficients,
    e_open: Array | None = None,
    high_rate: Array | float = HIGH_RATE,
) -> LifeTable:
    """A table from death rates. `e_open` closes it where the open group has no positive rate.

    From `high_rate` up, a group's hazard is taken as constant.
    """
    closed = mx[..., :-1]
    q0 = infant_dying(mx[..., 0], early) if ages[0] == 0 else np.zeros(())
    ax = years_lived_by_dying(ages, q0, early)
    lx = survivors(dying_from_rate(closed, np.diff(ages), ax, high_rate))
    years = years_lived(ages, lx, ax)
    high = closed >= high_rate
    if high.any():
        years = np.where(high, ratio(lx[..., :-1] - lx[..., 1:], closed), years)
    last = ratio(np.ones(()), mx[..., -1])
    if e_open is not None:
        last = np.where(np.isnan(last), e_open, last)
    return LifeTable(ages, lx, join(years, (lx[..., -1] * last)[..., None]))


def abridged_from_single_years(ages: Array, mx: Array, early: Coefficients) -> LifeTable:
    """The table at these ages, from rates for every year of age and then an open group."""
    closed = mx[..., :-1]
    infant = early_value(early, "a0", infant_dying(mx[..., 0], early))
    ax = join(infant[..., None], np.full(closed.shape[-1] - 1, 0.5))
    lx = survivors(dying_from_rate(closed, 1, ax, high_rate=1))
    years = join(lx[..., 1:] + ax * (lx[..., :-1] - lx[..., 1:]), lx[..., -1:] / mx[..., -1:])
    return LifeTable(ages, lx[..., ages], np.add.reduceat(years, ages, axis=-1))


def from_survivors(ages: Array, lx: Array, early: Coefficients) -> LifeTable:
    """A table from l(x), closed with the Gompertz curve through its last two rates."""
    lx = lx / lx[..., :1]
    years = years_lived(ages, lx, years_lived_by_dying(ages, 1 - lx[..., 1], early))
    rates = ratio(lx[..., -3:-1] - lx[..., -2:], years[..., -2:])
    slope = np.log(ratio(rates[..., 1], rates[..., 0])) / 5
    last = gompertz_expectancy(rates[..., 1] * np.exp(2.5 * slope), slope)
    return LifeTable(ages, lx, join(years, (lx[..., -1] * last)[..., None]))


@cache
def _gompertz_shortfall() -> tuple[Array, Array]:
    """z exp(z) E1(z) against ln z, integrated once so that a sweep only interpolates."""
    log_z, log_t = np.linspace(-12, 12, 1201), np.arange(-28, 4, 0.4)
    z, t = np.exp(log_z)[:, None], np.exp(log_t)
    return log_z, 0.4 * (t * np.exp(-t) * z / (z + t)).sum(axis=-1)


def gompertz_expectancy(hazard: Array, slope: Array) -> Array:
    """Life expectancy under a hazard that grows at `slope` a year (or stays, if it would fall)."""
    hazard = only(hazard, hazard > 0)
    return np.interp(np.log(hazard / np.maximum(slope, 1e-12)), *_gompertz_shortfall()) / hazard


def kannisto(ages: Array, mx: Array, open_age: int) -> tuple[Array, Array]:
    """The ages and rates to a later open age, along the last four closed groups' logistic curve.

    Kannisto (1992). The added rates are NaN unless the curve rises.
    """
    last, added = probability(mx[..., -5:-1]), np.arange(ages[-1], open_age + 1, 5)
    odds, offsets = np.log(last / (1 - last)), ages[-5:-1] - ages[-5:-1].mean()
    slope = (odds * offsets).sum(axis=-1, keepdims=True) / (offsets**2).sum()
    line = odds.mean(axis=-1, keepdims=True) + only(slope, slope > 0) * (added - ages[-5:-1].mean())
    return np.append(ages[:-1], added), join(mx[..., :-1], 1 / (1 + np.exp(-line)))

"""Figures read from the best life table, each with its gradient in the table's log hazards."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import BOTH, Array, from_age_up, join
from mortflow.methods.best_table import AGES, BIRTHS, LONGEST_LIFE
from mortflow.methods.life_table import LifeTable

# The World Health Organization's standard population for 2000-2025, in per cent, for ages 0-4 to
# 95-99 and 100 and over (Ahmad and others 2001, table 4).
WHO_STANDARD = np.array([
    8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52,
    0.91, 0.44, 0.15, 0.04, 0.005,
])  # fmt: skip
WHO_OPEN_AGE = 100
# The number of old people grows by about this much a year, so an open group is younger than the
# life table's own.
OLD_AGE_GROWTH = 0.02
# A count has no upper bound. Against one this high, its log odds are its log.
UNBOUNDED = 1e15


class Figures(NamedTuple):
    """Some figures for each region and date. The last axis of `value` lists them."""

    # For males, females and both.
    value: Array
    # For males and females, with the ages on a further axis.
    gradient: Array
    # How much of each sex's change shows in the figure for both.
    shares: Array
    # What each figure cannot exceed. Its limits are found on the log odds of its share of this.
    ceiling: Array

    def first(self, count: int) -> "Figures":
        value, shares, ceiling = (x[..., :count] for x in (self.value, self.shares, self.ceiling))
        return Figures(value, self.gradient[..., :count, :], shares, ceiling)

    def times(self, factor: Array) -> "Figures":
        """`factor` has the shape of `value`. With its inverse, the gradient is that of the log."""
        by_sex = factor[..., :BOTH, :]
        shares = self.shares * factor[..., BOTH:, :] / by_sex
        return Figures(self.value * factor, self.gradient * by_sex[..., None], shares, self.ceiling)


def joined(*lists: Figures) -> Figures:
    shares = [np.broadcast_to(figures.shares, figures.gradient.shape[:-1]) for figures in lists]
    return Figures(
        np.concatenate([figures.value for figures in lists], axis=-1),
        np.concatenate([figures.gradient for figures in lists], axis=-2),
        np.concatenate(shares, axis=-1),
        np.concatenate([figures.ceiling for figures in lists]),
    )


class Tables(NamedTuple):
    """The log hazards of males and females, and the life tables of the three sexes."""

    log_hazards: Array
    table: LifeTable

    @property
    def rates(self) -> Array:
        lx = self.table.lx
        return (lx - join(lx[..., 1:], np.zeros(1))) / self.table.Lx

    def probabilities(self, spans: Sequence[tuple[int, int]]) -> Figures:
        start, end = np.searchsorted(AGES, spans).T
        value = 1 - self.table.lx[..., end] / self.table.lx[..., start]
        inside = (np.arange(len(AGES)) >= start[:, None]) & (np.arange(len(AGES)) < end[:, None])
        gradient = np.exp(self.log_hazards)[..., None, :] * inside
        gradient *= 1 - value[..., :BOTH, :, None]
        return Figures(value, gradient, BIRTHS[:, None], np.ones(len(spans)))

    def expectancies(self, ages: Sequence[int]) -> Figures:
        places = np.searchsorted(AGES, ages)
        lx, years = self.table.lx[..., places], from_age_up(self.table.Lx)
        later = np.arange(len(AGES)) >= places[:, None]
        gradient = self.years_lost()[..., None, :] * later
        gradient /= -lx[..., :BOTH, :, None]
        shares = BIRTHS[:, None] * lx[..., :BOTH, :] / lx[..., BOTH:, :]
        return Figures(
            years[..., places] / lx, gradient, shares, np.full(len(places), LONGEST_LIFE)
        )

    def years_lost(self) -> Array:
        """The fall in the years lived by one birth, for a unit rise in each log hazard."""
        years = self.table.Lx[..., :BOTH, :]
        lost = np.exp(self.log_hazards) * (from_age_up(years) - years / 2)
        return join(lost[..., :-1], years[..., -1:])

    def deaths(self, people: Array, groups: Array) -> Figures:
        """In a year. `people` is by three sexes and AGES. `groups` says which ages to add up."""
        by_age = (people * self.rates)[..., None, :] * groups
        by_sex, both = by_age[..., :BOTH, :, :], by_age[..., BOTH:, :, :]
        shares = both.sum(axis=-1) / by_sex.sum(axis=(-3, -1))[..., None, :]
        return Figures(by_age.sum(axis=-1), by_sex, shares, np.full(groups.shape[-2], UNBOUNDED))

    def spread_over_ages(self, counts: Array, is_split: Array, open_age: Array) -> Array:
        """People on AGES, with an undivided 0-4 and the open group shared out as in the table."""
        years = self.table.Lx
        young = counts[..., :2].sum(axis=-1, keepdims=True) * years[..., :2]
        young = np.where(
            is_split[..., None], counts[..., :2], young / years[..., :2].sum(-1)[..., None]
        )
        counts, is_open = join(young, counts[..., 2:]), open_age[..., None] <= AGES
        old = years * np.exp(-OLD_AGE_GROWTH * AGES) * is_open
        old = old * (counts * is_open).sum(axis=-1, keepdims=True) / old.sum(axis=-1, keepdims=True)
        return np.where(is_open, old, counts)

    def standardised_rate(self) -> Figures:
        counts = np.zeros(len(AGES))
        counts[(AGES != 1) & (AGES <= WHO_OPEN_AGE)] = WHO_STANDARD / WHO_STANDARD.sum()
        counts = np.broadcast_to(counts, self.table.lx.shape)
        people = self.spread_over_ages(counts, np.zeros((), bool), np.array(WHO_OPEN_AGE))
        return self.deaths(people, np.ones((1, len(AGES))))


def arriaga(first: LifeTable, second: LifeTable) -> Array:
    """What each age group adds to the second table's e0 less the first's (Arriaga 1984)."""
    later = join(from_age_up(second.Lx)[..., 1:], np.zeros(1))
    next_first, next_second = (join(table.lx[..., 1:], np.ones(1)) for table in (first, second))
    direct = first.lx * (second.Lx / second.lx - first.Lx / first.lx)
    return direct + later * (first.lx / second.lx - next_first / next_second)


def survival_ratios(table: LifeTable) -> tuple[Array, Array]:
    """For a projection in steps of five years: of the births, and of each group from 0-4.

    The last is of the last closed group and the open one together.
    """
    years = join(table.Lx[..., :2].sum(axis=-1, keepdims=True), table.Lx[..., 2:])
    last = years[..., -1:] / years[..., -2:].sum(axis=-1, keepdims=True)
    return years[..., 0] / 5, join(years[..., 1:-1] / years[..., :-2], last)

"""Areas' life tables: their root's, times their departures. They are read as any best table is."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortflow.demography.best.fitted_tables import FittedTables, with_sum
from mortflow.demography.pooled.departures import Departures
from mortflow.methods import best_table
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, dot
from mortflow.methods.best_table import HIGHEST_HAZARD
from mortflow.methods.mortality_prior import Dates
from mortflow.methods.table_figures import Figures, Tables


@dataclass(frozen=True, kw_only=True)
class AreaTables(FittedTables):
    """The inherited fields are the root's. Each variance is the root's plus the departure's."""

    departures: Departures
    places: Array
    # The areas' log hazards less the root's, by area, date, sex and age.
    shift: Array

    @classmethod
    def under(
        cls, root: FittedTables, departures: Departures, places: Array, shift: Array
    ) -> "AreaTables":
        parts = root.model, root.posterior, root.ages, root.dates
        return cls(*parts, departures=departures, places=places, shift=shift[places])

    @cached_property
    def root(self) -> FittedTables:
        return FittedTables(self.model, self.posterior, self.ages, self.dates)

    def at(self, dates: Dates) -> "AreaTables":
        """At some of its own dates, which are the same for every area."""
        dates = dates.reshaped(slice(1))
        columns = np.abs(dates.years[0, :, None] - self.dates.years[0]).argmin(axis=-1)
        return replace(self, dates=dates, shift=self.shift[:, columns])

    @property
    def has_rates(self) -> Array:
        return self.departures.has_rates[self.places]

    @property
    def has_neonatal(self) -> Array:
        return np.zeros((len(self.places), BOTH), bool)

    @cached_property
    def departure(self) -> Array:
        return self.root.departure + self.shift

    @cached_property
    def tables(self) -> Tables:
        logs = np.minimum(self.root.tables.log_hazards + self.shift, np.log(HIGHEST_HAZARD))
        return Tables(logs, best_table.with_both(self.model.table(logs)))

    @cached_property
    def _effects(self) -> Array:
        return self.departures.shapes.at(self.dates.years[0]).effects

    def in_unknowns(self, figures: Figures) -> Array:
        """The figures' gradients in the true unknowns, by area, date, three sexes and figure."""
        return with_sum(figures.gradient @ self._effects, figures.shares)

    def variance_from(self, gradient: Array, covariance: Array) -> Array:
        """`covariance` is of every area's unknowns, and `gradient` is in them."""
        flat = gradient.reshape(len(gradient), -1, gradient.shape[-1])
        return dot(flat @ covariance[self.places], flat).reshape(gradient.shape[:-1])

    def rough_variance(self, figures: Figures) -> Array:
        """What single age groups add, for three sexes."""
        gradient, variance = figures.gradient, self.departures.rough_variance[self.places]
        by_sex = dot(gradient * gradient, variance[:, None, :, None])
        return np.concatenate([by_sex, (by_sex * figures.shares**2).sum(2, keepdims=True)], axis=2)

    def spread_of_the_root(self, figures: Figures) -> tuple[Array, Array]:
        variance, third = self.root.spread(_side_by_side(figures))
        return _by_area(variance, len(self.places)), _by_area(third, len(self.places))

    def spread(self, figures: Figures) -> tuple[Array, Array]:
        variance, third = self.spread_of_the_root(figures)
        own = self.variance_from(self.in_unknowns(figures), self.departures.covariance)
        return variance + own + self.rough_variance(figures), third

    def error_between_sexes(self, figures: Figures) -> Array:
        shared = _by_area(self.root.error_between_sexes(_side_by_side(figures)), len(self.places))
        gradient = self.in_unknowns(figures)
        own = self.variance_from(
            gradient[:, :, FEMALE] - gradient[:, :, MALE], self.departures.covariance
        )
        return np.sqrt(shared**2 + own + self.rough_variance(figures)[:, :, :BOTH].sum(axis=2))

    def error_since(self, figures: Figures, earlier: FittedTables, then: Figures) -> Array:
        assert isinstance(earlier, AreaTables)
        shared = self.root.error_since(_side_by_side(figures), earlier.root, _side_by_side(then))
        change = self.in_unknowns(figures) - earlier.in_unknowns(then)
        own = self.variance_from(change, self.departures.covariance)
        return np.sqrt(_by_area(shared, len(self.places)) ** 2 + own)


def _as_one_region(values: Array) -> Array:
    """With every area's figures in one list, so that the root's fit can take them all at once."""
    return np.moveaxis(values, 0, 2).reshape(1, *values.shape[1:3], -1, *values.shape[4:])


def _by_area(values: Array, areas: int) -> Array:
    """The reverse of `_as_one_region`, for a value of each figure."""
    return np.moveaxis(values.reshape(*values.shape[1:-1], areas, -1), -2, 0)


def _side_by_side(figures: Figures) -> Figures:
    shares = np.broadcast_to(figures.shares, figures.gradient.shape[:-1])
    return figures._replace(
        gradient=_as_one_region(figures.gradient), shares=_as_one_region(shares)
    )

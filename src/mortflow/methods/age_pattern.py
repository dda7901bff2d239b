"""A population's departure from the model pattern by age, as far as its data show one.

The departure is a Gaussian process in age and time, for each sex. As in TOPALS (de Beer 2012), the
model is the prior and the departure is smooth. But data with no error come back as they are.
Observations are by region, sex and observation; readings by region, date and sex.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mortflow.methods.arrays import (
    Array,
    add_to_diagonal,
    diagonal,
    dot,
    fading,
    mean,
    times,
    transposed,
)
from mortflow.methods.best_table import AGES, CHILD_AGES
from mortflow.methods.mortality_prior import matern

# Departures at two ages are alike over about this many years of age, and at two dates over about
# this many years.
AGE_YEARS, TIME_YEARS = 20, 30
# The share of a departure's standard deviation that belongs to its age group alone.
ROUGHNESS = 0.2
# A departure estimated under the usual prior is drawn towards none, so its square understates the
# true one by about this factor. The prior's variance is widened to that, but by at most so much.
WIDENING, MOST_WIDENING = 2, 16
_JUDGED_AGES = (AGES >= 5) & (AGES < 70)


def smooth_in_age(first: Array, second: Array) -> Array:
    return matern(first[..., :, None], second[..., None, :], AGE_YEARS)


def prior_covariance(sd: Array) -> Array:
    """By sex and two ages. The two groups under five depart on their own."""
    smooth = (1 - ROUGHNESS**2) * smooth_in_age(AGES, AGES) * np.outer(~CHILD_AGES, ~CHILD_AGES)
    np.fill_diagonal(smooth, 1)
    return sd[:, :, None] * smooth * sd[:, None, :]


def widened(prior: Array, departure: Array, has_data: Array) -> Array:
    """The prior for each region and sex, wider where its data show it to be unlike the model.

    `departure` is the last estimate, and `has_data` is by region, sex and date.
    """
    squares = (departure**2 / diagonal(prior))[..., _JUDGED_AGES].mean(axis=-1).swapaxes(1, 2)
    factor = np.nan_to_num(mean(squares, has_data))
    return prior * np.clip(WIDENING * factor, 1, MOST_WIDENING)[..., None, None]


def _lasting(first: Array, second: Array) -> Array:
    return fading(first / TIME_YEARS, second / TIME_YEARS)


@dataclass(frozen=True)
class Pattern:
    """The posterior of the departure, but for the observations' values."""

    prior: Array
    years: Array
    # Each observation's covariance with the departure at its own date.
    with_departure: Array
    # The observations' covariance with each other, errors and all.
    of_observations: Array

    @classmethod
    def of(cls, prior: Array, years: Array, gradient: Array, errors: Array) -> "Pattern":
        """`gradient` is of each observation in the departure, and is 0 for padding."""
        with_departure = gradient @ prior
        covariance = with_departure @ transposed(gradient)
        covariance *= _lasting(years[..., :, None], years[..., None, :])
        covariance = add_to_diagonal(covariance + errors, np.abs(gradient).sum(axis=-1) == 0)
        return cls(prior, years, with_departure, covariance)

    @cached_property
    def inverse(self) -> Array:
        return np.linalg.inv(self.of_observations)

    def _reach(self, years: Array) -> Array:
        """By region, sex, date and observation."""
        return _lasting(years[:, None, :, None], self.years[:, :, None, :])

    def departure(self, residual: Array, years: Array) -> Array:
        """What these residuals of the observations imply at these dates."""
        return self._pulled(times(self.inverse, residual)[..., None], years)

    def trial_departure(self, residual: Array, years: Array) -> Array:
        """The same in a third of the time, for a pattern of which nothing more will be asked."""
        return self._pulled(np.linalg.solve(self.of_observations, residual[..., None]), years)

    def _pulled(self, pull: Array, years: Array) -> Array:
        return (self._reach(years) @ (pull * self.with_departure)).swapaxes(1, 2)

    def covariance(self, first: tuple[Array, Array], second: tuple[Array, Array]) -> Array:
        """Of pairs of figures. Each side is its dates, and its gradients in the departure.

        Gradients are by region, date, sex, figure and age.
        """
        figures, ages = first[1].shape[-2:]
        if figures > ages:
            return dot(first[1] @ self._between_ages(first[0], second[0]), second[1])
        gradients = first[1].swapaxes(1, 2), second[1].swapaxes(1, 2)
        by_figure = gradients[0].shape[:-1]
        flat = [gradient.reshape(*by_figure[:2], -1, gradient.shape[-1]) for gradient in gradients]
        prior = dot(flat[0] @ self.prior, flat[1]).reshape(by_figure)
        prior *= _lasting(first[0], second[0])[:, None, :, None]

        def with_observations(gradient: Array, years: Array) -> Array:
            same_date = (gradient @ transposed(self.with_departure)).reshape(*by_figure, -1)
            same_date *= self._reach(years)[..., None, :]
            return same_date.reshape(*gradient.shape[:-1], -1)

        left = with_observations(flat[0], first[0])
        right = left if first is second else with_observations(flat[1], second[0])
        explained = dot(left @ self.inverse, right).reshape(by_figure)
        return (prior - explained).swapaxes(1, 2)

    def _between_ages(self, first: Array, second: Array) -> Array:
        """The departure's own covariance, by region, pair of dates, sex and two ages."""
        left, right = (
            self._reach(years)[..., None] * self.with_departure[:, :, None]
            for years in (first, second)
        )
        prior = self.prior[..., None, :, :] * _lasting(first, second)[:, None, :, None, None]
        return (prior - transposed(left) @ self.inverse[:, :, None] @ right).swapaxes(1, 2)

"""The best life tables at some dates, and the 95% limits of anything read from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mortflow.demography.best.age_fit import AgeFit
from mortflow.methods import best_table, mixtures, neonatal
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, dot, expit, log_odds, times
from mortflow.methods.best_table import HALF_WIDTH, SEX_SHARES, Model
from mortflow.methods.mortality_prior import SERIES, Dates
from mortflow.methods.synthesis import Curve, Posterior
from mortflow.methods.table_figures import Figures, Tables

# The two sexes' departures by age are fitted apart. Where the data leave them open, they are taken
# to have this correlation. Assumed.
SEXES_ALIKE = 0.7
# Neonatal deaths are never taken as more than this share of the infants'.
MOST_NEONATAL = 0.95
# By sex: the places among SERIES of its 5q0 and its 45q15.
_OWN_SERIES = np.stack([np.eye(len(SERIES))[sex::BOTH] for sex in (MALE, FEMALE)])
FEMALES_LESS_MALES = np.array([-1.0, 1.0])[:, None]


@dataclass(frozen=True)
class FittedTables:
    """Arrays are by region, date and sex."""

    model: Model
    posterior: Posterior
    ages: AgeFit
    dates: Dates
    # The curve that the ages were fitted to, if it is not `posterior`.
    fitted_to: Posterior | None = None

    def at(self, dates: Dates) -> "FittedTables":
        return FittedTables(self.model, self.posterior, self.ages, dates, self.fitted_to)

    @property
    def has_rates(self) -> Array:
        """By region and sex: whether there are deaths by age."""
        return self.ages.has_rates

    @property
    def has_neonatal(self) -> Array:
        return self.ages.has_neonatal

    @cached_property
    def curve(self) -> Curve:
        return self.posterior.at(self.dates)

    @cached_property
    def _departure_slopes(self) -> Array:
        """If the curve were higher, the same data would imply a lower departure."""
        slopes = np.moveaxis(self.ages.residual_slopes, -1, 0)
        return np.stack([self.ages.pattern.departure(x, self.dates.years) for x in slopes], axis=-1)

    @cached_property
    def departure(self) -> Array:
        departure = self.ages.pattern.departure(self.ages.residual, self.dates.years)
        if self.fitted_to is None:
            return departure
        change = self.curve.median() - self.fitted_to.at(self.dates).median()
        by_sex = change.reshape(*change.shape[:-1], 2, BOTH).swapaxes(-1, -2)
        return departure + times(self._departure_slopes, by_sex)

    @cached_property
    def tables(self) -> Tables:
        logs = self.model.log_hazards(self.curve.median(), self.dates.hiv, self.departure)
        return Tables(logs, best_table.with_both(self.model.table(logs)))

    @cached_property
    def _slopes(self) -> Array:
        median, logs = self.curve.median(), self.tables.log_hazards
        return self.model.slopes(median, self.dates.hiv, self.departure, logs)

    def _gradients(self, figures: Figures) -> tuple[Array, Array]:
        """Of each sex's figures: in the four series, and in its departure."""
        in_departure = best_table.through_scaling(figures.gradient, self.tables.log_hazards)
        in_curve = figures.gradient @ self._slopes + in_departure @ self._departure_slopes
        return in_curve @ _OWN_SERIES, in_departure

    def _departure_variance(self, gradient: Array) -> Array:
        side = self.dates.years, gradient
        return np.maximum(self.ages.pattern.covariance(side, side), 0)

    def _summed(self, variance: Array, gradient: Array, weights: Array) -> Array:
        """The variance of a weighted sum of the two sexes' figures, from their departures."""
        prior = dot(gradient @ self.ages.pattern.prior[:, None], gradient)
        left_open = np.sqrt(np.nan_to_num(np.minimum(variance / prior, 1)).prod(axis=-2))
        errors = weights * np.sqrt(variance)
        return (errors**2).sum(axis=-2) + 2 * SEXES_ALIKE * left_open * errors.prod(axis=-2)

    def _of_curve(self, in_series: Array) -> tuple[Array, Array]:
        flat = in_series.reshape(*in_series.shape[:2], -1, len(SERIES))
        variance, third = self.curve.spread(flat)
        return variance.reshape(in_series.shape[:-1]), third.reshape(in_series.shape[:-1])

    def spread(self, figures: Figures) -> tuple[Array, Array]:
        """The variance and third moment of the figures, for three sexes."""
        in_series, in_departure = self._gradients(figures)
        variance, third = self._of_curve(with_sum(in_series, figures.shares))
        by_sex = self._departure_variance(in_departure)
        variance[..., :BOTH, :] += by_sex
        variance[..., BOTH, :] += self._summed(by_sex, in_departure, figures.shares)
        return variance, third

    def limits(
        self, figures: Figures, further_variance: Array | float = 0.0
    ) -> tuple[Array, Array]:
        variance, third = self.spread(figures)
        variance, share = variance + further_variance, figures.value / figures.ceiling
        sd, skewness = np.sqrt(variance) / (figures.value * (1 - share)), third / variance**1.5
        lower, upper = (
            figures.ceiling
            * expit(log_odds(share) + mixtures.distance_from_median(sd, skewness, z))
            for z in (-HALF_WIDTH, HALF_WIDTH)
        )
        return lower, upper

    def error_between_sexes(self, figures: Figures) -> Array:
        """The standard error of the females' figures less the males'."""
        in_series, in_departure = self._gradients(figures)
        variance = self._of_curve(in_series[:, :, FEMALE] - in_series[:, :, MALE])[0]
        by_sex = self._departure_variance(in_departure)
        return np.sqrt(variance + self._summed(by_sex, in_departure, FEMALES_LESS_MALES))

    def error_since(self, figures: Figures, earlier: "FittedTables", then: Figures) -> Array:
        """The standard error of the change from the `earlier` tables' figures, for three sexes."""
        (series_now, now), (series_then, before) = (
            self._gradients(figures),
            earlier._gradients(then),
        )
        series_now, series_then = (
            with_sum(series_now, figures.shares),
            with_sum(series_then, then.shares),
        )
        between = self.posterior.between(self.curve, earlier.curve)[:, :, None]
        shared = dot(series_now @ between, series_then)
        variance = self._of_curve(series_now)[0] + earlier._of_curve(series_then)[0] - 2 * shared

        shared = self.ages.pattern.covariance(
            (self.dates.years, now), (earlier.dates.years, before)
        )
        by_sex = self._departure_variance(now) + earlier._departure_variance(before) - 2 * shared
        by_sex = np.maximum(by_sex, 0)
        variance[..., :BOTH, :] += by_sex
        variance[..., BOTH, :] += self._summed(by_sex, now, figures.shares)
        return np.sqrt(np.maximum(variance, 0))

    def neonatal(self) -> tuple[Figures, Array]:
        """Neonatal mortality, and its variance from the share of neonatal deaths."""
        return self.neonatal_in(self.tables)

    def neonatal_in(self, tables: Tables) -> tuple[Figures, Array]:
        """The same in other tables, with this fit's departure from the usual share."""
        pattern, years = self.ages.neonatal, self.dates.years
        infant, child = (tables.probabilities([(0, end)]) for end in (1, 5))
        q5 = child.value[..., :BOTH, :]
        odds = log_odds(neonatal.usual_share(q5)) + pattern.departure(
            self.ages.neonatal_residual, years
        )
        q1 = infant.value[..., :BOTH, :]
        # With no data on the first month, it keeps its usual share of the infants' deaths.
        against_usual = q1 / self.model.usual_infant_dying(q5[..., 0])[..., None]
        factor = np.where(self.ages.has_neonatal[:, None, :, None], 1, against_usual)
        share = np.minimum(expit(odds) * factor, MOST_NEONATAL * q1 / q5)
        value = SEX_SHARES @ (share * q5)
        gradient = child.gradient * (share * neonatal.elasticity(q5))[..., None]
        side = years, (q5 * share * (1 - share))[..., None]
        error = SEX_SHARES @ np.sqrt(np.maximum(pattern.covariance(side, side), 0))
        return child._replace(value=value, gradient=gradient), error**2


def with_sum(by_sex: Array, shares: Array) -> Array:
    """With the gradient of the figure for both sexes as a third."""
    both = np.einsum("...sfk,...sf->...fk", by_sex, shares)
    return np.concatenate([by_sex, both[:, :, None]], axis=2)

"""Fits a group of regions' departures from the model pattern by age."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mortflow.demography.best.age_points import Kind
from mortflow.demography.best.region_groups import Group, distinct, places_by_region
from mortflow.methods import age_pattern, best_table, neonatal
from mortflow.methods.age_pattern import Pattern
from mortflow.methods.arrays import BOTH, Array, add_to_diagonal, dot, log_odds, times, transposed
from mortflow.methods.best_table import ADULT_AGES, AGES, Model
from mortflow.methods.mortality_prior import Dates
from mortflow.methods.synthesis import NEIGHBOUR_DEATHS, Posterior
from mortflow.methods.table_figures import OLD_AGE_GROWTH, Tables

# The table is not linear in the departure, so the fit is repeated from the last one's table.
# Figures that must come back exactly need more passes. An e0 needs the most, and overshoots unless
# each is of at most so much in a log hazard.
PASSES, PASSES_IF_GIVEN, PASSES_FOR_E0, LONGEST_STEP = 2, 4, 7, 1.5
# How far an inquiry's adult rates may stand from the curve's 45q15, by the formulas alone.
ADULT_MISMATCH = 0.02
# In an open group, the dying are older than the living by about this share of its life expectancy.
# So growth lowers its rate. The correction is as uncertain as it is large.
AGE_OF_THE_DYING = 0.3
# The spread of the log odds of an under-five death being neonatal, round the usual ones. Assumed.
NEONATAL_SD = 0.3
# Deaths have collapsed where they are under this share of the model's, at the inquiry's own level.
# Real populations' rates are never so far below it.
# Beyond this factor, they are far from the table's.
COLLAPSED, FAR = 0.2, 2
# Either must be this many Poisson standard errors beyond its limit.
BEYOND_CHANCE = 3
# A collapsed rate says nothing of the true one, unless the study vouches for it.
ERROR_IF_COLLAPSED = 10.0


class Observed:
    """A group's observations: `observed[column]` is by region, sex and observation."""

    def __init__(self, table: dict[str, Array], codes: Array, wanted: Array) -> None:
        series = (BOTH * codes[:, None] + np.arange(BOTH)).ravel()
        of_series = BOTH * table["region_code"] + table["of_sex"]
        self._group = Group(
            table, series, places_by_region(series, of_series, np.flatnonzero(wanted))
        )
        self.shape = (len(codes), BOTH, self._group.places.shape[-1])
        self.used, self.places = (
            x.reshape(self.shape) for x in (self._group.used, self._group.places)
        )

    def __getitem__(self, column: str) -> Array:
        return self._group[column].reshape(self.shape)


class AgeFit(NamedTuple):
    pattern: Pattern
    residual: Array
    # How the residuals change with the log odds of 5q0 and of 45q15, on a last axis.
    residual_slopes: Array
    neonatal: Pattern
    neonatal_residual: Array
    # By region and sex.
    has_neonatal: Array
    has_rates: Array
    # The observations, with whether each has collapsed or is far from the table.
    verdicts: pd.DataFrame


def fit(
    table: dict[str, Array], group: Group, posterior: Posterior, model: Model, levels: pd.DataFrame
) -> AgeFit:
    """`table` has the observations, and `levels` the verdicts on the group's points."""
    observed = Observed(table, group.codes, table["kind"] != Kind.NEONATAL_SHARE)
    dates, when = _dates(observed)
    curve, prior = posterior.at(dates).median(), age_pattern.prior_covariance(model.pattern["sd"])
    correction, level_error = (
        np.nan_to_num(levels[name].reindex(observed["point"].ravel()).to_numpy()).reshape(
            observed.shape
        )
        for name in ("correction", "reporting_error")
    )

    is_date = ((when[..., None] == np.arange(curve.shape[1])) & observed.used[..., None]).any(
        axis=2
    )
    departure = np.zeros((*curve.shape[:-1], BOTH, len(AGES)))
    passes = PASSES_IF_GIVEN if group["is_given"].any() else PASSES
    passes = PASSES_FOR_E0 if group["beside_e0"].any() else passes
    for number in range(passes):
        logs = model.log_hazards(curve, dates.hiv, departure)
        expected, gradient = _expected(
            observed, when, Tables(logs, best_table.with_both(model.table(logs)))
        )
        if number == 0:
            values, errors, collapsed = _values(observed, expected, level_error)
            values += correction * (observed["kind"] <= Kind.OPEN_RATE)
        in_departure = best_table.through_scaling(gradient[..., None, :], _at(logs, when))
        in_departure = in_departure[..., 0, :]
        residual = (values - expected + dot(in_departure, _at(departure, when))) * observed.used
        pattern = Pattern.of(
            age_pattern.widened(prior, departure, is_date), observed["years"], in_departure, errors
        )
        if number + 1 < passes:
            step = pattern.trial_departure(residual, dates.years) - departure
            departure += np.clip(step, -LONGEST_STEP, LONGEST_STEP)

    slopes = _at(model.slopes(curve, dates.hiv, 0.0, model.log_hazards(curve, dates.hiv)), when)
    far = _beyond(observed, np.exp(expected - correction) * FAR) > BEYOND_CHANCE
    far |= _beyond(observed, np.exp(expected - correction) / FAR) < -BEYOND_CHANCE
    verdicts = pd.DataFrame(
        {"collapsed": collapsed[observed.used], "far": (far & ~collapsed)[observed.used]},
        observed.places[observed.used],
    )
    has_rates = (
        observed.used & (observed["kind"] <= Kind.OPEN_RATE) & (AGES[observed["place"]] >= 60)
    ).any(axis=-1)
    residual_slopes = -times(transposed(slopes), gradient)
    return AgeFit(pattern, residual, residual_slopes, *_neonatal(table, group), has_rates, verdicts)


def _dates(observed: Observed) -> tuple[Dates, Array]:
    """Each region's distinct dates, and the place among them of each observation."""
    regions = observed.shape[0]
    years = np.where(observed.used, observed["years"], np.nan).reshape(regions, -1)
    # With the latest round's, so that every region has one.
    years = np.nan_to_num(distinct(np.column_stack([years, np.zeros(regions)])))
    is_then = (observed["years"][..., None] == years[:, None, None, :]) & observed.used[..., None]
    calendar, hiv = (
        np.fmax.reduce(
            np.where(is_then, observed[name][..., None], np.nan), axis=(1, 2), initial=np.nan
        )
        for name in ("calendar", "hiv")
    )
    return Dates(years, calendar, np.nan_to_num(hiv)), is_then.argmax(axis=-1)


def _at(values: Array, when: Array, sex: Array | None = None) -> Array:
    """From an array by region, date and sex, the rows of each observation."""
    region, of_sex = np.arange(len(when))[:, None, None], np.arange(BOTH)[:, None]
    return values[region, when, of_sex if sex is None else sex]


def _expected(observed: Observed, when: Array, tables: Tables) -> tuple[Array, Array]:
    """What the tables give for each observation, and its gradient in the log hazards."""
    kind, place, sex = observed["kind"], observed["place"], observed["sex_code"]
    lx, years = (_at(x, when, sex) for x in (tables.table.lx, tables.table.Lx))
    hazards, lost = np.exp(_at(tables.log_hazards, when)), _at(tables.years_lost(), when)
    is_age, from_age = (
        np.arange(len(AGES)) == place[..., None],
        np.arange(len(AGES)) >= place[..., None],
    )
    alive, alive_after = dot(lx, is_age), dot(lx[..., 1:], is_age[..., :-1])
    lived, lived_after = dot(years, is_age), dot(years, from_age)
    at_1, at_5, at_15, at_50, at_60 = np.moveaxis(
        lx[..., np.searchsorted(AGES, [1, 5, 15, 50, 60])], -1, 0
    )
    young, adult = hazards * (ADULT_AGES & (AGES < 50)), hazards * ADULT_AGES

    # A population's open group is growing. That of given rates is the life table's own.
    growth = (
        AGE_OF_THE_DYING * OLD_AGE_GROWTH * lived_after / alive * np.isfinite(observed["exposure"])
    )
    functions = {
        Kind.RATE: lambda: (np.log((alive - alive_after) / lived), is_age),
        Kind.HAZARD: lambda: (np.log(np.log(alive / alive_after)), is_age),
        Kind.OPEN_RATE: lambda: (
            np.log(alive / lived_after) - growth,
            lost * from_age / dot(_at(tables.table.Lx, when), from_age)[..., None],
        ),
        Kind.YOUNG_ADULTS: lambda: (
            np.log(np.log(at_15 / at_50) / np.log(at_15 / at_60)),
            young / young.sum(-1, keepdims=True) - adult / adult.sum(-1, keepdims=True),
        ),
        Kind.INFANT_SHARE: lambda: (
            log_odds((1 - at_1) / (1 - at_5)),
            1.0 * (AGES == 0) - (AGES == 1),
        ),
        Kind.EXPECTANCY: lambda: (years.sum(axis=-1), -lost),
    }
    expected, gradient = np.zeros(kind.shape), np.zeros(lx.shape)
    for name, function in functions.items():
        if (of_kind := observed.used & (kind == name)).any():
            values, slopes = function()
            expected[of_kind] = values[of_kind]
            gradient[of_kind] = np.broadcast_to(slopes, gradient.shape)[of_kind]
    return expected, gradient


def _beyond(observed: Observed, rate: Array) -> Array:
    """By how many Poisson standard errors each counted rate is above this one; else 0."""
    counted = observed.used & (observed["kind"] == Kind.RATE) & np.isfinite(observed["exposure"])
    return np.where(
        counted, 2 * np.sqrt(observed["exposure"]) * (np.sqrt(observed["rate"]) - np.sqrt(rate)), 0
    )


def _values(observed: Observed, expected: Array, level_error: Array) -> tuple[Array, Array, Array]:
    """The observations on their scales, the covariance of their errors, and which have collapsed.

    A rate's likelihood is expanded round a value drawn towards the model's, so that a zero counts.
    """
    is_rate = observed.used & (observed["kind"] <= Kind.OPEN_RATE)
    counted = is_rate & np.isfinite(observed["exposure"])
    same_inquiry = observed["point"][..., :, None] == observed["point"][..., None, :]
    same_inquiry &= is_rate[..., :, None] & is_rate[..., None, :]
    rate, exposure = observed["rate"], np.where(counted, observed["exposure"], 0)
    model_rate = np.exp(expected * is_rate)
    deaths, model_deaths = (times(1.0 * same_inquiry, x * exposure) for x in (rate, model_rate))
    usual = model_rate * (deaths + NEIGHBOUR_DEATHS) / (model_deaths + NEIGHBOUR_DEATHS)
    centre = (rate * exposure + NEIGHBOUR_DEATHS) / (exposure + NEIGHBOUR_DEATHS / usual)
    centre = np.where(counted, centre, rate)
    values = np.where(
        is_rate, np.log(centre) + rate / centre - 1, np.nan_to_num(observed["observed"])
    )

    collapsed = _beyond(observed, COLLAPSED * usual) < -BEYOND_CHANCE / 2
    collapsed &= _beyond(observed, usual) < -2 * BEYOND_CHANCE
    open_group = counted & (observed["kind"] == Kind.OPEN_RATE)
    own = (
        observed["own"] ** 2 + observed["variance"] + np.where(counted, 1 / (exposure * centre), 0)
    )
    own += open_group * (AGE_OF_THE_DYING * OLD_AGE_GROWTH / model_rate) ** 2
    own += collapsed * (observed["smooth"] > 0) * ERROR_IF_COLLAPSED**2

    def outer(errors: Array) -> Array:
        return errors[..., :, None] * errors[..., None, :]

    shared = outer(level_error) + outer(ADULT_MISMATCH * ADULT_AGES[observed["place"]])
    smooth = age_pattern.smooth_in_age(AGES, AGES)[
        observed["place"][..., :, None], observed["place"][..., None, :]
    ]
    shared += (outer(observed["smooth"]) + outer(observed["old"])) * smooth
    return values, add_to_diagonal(shared * same_inquiry, own), collapsed


def _neonatal(table: dict[str, Array], group: Group) -> tuple[Pattern, Array, Array]:
    """The departure from the usual share of neonatal deaths, as a pattern with one age."""
    observed = Observed(table, group.codes, table["kind"] == Kind.NEONATAL_SHARE)
    usual = log_odds(neonatal.usual_share(group.table["value"][observed["point"]]))
    errors = add_to_diagonal(
        np.zeros((*observed.shape, observed.shape[-1])), observed["own"] ** 2 + observed["variance"]
    )
    prior = np.full((BOTH, 1, 1), NEONATAL_SD**2)
    pattern = Pattern.of(prior, observed["years"], 1.0 * observed.used[..., None], errors)
    return (
        pattern,
        np.where(observed.used, observed["observed"] - usual, 0),
        observed.used.sum(axis=-1) > 0,
    )

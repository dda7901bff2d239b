"""Fits the curve to a group of regions' points."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mortflow.demography.best import departures, inquiries, point_errors, variants
from mortflow.demography.best.departures import Possible
from mortflow.demography.best.evidence import any_in, count_in, group_numbers
from mortflow.demography.best.region_groups import Group
from mortflow.engine import frames
from mortflow.engine.frames import having
from mortflow.methods import synthesis
from mortflow.methods.arrays import (
    BOTH,
    Array,
    Coefficients,
    expit,
    log_odds,
    mean,
    times,
    transposed,
)
from mortflow.methods.best_table import SEX_SHARES, Model
from mortflow.methods.mortality_prior import PART_IN_SERIES, Prior
from mortflow.methods.synthesis import Points, Posterior
from mortflow.methods.table_figures import Tables

# With fewer points of one series than this, none can be told to be the odd one out.
FEWEST_FOR_OUTLIERS = 3
# Life expectancy is not linear in the curve, so the fit is repeated from the last one's curve.
# So many passes, each of at most so much in log odds, reach any country's from the prior's.
EXPECTANCY_PASSES, LONGEST_STEP = 7, 1.0
# So it is where all the points of a series have fewer deaths than this, and so skewed log odds.
FEW_DEATHS, FEW_DEATHS_PASSES = 20, 4
# The spread in years of real populations' e0 round the model's, at the same 5q0 and 45q15.
MODEL_EXPECTANCY_ERROR = 1.2
# A point on adults says about this much of the level of child mortality, beside one on children.
WEIGHT_OF_ADULTS = 0.1
# A register is believed while the chance that it misses deaths is under the first of these. It is
# believed ever less up to the second, so that no small change in the data makes the estimate jump.
PROBABLY_COMPLETE = (0.4, 0.6)


class Fit(NamedTuple):
    possible: Possible
    best: Posterior
    # With the same errors, and no bias removed.
    uncorrected: Posterior
    # The variance of each point's own error and sampling error.
    noise: Array


def prepared(points: pd.DataFrame, fitted: Array, complete: bool) -> pd.DataFrame:
    """Add the numeric columns that a group's fit reads."""
    reported = having(points, {"variant": "observed"})
    trusted = having(points, {"variant": variants.GIVEN}) | (reported & complete)
    unit = pd.Series(inquiries.units(points))
    measure = group_numbers(points, "region", "indicator")
    units_in_measure = unit.where(fitted).groupby(measure).transform("nunique")
    by_measure = (2 * unit + (points.indicator == "45q15")).where(fitted)
    # The corrections of one table of deaths share its sampling error.
    corrected = fitted & having(points, {"variant": variants.CORRECTED})
    sharing = count_in(group_numbers(points, "region", "round", "sex"), corrected)
    series = group_numbers(points, "region", "indicator", "sex")
    of_one_year = (points.refers_to == points.date) & (reported | trusted)
    points = points.assign(
        sex_code=frames.sex_codes(points.sex),
        is_adult=points.indicator == "45q15",
        is_expectancy=points.indicator == "e0",
        is_indirect=points.age.notna(),
        of_birth_history=points.method == "birth_history",
        calendar=np.floor(points.refers_to).where(of_one_year),
        series=series,
        unit=unit,
        # A trusted source's shared error widens the interval, but never moves the curve off it.
        by_source=points.by_source.mask(trusted, 0),
        unweighted_error=points.by_source.where(trusted, 0),
        is_deaths=reported,
        beside_e0=any_in(points, having(points, {"left_out": "", "indicator": "e0"}), "region"),
        is_few=count_in(series, (points.value * points.trials).where(fitted, 0)) < FEW_DEATHS,
        is_given=having(points, {"variant": variants.GIVEN}),
        failure_number=by_measure.groupby(points.region_code).rank("dense").fillna(1).astype(int)
        - 1,
        has_rival=(units_in_measure > 1) & ~trusted,
        may_be_outlier=(count_in(series, fitted) >= FEWEST_FOR_OUTLIERS) & ~of_one_year,
        shared_trials=points.trials / np.where(corrected, sharing, 1),
    )
    return _with_registers_believed(points, fitted)


def _with_registers_believed(points: pd.DataFrame, fitted: Array) -> pd.DataFrame:
    """A register that is probably complete is taken as it is, unless other evidence can check it.

    Its errors then widen the interval, but the prior cannot move the curve off it.
    """
    registered = points.from_register & points.may_be_incomplete
    if not (registered := registered & ~any_in(points, points.has_rival & fitted, "region")).any():
        return points.assign(believed=0.0)
    incomplete = (points.household + points.failure).where(registered & points.is_adult)
    incomplete = incomplete.groupby(points.region_code).transform("max").fillna(1)
    believed = np.interp(incomplete, PROBABLY_COMPLETE, (1, 0)) * registered
    errors = ["bias_error", "by_source", "by_inquiry", "by_sex", "tilt"]
    variance = (points[errors] ** 2).sum(axis=1)
    variance += points.failure * (points.shortfall**2 + points.shortfall_error**2)
    return points.assign(
        **{name: points[name] * (1 - believed) for name in (*errors, "bias", "failure")},
        believed=believed,
        unweighted_error=points.unweighted_error + believed * np.sqrt(variance),
    )


def fit(
    group: Group,
    shared_errors: list[tuple[Array, Array]],
    prior_table: Coefficients,
    model: Model,
    crises: list[list[int]],
    corrections: bool,
) -> Fit:
    prior = Prior(prior_table, _rough_level(group, prior_table))
    value, trials = _proportions(group)
    same_series = group["series"][:, :, None] == group["series"][:, None, :]
    guess = synthesis.first_guess(value, trials, group["years"], same_series)
    curve = prior.mean(group.dates_of_points)
    has_expectancy = group["is_expectancy"].any()
    passes = (
        EXPECTANCY_PASSES if has_expectancy else FEW_DEATHS_PASSES if group["is_few"].any() else 1
    )
    for _ in range(passes):
        working, sampling = synthesis.observed_log_odds(value, trials, guess)
        points, noise = _points(group, shared_errors, prior, working, sampling)
        if has_expectancy:
            points = _with_expectancies(group, points, model, curve)
        possible = departures.possible(group, points.weights, crises)
        solution = synthesis.solve(prior, points, possible.departures)
        best = solution.posterior(points.bias, possible.departures.prior)

        # The next pass starts from what this one makes of each point, and of the curve.
        guess = expit(_towards(log_odds(guess), working - sampling * best.pull))
        if has_expectancy:
            curve = _towards(curve, best.at(points.dates).mean)
            prior = Prior(prior_table, mean(curve[..., :BOTH].mean(axis=-1), group.used))
    uncorrected = solution.posterior(0, departures.without_bias(possible))
    return Fit(possible, best if corrections else uncorrected, uncorrected, noise)


def _towards(start: Array, end: Array) -> Array:
    return start + np.clip(end - start, -LONGEST_STEP, LONGEST_STEP)


def _proportions(group: Group) -> tuple[Array, Array]:
    """Each point's value and trials. Padding and points of e0 get ones that do no harm."""
    is_probability = group.used & ~group["is_expectancy"]
    return np.where(is_probability, group["value"], 0.5), np.where(
        is_probability, group["shared_trials"], np.inf
    )


def _rough_level(group: Group, prior_table: Coefficients) -> Array:
    """The log odds of each region's 5q0, as its points' levels imply before any fitting."""
    level, adult = log_odds(group["level"]) - group["bias"], group["is_adult"]
    from_adults = (level - prior_table["mean"][departures.ADULT]) / prior_table["tie"][
        departures.ADULT
    ]
    weights = np.where(adult, WEIGHT_OF_ADULTS, 1) * (group.used & ~group["is_expectancy"])
    rough = mean(np.where(adult, from_adults, level), weights)
    return np.nan_to_num(rough, nan=prior_table["mean"][departures.CHILD])


def _points(
    group: Group,
    shared_errors: list[tuple[Array, Array]],
    prior: Prior,
    observed: Array,
    sampling: Array,
) -> tuple[Points, Array]:
    """Also returns their `noise`."""
    dates, sex, expectancy = group.dates_of_points, group["sex_code"], group["is_expectancy"]
    is_probability = group.used & ~expectancy
    measure = np.stack([~group["is_adult"], group["is_adult"]], axis=-1) * is_probability[..., None]
    weights = (measure[..., :, None] * SEX_SHARES[sex][..., None, :]).reshape(*sex.shape, -1)

    if (both := is_probability & (sex == BOTH)).any():
        gap = _usual_gap(prior, group, weights, observed)
        # The log odds of both sexes together lie a little above the mean of theirs.
        observed = observed - np.where(both, (1 - 2 * group["value"]) * gap**2 / 8, 0)

    # A given e0 is in years, and its `trials` are the inverse of its variance. The model life
    # table's own error stands between it and the curve.
    sampling = np.where(expectancy, 1 / group["trials"], sampling)
    noise = group["own"] ** 2 + sampling + expectancy * MODEL_EXPECTANCY_ERROR**2
    shared = [(group.laid_out(sizes), group.laid_out(labels)) for sizes, labels in shared_errors]
    points = Points(
        used=group.used,
        dates=dates,
        weights=weights,
        observed=observed,
        bias=group["bias"],
        errors=point_errors.covariance(shared, noise),
        unweighted_variance=sampling * np.maximum(group["overcount"] - 1, 0),
        unweighted_error=group["unweighted_error"],
        may_be_outlier=group["may_be_outlier"],
    )
    return points, noise


def _usual_gap(prior: Prior, group: Group, weights: Array, observed: Array) -> Array:
    """The gap between the sexes that the prior expects at each point's level."""
    dates = group.dates_of_points
    gap = (
        2 * PART_IN_SERIES[np.where(group["is_adult"], departures.ADULT_GAP, departures.CHILD_GAP)]
    )
    usual, with_level = prior.mean(dates), times(prior.covariance(dates, dates), weights)
    slope = (gap * with_level).sum(axis=-1) / (weights * with_level).sum(axis=-1)
    return (gap * usual).sum(axis=-1) + slope * (observed - (weights * usual).sum(axis=-1))


def _with_expectancies(group: Group, points: Points, model: Model, curve: Array) -> Points:
    """The points, with each e0 as a linear function of the series near this curve."""
    hiv, shares = points.dates.hiv, SEX_SHARES[group["sex_code"]]
    logs = model.log_hazards(curve, hiv)
    table = model.table(logs)
    expected = (shares * table.expectancy(0)).sum(axis=-1)
    slopes = (
        -Tables(logs, table).years_lost()[..., None] * model.slopes(curve, hiv, 0.0, logs)
    ).sum(-2)
    gradient = transposed(slopes * shares[..., None]).reshape(curve.shape)
    observed = group["value"] - expected + (gradient * curve).sum(axis=-1)
    expectancy = group["is_expectancy"]
    return points._replace(
        weights=np.where(expectancy[..., None], gradient, points.weights),
        observed=np.where(expectancy, observed, points.observed),
    )

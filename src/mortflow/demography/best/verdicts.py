"""What the fit made of each point, which evidence.csv lists."""

import numpy as np
import pandas as pd

from mortflow.demography.best import departures, evidence
from mortflow.demography.best.curve_fit import Fit
from mortflow.demography.best.region_groups import Group
from mortflow.engine import frames, schemas
from mortflow.engine.batch import Batch
from mortflow.methods.arrays import Array, diagonal, expit, hazard_of, log_odds, times
from mortflow.methods.mortality_prior import Dates

# `correction`, `crisis` and `surprise` are in log odds. `surprise` is how much higher the whole
# inquiry was found to be than its row of the table expects. `outlying` is a share of the variance.
# `reporting_error` is that of its level apart from chance, and `completeness_error` is in logs.
COLUMNS = (
    "correction", "total_error", "influence", "completeness", "crisis", "surprise", "outlying",
    "reporting_error", "completeness_error",
)  # fmt: skip


def of_group(group: Group, fit: Fit, now: Dates, corrections: bool) -> pd.DataFrame:
    """COLUMNS for the group's points, by their places in the table. `now` is the latest round."""
    solution, settled, possible = fit.best.solution, fit.best.departures, fit.possible
    points, failures = solution.points, possible.failures
    usual_size, usual_variance, _ = possible.departures.prior.moments()
    expected = departures.effect_on_points(possible, usual_size, failures)
    failed = departures.effect_on_points(possible, settled.median(), failures)
    failure_variance = (
        possible.departures.on_points[:, failures] ** 2 * usual_variance[:, failures, None]
    ).sum(axis=1)
    variance = diagonal(points.errors) + points.unweighted_variance + failure_variance
    reporting_variance = np.maximum(variance - points.unweighted_variance - fit.noise, 0)
    variance += solution.outlier_variance + points.unweighted_error**2

    correction = -(points.bias + failed)
    is_deaths = group["may_be_incomplete"]
    reported, true, true_error = _reported_and_true(group, fit)
    crisis = departures.effect_on_points(possible, settled.median(), possible.crises)
    # The curve at the middle of a period has none of the crises within it.
    true += np.where(np.isnan(points.dates.calendar), crisis, 0)
    correction = np.where(is_deaths, true - reported, correction) * corrections
    verdicts = {
        # Without the rounding errors that would hide a correction of exactly none.
        "correction": correction.round(6) + 0,
        "total_error": np.sqrt(variance),
        "influence": _influence(group, fit, now),
        "completeness": np.where(
            is_deaths, hazard_of(reported) / hazard_of(reported + correction), np.nan
        ),
        "crisis": np.where(crisis != 0, crisis, np.nan),
        "surprise": np.where(group["has_rival"], failed - expected, 0),
        "reporting_error": np.sqrt(reporting_variance),
        # Chance widens the estimate's interval too, so that is only a bound on this one.
        "completeness_error": np.minimum(
            true_error, np.sqrt(reporting_variance + points.unweighted_error**2)
        )
        * expit(true)
        / hazard_of(true),
        "outlying": solution.outlier_variance / variance,
    }
    return pd.DataFrame(
        {name: verdicts[name][group.used] for name in COLUMNS}, group.places[group.used]
    )


def _reported_and_true(group: Group, fit: Fit) -> tuple[Array, Array, Array]:
    """The log odds of reported deaths, less chance; and the best estimate's, with its error."""
    points, is_deaths = fit.best.solution.points, group["may_be_incomplete"]
    reported = points.observed - (fit.noise + fit.best.solution.outlier_variance) * fit.best.pull
    true, error = np.full((2, *reported.shape), np.nan)
    if is_deaths.any():
        deaths, weights = group.only(group.table["may_be_incomplete"]), points.weights[is_deaths]
        curve = fit.best.at(deaths.dates_of_points)
        true[is_deaths] = (curve.median()[deaths.used] * weights).sum(axis=-1)
        error[is_deaths] = np.sqrt(
            (times(curve.covariance[deaths.used], weights) * weights).sum(-1)
        )
    return reported, true, error


def _influence(group: Group, fit: Fit, now: Dates) -> Array:
    """Each point's share of the weight in its own measure at the latest round."""
    weights = fit.best.weights(now)[:, 0]
    by_measure = np.abs(weights[:, 0::2] + weights[:, 1::2])
    is_child = group.used & ~group["is_adult"] & ~group["is_expectancy"]
    by_measure *= np.stack([is_child, group["is_adult"]], axis=1)
    return np.nansum(by_measure / by_measure.sum(axis=-1, keepdims=True), axis=1)


def added_to(points: pd.DataFrame, verdicts: pd.DataFrame) -> pd.DataFrame:
    """Only a probability has them, since they are in log odds."""
    is_probability = points.indicator.isin(evidence.ON_THE_CURVE)
    points = points.join(verdicts[is_probability[verdicts.index].to_numpy(bool)])
    value = points.value
    sampling_error = np.sqrt(points.overcount / (points.trials * value * (1 - value)))
    taken_as_complete = (points.variant == "observed") & (points.correction == 0)
    return points.assign(
        corrected=expit(log_odds(value) + points.correction),
        sampling_error=sampling_error.where(is_probability & (value > 0)),
        completeness=points.completeness.mask(taken_as_complete, 1),
    )


def list_evidence(batch: Batch, points: pd.DataFrame) -> None:
    listed = points[points.indicator.isin(evidence.ON_THE_CURVE) | evidence.used(points)]
    rows = frames.to_columns(listed.assign(date=listed.refers_to), schemas.EVIDENCE, batch.labels)
    batch.results.blocks["evidence"].append(rows)

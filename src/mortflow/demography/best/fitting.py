"""The steps from the methods' points to a fitted life table at every date."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mortflow.demography import constants
from mortflow.demography.best import (
    age_fit,
    age_points,
    curve_fit,
    error_table,
    evidence,
    findings,
    inquiries,
    patterns,
    point_errors,
    variants,
    verdicts,
)
from mortflow.demography.best.fitted_tables import FittedTables
from mortflow.demography.best.region_groups import Group, groups_of_similar_size, numeric_columns
from mortflow.demography.best.timeline import Timeline, latest_dates, timeline
from mortflow.demography.hiv import Hiv
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having
from mortflow.methods.synthesis import Posterior


class Fitted(NamedTuple):
    """Some regions' fits. `tables` are at all the dates of `when`."""

    group: Group
    when: Timeline
    tables: FittedTables
    uncorrected: Posterior
    # What was made of each of their points.
    verdicts: pd.DataFrame


def weighed(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    """The points with their bias and errors, or the reason that each is left out."""
    points = _with_errors(batch, _chosen(batch, points))
    complete = bool(batch.settings["best_estimate.deaths_are_complete"])
    return curve_fit.prepared(points, evidence.on_the_curve(points), complete)


def fits(batch: Batch, points: pd.DataFrame, by_age: pd.DataFrame) -> Iterator[Fitted]:
    """`points` are weighed, and `by_age` has their `age_points.observations`."""
    prior, model = constants.table("best_estimate_prior"), patterns.model(batch)
    shared_errors, by_age_columns = (
        list(point_errors.shared_errors(points)),
        numeric_columns(by_age),
    )
    crises, corrections = (batch.settings[f"best_estimate.{n}"] for n in ("crises", "corrections"))
    rounds, latest, hiv = batch.rows("rounds").keys, latest_dates(batch), Hiv(batch)
    for group in groups_of_similar_size(points, evidence.on_the_curve(points)):
        when = timeline(batch, group, rounds, latest, hiv)
        # First the curve of child and adult mortality, and then the pattern by age round it.
        fit = curve_fit.fit(group, shared_errors, prior, model, crises, corrections)
        of_points = verdicts.of_group(group, fit, when.now, corrections)
        ages = age_fit.fit(by_age_columns, group, fit.best, model, of_points)
        tables = FittedTables(model, fit.best, ages, when.for_the_curve())
        yield Fitted(group, when, tables, fit.uncorrected, of_points)


def of_batch(batch: Batch) -> tuple[pd.DataFrame, list[Fitted]]:
    """All the steps at once: the weighed points, and the fits."""
    points = weighed(batch, evidence.offered(batch))
    return points, list(fits(batch, points, age_points.observations(batch, points)))


def _chosen(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    """Each point with its row of the table of errors, or the reason that it is left out."""
    settings = batch.settings
    complete = bool(settings["best_estimate.deaths_are_complete"])
    points = inquiries.with_kinds(batch, points)
    points = inquiries.with_deaths_dated(points, settings["best_estimate.deaths_from"], complete)
    points["years"] = points.refers_to - latest_dates(batch)[points.region_code]

    for entry in settings["best_estimate.exclude"]:
        evidence.leave_out(points, matches := evidence.made_from(points, entry), evidence.EXCLUDED)
        findings.unmatched(batch, points, entry, matches)
    evidence.leave_out_unusable(points)
    if complete:
        evidence.leave_out(points, points.variant.isin(variants.CORRECTED), evidence.COMPLETE)

    table = error_table.rows(settings["best_estimate.errors"])
    points = point_errors.with_rows(points, table, complete)
    findings.methods_without_errors(batch, points, table)
    findings.duplicates(batch, evidence.leave_out_duplicates(points))
    evidence.count_once(points)
    findings.judged_kinds(batch, points, table)
    return points


def _with_errors(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    complete = batch.settings["best_estimate.deaths_are_complete"]
    reported = having(
        points, {"left_out": "", "variant": "observed", "indicator": evidence.ON_THE_CURVE}
    )
    points = points.assign(
        hiv=Hiv(batch).burden(points.region_code.to_numpy(), points.refers_to.to_numpy()),
        level=point_errors.reported_level(points),
        spread=point_errors.spread_of_corrections(points),
        of_one_census=points.variant.isin(variants.ONE_CENSUS),
        may_be_incomplete=reported & (not complete),
    )
    points = points.assign(**point_errors.in_circumstances(points))
    if complete is False:
        # The study says that its register misses deaths.
        points["failure"] = points.failure.mask(reported, 1 - points.household)
    findings.unusual_levels(batch, points)
    return points

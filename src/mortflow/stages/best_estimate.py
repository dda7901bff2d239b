"""The best estimate: every method's points on one curve for each region.

docs/best-estimate.md gives the model. Its steps are in `demography/best`.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mortflow.demography import constants
from mortflow.demography.best import (
    age_fit,
    age_points,
    comparisons,
    completeness,
    curve_fit,
    error_table,
    evidence,
    findings,
    indicators,
    inquiries,
    patterns,
    point_errors,
    projections,
    reading,
    variants,
    verdicts,
)
from mortflow.demography.best.fitted_tables import FittedTables
from mortflow.demography.best.indicators import Censuses
from mortflow.demography.best.region_groups import Group, groups_of_similar_size, numeric_columns
from mortflow.demography.best.timeline import Timeline, timeline
from mortflow.demography.hiv import Hiv
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having
from mortflow.methods.arrays import Array
from mortflow.methods.best_table import MEASURES
from mortflow.methods.synthesis import Posterior


def estimate(batch: Batch) -> None:
    if (points := evidence.offered(batch)).empty:
        return
    rounds, hiv = batch.rows("rounds").keys, Hiv(batch)
    latest = np.full(len(batch.labels.texts), -np.inf)
    np.maximum.at(latest, rounds.region, rounds.date)

    # 1. Choose the points that count, and give each its bias and errors.
    points = _with_errors(batch, _chosen(batch, points, latest), hiv)
    fitted = evidence.on_the_curve(points)
    complete = bool(batch.settings["best_estimate.deaths_are_complete"])
    points = curve_fit.prepared(points, fitted, complete)
    observations = age_points.observations(batch, points)

    prior, model = constants.table("best_estimate_prior"), patterns.model(batch)
    shared_errors, by_age = list(point_errors.shared_errors(points)), numeric_columns(observations)
    crises, corrections = (batch.settings[f"best_estimate.{n}"] for n in ("crises", "corrections"))
    of_points = [pd.DataFrame(columns=verdicts.COLUMNS, dtype=float)]
    of_ages, censuses = [pd.DataFrame(columns=["collapsed", "far"], dtype=bool)], Censuses(batch)
    for group in groups_of_similar_size(points, fitted):
        when = timeline(batch, group, rounds, latest, hiv)

        # 2. Fit the curve, with the departures that the points show.
        fit = curve_fit.fit(group, shared_errors, prior, model, crises, corrections)
        of_points.append(verdicts.of_group(group, fit, when.now, corrections))

        # 3. Fit the pattern by age.
        ages = age_fit.fit(by_age, group, fit.best, model, of_points[-1])
        of_ages.append(ages.verdicts)

        # 4. Read everything from the life tables that have that curve and that pattern.
        tables = FittedTables(model, fit.best, ages, when.for_the_curve())
        _report(batch, group, when, tables, fit.uncorrected, censuses)

    # 5. Say what was made of each point.
    points = verdicts.added_to(points, pd.concat(of_points))
    findings.conflicts(batch, points)
    findings.completeness(batch, points)
    findings.rates_by_age(batch, points, observations.join(pd.concat(of_ages), how="inner"))
    completeness.report(batch, points)
    verdicts.list_evidence(batch, points)


def _report(
    batch: Batch,
    group: Group,
    when: Timeline,
    tables: FittedTables,
    uncorrected: Posterior,
    censuses: Censuses,
) -> None:
    at_rounds = tables.at(when.for_the_curve(when.of_rounds))
    without = replace(at_rounds, posterior=uncorrected, fitted_to=tables.posterior)
    measures, plain = (
        indicators.limited(t, indicators.named(t.tables, MEASURES)) for t in (tables, without)
    )
    rounds, known = reading.Rounds(batch, group, when), reading.known_measures(group)
    rounds.measures(measures, plain)
    rounds.further(at_rounds, censuses)
    rounds.life_tables(at_rounds)
    reading.report_years(batch, group, when, measures)
    comparisons.report(batch, at_rounds, when, known)
    if batch.settings["best_estimate.project_to"] is not None:
        projections.report(batch, tables, measures, when, known)


def _chosen(batch: Batch, points: pd.DataFrame, latest: Array) -> pd.DataFrame:
    """Each point with its row of the table of errors, or the reason that it is left out."""
    settings = batch.settings
    complete = bool(settings["best_estimate.deaths_are_complete"])
    points = inquiries.with_kinds(batch, points)
    points = inquiries.with_deaths_dated(points, settings["best_estimate.deaths_from"], complete)
    points["years"] = points.refers_to - latest[points.region_code]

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


def _with_errors(batch: Batch, points: pd.DataFrame, hiv: Hiv) -> pd.DataFrame:
    complete = batch.settings["best_estimate.deaths_are_complete"]
    reported = having(
        points, {"left_out": "", "variant": "observed", "indicator": evidence.ON_THE_CURVE}
    )
    points = points.assign(
        hiv=hiv.burden(points.region_code.to_numpy(), points.refers_to.to_numpy()),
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

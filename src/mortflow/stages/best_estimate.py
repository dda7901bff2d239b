"""The best estimate: every method's points on one curve for each region.

docs/best-estimate.md gives the model. Its steps are in `demography/best`.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mortflow.demography.best import (
    age_points,
    completeness,
    evidence,
    findings,
    fitting,
    indicators,
    reading,
    verdicts,
)
from mortflow.demography.best.fitting import Fitted
from mortflow.demography.best.indicators import Censuses
from mortflow.engine.batch import Batch


def estimate(batch: Batch) -> None:
    if (points := evidence.offered(batch)).empty:
        return
    # 1. Choose the points that count, and give each its bias and errors.
    points = fitting.weighed(batch, points)
    observations = age_points.observations(batch, points)

    # 2. Fit the curve and the pattern by age, and read everything from their life tables.
    of_points = [pd.DataFrame(columns=verdicts.COLUMNS, dtype=float)]
    of_ages, censuses = [pd.DataFrame(columns=["collapsed", "far"], dtype=bool)], Censuses(batch)
    for fitted in fitting.fits(batch, points, observations):
        _report(batch, fitted, censuses)
        of_points.append(fitted.verdicts)
        of_ages.append(fitted.tables.ages.verdicts)

    # 3. Say what was made of each point.
    points = verdicts.added_to(points, pd.concat(of_points))
    findings.conflicts(batch, points)
    findings.completeness(batch, points)
    findings.rates_by_age(batch, points, observations.join(pd.concat(of_ages), how="inner"))
    completeness.report(batch, points)
    verdicts.list_evidence(batch, points)


def _report(batch: Batch, fitted: Fitted, censuses: Censuses) -> None:
    """A pooled area's own fit is only a check, so less is read from it."""
    when, tables = fitted.when, fitted.tables
    subject, measures = reading.Subject.of(fitted.group, when), indicators.measures(tables)
    at_rounds = tables.at(when.for_the_curve(when.of_rounds))
    uncorrected = replace(at_rounds, posterior=fitted.uncorrected, fitted_to=tables.posterior)

    rounds = reading.Rounds(batch, subject)
    rounds.measures(measures)
    rounds.uncorrected(indicators.measures(uncorrected))
    rounds.say_what_is_lacking()
    reading.report_years(batch, subject, measures)
    is_pooled = np.isin(when.codes, batch.columns("pooled")["region"])
    if is_pooled.any():
        reading.Rounds(batch, subject, is_pooled).life_tables(at_rounds, with_limits=False)
    if not is_pooled.all():
        reading.report_the_rest(batch, subject, tables, measures, censuses, ~is_pooled)

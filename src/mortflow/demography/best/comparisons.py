"""The gaps between the sexes and between successive rounds. Errors that both sides share cancel."""

import numpy as np

from mortflow.demography.best import indicators
from mortflow.demography.best.fitted_tables import FittedTables
from mortflow.demography.best.timeline import Timeline
from mortflow.demography.gaps import (
    IN_GROUP,
    IS_MEASURE,
    SPLIT_AT,
    add_rows,
    differences,
    known_rows,
)
from mortflow.engine.batch import Batch
from mortflow.methods import table_figures
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, join
from mortflow.methods.best_table import AGES, BIRTHS, HALF_WIDTH, MEASURES
from mortflow.methods.life_table import LifeTable
from mortflow.methods.mortality_prior import Dates
from mortflow.methods.table_figures import Figures, Tables


def compared_figures(tables: Tables) -> Figures:
    """The four measures, and then how e0 moves with each group's hazards."""
    gradient = -tables.years_lost()[..., None, :] * IN_GROUP
    value = np.full((*tables.table.lx.shape[:-1], len(SPLIT_AT)), np.nan)
    parts = Figures(value, gradient, BIRTHS[:, None], np.ones(len(SPLIT_AT)))
    return table_figures.joined(indicators.named(tables, MEASURES), parts)


def report(batch: Batch, fitted: FittedTables, when: Timeline, known: Array) -> None:
    """`fitted` is at the rounds, and `known` says which MEASURES each region has."""
    figures, table = compared_figures(fitted.tables), fitted.tables.table
    known = known_rows(known)
    held, rounds = when.is_held[..., None, None], when.rounds[..., None, None]
    male, female = (
        LifeTable(AGES, table.lx[:, :, [sex]], table.Lx[:, :, [sex]]) for sex in (MALE, FEMALE)
    )
    first, second = figures.value[:, :, [MALE]], figures.value[:, :, [FEMALE]]
    add_rows(
        batch,
        "sexes",
        known & held,
        fitted.error_between_sexes(figures)[:, :, None],
        region=when.codes[:, None, None, None],
        round=rounds,
        sex=np.array(batch.labels.code("")),
        first=np.array(batch.labels.code("male")),
        second=np.array(batch.labels.code("female")),
        first_value=first,
        second_value=second,
        difference=differences(first, second, (male, female)),
    )
    if when.is_held.sum(axis=-1).max() > 1:
        _between_rounds(batch, fitted, figures, when, known)


def _with_logs(figures: Figures) -> Figures:
    """Followed by the measures again, with the gradients of their logs."""
    measures = figures.first(len(MEASURES))
    return table_figures.joined(figures, measures.times(1 / measures.value))


def _between_rounds(
    batch: Batch, fitted: FittedTables, figures: Figures, when: Timeline, known: Array
) -> None:
    dates = np.where(when.is_held, when.dates[:, when.of_rounds], np.nan)
    gaps = dates[:, :, None] - dates[:, None, :]
    gaps = np.where(gaps > 0, gaps, np.inf)
    before, years = gaps.argmin(axis=-1), gaps.min(axis=-1)[..., None, None]
    earlier = fitted.at(Dates(*(np.take_along_axis(x, before, -1) for x in fitted.dates)))
    then = compared_figures(earlier.tables)

    errors = fitted.error_since(_with_logs(figures), earlier, _with_logs(then))
    error, of_logs = np.split(errors, [len(IS_MEASURE)], axis=-1)
    decline = np.log(then.value / figures.value) / years
    decline_error = HALF_WIDTH * join(of_logs, np.full(len(SPLIT_AT), np.nan)) / years
    add_rows(
        batch,
        "rounds",
        known & np.isfinite(years),
        error,
        region=when.codes[:, None, None, None],
        round=when.rounds[..., None, None],
        sex=np.arange(BOTH + 1)[:, None],
        first=np.take_along_axis(when.rounds, before, -1)[..., None, None],
        second=when.rounds[..., None, None],
        first_value=then.value,
        second_value=figures.value,
        difference=differences(
            then.value, figures.value, (earlier.tables.table, fitted.tables.table)
        ),
        yearly_decline=decline,
        yearly_decline_lower=decline - decline_error,
        yearly_decline_upper=decline + decline_error,
    )

"""What a projection of the population takes: life tables for the years after the latest round."""

import numpy as np

from mortflow.demography.best.fitted_tables import FittedTables
from mortflow.demography.best.indicators import Limited
from mortflow.demography.best.timeline import Timeline
from mortflow.engine.batch import Batch
from mortflow.engine.columns import NO_AGE
from mortflow.methods import best_table, table_figures
from mortflow.methods.arrays import BOTH, Array, log_odds
from mortflow.methods.best_table import AGES, MEASURES, WIDTHS
from mortflow.methods.life_table import LifeTable
from mortflow.methods.table_figures import Tables

STEP_YEARS = 5
COLUMNS = ("mx", "qx", "lx", "Lx", "ex")
# A variant's e0 is brought to its limit by the ages from 60, which come in over these ages.
_OLD = np.interp(AGES, (55, 75), (0, 1))
_PASSES, _LONGEST_STEP = 4, 0.5


def _variant(fitted: FittedTables, mortality: Array, expectancy: Array) -> LifeTable:
    """Each sex's table with this 1q0, 5q0 and 45q15, on a last axis, and this e0."""
    infant, child, adult = np.moveaxis(mortality[..., :BOTH, :], -1, 0)
    curve = log_odds(np.concatenate([child, adult], axis=-1))
    logs = fitted.model.log_hazards(curve, fitted.dates.hiv, fitted.departure)
    infant = np.minimum(infant, child * (1 - 1e-3))
    logs[..., 0], logs[..., 1] = (
        np.log(-np.log1p(-infant)),
        np.log(np.log((1 - infant) / (1 - child))),
    )
    for _ in range(_PASSES):
        table = fitted.model.table(logs)
        step = (table.expectancy(0) - expectancy[..., :BOTH]) / (
            Tables(logs, table).years_lost() @ _OLD
        )
        logs = logs + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)[..., None] * _OLD
    return best_table.with_both(fitted.model.table(logs))


def report(
    batch: Batch, fitted: FittedTables, measures: Limited, when: Timeline, known: Array
) -> None:
    """`fitted` and its `measures` are at all the dates of `when`."""
    target = batch.settings["best_estimate.project_to"]
    later = when.dates > when.latest[:, None]
    later[:, when.of_rounds] = False
    with_table = (
        later & ((when.dates % STEP_YEARS == 0) | (when.dates == target)) & known[-1][:, None]
    )
    tables = {
        "medium": fitted.tables.table,
        "low": _variant(fitted, measures.lower[..., :-1], measures.upper[..., -1]),
        "high": _variant(fitted, measures.upper[..., :-1], measures.lower[..., -1]),
    }

    def add(
        variant: str, name: str, values: Array, where: Array, ages: Array, widths: Array
    ) -> None:
        region, column, sex, place = np.nonzero(
            np.broadcast_to(where[..., None, None], values.shape)
        )
        labels = {"variant": variant, "indicator": name}
        batch.results.blocks["projections"].append(
            {name: np.full(len(sex), batch.labels.code(text)) for name, text in labels.items()}
            | {"region": when.codes[region], "date": when.dates[region, column], "sex": sex}
            | {"age": ages[place], "n": widths[place], "value": values[region, column, sex, place]}
        )

    none = np.array([NO_AGE])
    for variant, table in tables.items():
        for name, values, is_known in zip(MEASURES, best_table.measures(table), known, strict=True):
            add(variant, name, values[..., None], later & is_known[:, None], none, none)
        columns = table.columns()
        for name in COLUMNS:
            add(variant, name, columns[name], with_table, AGES, np.append(WIDTHS[:-1], NO_AGE))
        births, ratios = table_figures.survival_ratios(table)
        ages = STEP_YEARS * np.arange(ratios.shape[-1])
        add(variant, "birth_survival", births[..., None], with_table, none, none)
        add(
            variant,
            "survival_ratio",
            ratios,
            with_table,
            ages,
            np.where(ages < ages[-1], STEP_YEARS, NO_AGE),
        )

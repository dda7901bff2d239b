"""The rows of comparisons.csv: gaps in the four measures, with that in e0 split by age."""

import numpy as np

from mortflow.engine.batch import Batch
from mortflow.engine.columns import NO_AGE
from mortflow.methods import table_figures
from mortflow.methods.arrays import Array
from mortflow.methods.best_table import AGES, HALF_WIDTH, MEASURES
from mortflow.methods.life_table import LifeTable

# The gap in e0 is split between the groups that start at these ages.
SPLIT_AT = np.array([0, 1, 5, 15, 25, 40, 60, 80])
IN_GROUP = np.searchsorted(SPLIT_AT, AGES, "right") - 1 == np.arange(len(SPLIT_AT))[:, None]
# The rows of each comparison: the four measures, and then the parts of e0.
_INDICATORS = [*MEASURES, *["e0"] * len(SPLIT_AT)]
_AGES = np.append([NO_AGE] * len(MEASURES), SPLIT_AT)
_WIDTHS = np.concatenate([[NO_AGE] * len(MEASURES), np.diff(SPLIT_AT), [NO_AGE]])
IS_MEASURE = _AGES == NO_AGE
# A smaller gap is only the noise of floating point.
ROUNDING = 1e-9


def known_rows(known: Array) -> Array:
    """From which MEASURES each region has, which rows it has: by region, 1, 1 and row."""
    return np.column_stack([known.T, *[known[-1]] * len(SPLIT_AT)])[:, None, None, :]


def differences(first: Array, second: Array, tables: tuple[LifeTable, LifeTable]) -> Array:
    """The second less the first. Their last axes start with MEASURES."""
    parts = table_figures.arriaga(*tables) @ IN_GROUP.T
    return np.concatenate([(second - first)[..., : len(MEASURES)], parts], axis=-1)


def add_rows(batch: Batch, kind: str, keep: Array, error: Array, **columns: Array) -> None:
    """`difference` has the rows on its last axis. The others can be broadcast to its shape."""
    difference = columns["difference"]
    columns |= {
        "comparison": np.array(batch.labels.code(kind)),
        "indicator": batch.labels.codes(_INDICATORS),
        "age": _AGES,
        "n": _WIDTHS,
        "lower": difference - HALF_WIDTH * error,
        "upper": difference + HALF_WIDTH * error,
    }
    for name in ("yearly_decline", "yearly_decline_lower", "yearly_decline_upper"):
        columns.setdefault(name, np.array(np.nan))
    keep = np.broadcast_to(keep, difference.shape)
    rows = {name: np.broadcast_to(values, keep.shape)[keep] for name, values in columns.items()}
    batch.results.blocks["comparisons"].append(rows)

"""The table of errors: how far each kind of point may be off. docs/best-estimate.md explains it."""

from collections.abc import Mapping, Sequence
from typing import Any

from mortflow.demography import constants
from mortflow.engine.declarations import STAGES

# A row is for the points that have its labels. An empty one is for any.
LABELS = ("method", "variant", "indicator", "sex", "age", "inquiry")
NORMAL_SIZES = ("bias", "bias_error", "by_source", "by_inquiry", "by_sex", "tilt", "own")
FAILURE = ("failure", "failure_by_level", "failure_by_youth", "shortfall", "shortfall_error")
SIZES = (*NORMAL_SIZES, *FAILURE, "hiv_bias", "hiv_error", "by_spread", "migration", "lowest")
# A study's own table must have these. The others are taken as empty.
REQUIRED = (*LABELS[:-1], "source", "rank", *NORMAL_SIZES)
COLUMNS = (*LABELS, "source", "rank", *SIZES, "basis")
# The variants under which reported deaths are looked up.
HOUSEHOLD, REGISTERED, COMPLETE = "observed", "registered", "complete"
# The tables of release 1.1 had no rows for these, so a study's own table need not have them.
_LATER_LABELS = {REGISTERED, "from_35q15", "from_neonatal", "35q15", "neonatal"}
Rows = Sequence[Mapping[str, Any]]


def rows(study_rows: Rows | None = None) -> Rows:
    """A study's own rows, or else the built-in ones; and then those that the stages declare."""
    built_in = constants.rows("best_estimate_errors")
    later = [row for row in built_in if {row["variant"], row["indicator"]} & _LATER_LABELS]
    declared = [
        dict.fromkeys(COLUMNS, "") | {name: str(value) for name, value in row.items()}
        for stage in STAGES.values()
        for row in stage.errors
    ]
    return [*study_rows, *later, *declared] if study_rows else [*built_in, *declared]


def row_for(labels: Mapping[str, str], table: Rows) -> Mapping[str, Any]:
    """The first that fits a point with these labels; empty if none does."""
    return next((row for row in table if all(row[n] in ("", labels[n]) for n in LABELS)), {})

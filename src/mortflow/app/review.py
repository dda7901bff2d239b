"""One table as it was understood: its totals, its first rows, and its faults."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mortflow.app import sheet_grid
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS
from mortflow.engine.series import UNIT_AND_SEX
from mortflow.errors import Problem, listed, quoted
from mortflow.inputs import overview
from mortflow.inputs.as_given import input_rows
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables import reading
from mortflow.locale import language, tr

SHOWN_ROWS, REMEMBERED = 40, 64
_read: dict[Any, "Review"] = {}


@dataclass
class Review:
    problems: list[Problem | str] = field(default_factory=list)
    # How it was read, and the guesses in that which would change the results.
    readings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    understood: list[dict[str, object]] = field(default_factory=list)
    count: int = 0
    # A header, and then a row for each region, round and sex.
    totals: list[list[str]] = field(default_factory=list)
    series: set[tuple[str, ...]] = field(default_factory=set)
    # The rounds that its rows name and do not date; the empty one if some name none.
    undated: set[str] = field(default_factory=set)


def read(kind: str, spec: TableSpec, rounds: Sequence[str]) -> Review:
    """A large sheet takes seconds, and every page of the data needs it."""
    changed = spec.path.stat().st_mtime_ns if spec.path.is_file() else 0
    if (key := (kind, repr(spec), changed, *rounds, language())) not in _read:
        if len(_read) > REMEMBERED:
            _read.clear()
        with np.errstate(all="ignore"):
            _read[key] = _review(kind, spec, rounds)
    return _read[key]


def _review(kind: str, spec: TableSpec, rounds: Sequence[str]) -> Review:
    log, found = Log(False), Review()
    if frame := reading.parse(kind, [spec], log, rounds):
        if "round" in KINDS[kind].place and kind != "reference":
            undated = frame["round"][np.isnan(frame["date"]) & ~frame["bad"]]
            found.undated = {log.labels.texts[code] for code in np.unique(undated)}
        if not KINDS[kind].is_figures:
            _describe(found, kind, reading.check(frame), log)
        found.count = len(frame)
    found.problems = list(dict.fromkeys(log.problems))
    found.readings = list(dict.fromkeys(line for own in log.readings.values() for line in own))
    serious = ("doubtful_reading", "total_mismatch")
    found.doubts = [str(f.message) for f in dict.fromkeys(log.findings) if f.code in serious]
    is_unsexed = KINDS[kind].sex_column and {sex for *_, sex in found.series} == {"both"}
    if is_unsexed and not spec.sex and (unused := sheet_grid.unused_figures(kind, spec)):
        found.doubts.append(
            tr(
                "Its figures are taken as of both sexes together, and the columns {names} are not "
                "used. If the sexes have columns of their own, select the cells of each. "
                "Otherwise choose the table's sex.",
                names=listed(map(quoted, unused), 4),
            )
        )
    return found


def _describe(found: Review, kind: str, rows: Columns, log: Log) -> None:
    shown = grouping.rows(rows, slice(SHOWN_ROWS))
    table = columns.to_table(shown, schemas.INPUTS[kind], log.labels)
    # Without the round and date that the study file will supply.
    found.understood = [
        {name: value for name, value in row.items() if value == value and value != ""}
        for row in input_rows(kind, table)
    ]
    found.totals = overview.totals_read(kind, rows, log.labels)
    series = np.unique(np.column_stack([rows[name] for name in UNIT_AND_SEX]), axis=0)
    found.series = {tuple(log.labels.texts[code] for code in codes) for codes in series.tolist()}


def in_brief(problems: Sequence[Problem | str]) -> list[str]:
    """A fault that many rows share is said once."""
    alike: dict[object, list[Problem | str]] = {}
    for problem in problems:
        is_of_a_row = isinstance(problem, Problem) and problem.row
        key = (str(problem.what), str(problem.cure)) if isinstance(problem, Problem) else problem
        alike.setdefault(key if is_of_a_row else problem, []).append(problem)
    return [
        f"{first} {tr('The same holds for {count:,} more cells.', count=len(rest))}"
        if rest
        else str(first)
        for first, *rest in alike.values()
    ]

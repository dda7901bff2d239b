"""One file's way to its values: as it stands, or else as a cross-table, or else one refusal."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from mortflow.engine import grouping
from mortflow.errors import InputError, Problem
from mortflow.inputs.log import Log
from mortflow.inputs.tables import register
from mortflow.inputs.tables.checks import totals
from mortflow.inputs.tables.grid import formats
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import accounting, choice, pointing, reshaping
from mortflow.inputs.tables.layout.crosstab import assembling as crosstab
from mortflow.inputs.tables.layout.crosstab.column_labels import NotUnderstoodError
from mortflow.inputs.tables.layout.outline import Outline
from mortflow.inputs.tables.long_rows import shapes
from mortflow.inputs.tables.source import Source
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.tables.values.frames import frames
from mortflow.locale import tr

# With fewer faulty rows than this, each is named, whatever share of the table they are.
FEWEST_FOR_A_REFUSAL = 10


class _LayoutError(InputError):
    """The header or the shape was not understood, as opposed to the values."""


class Attempt:
    """A reading whose findings are kept from the study's until it is accepted."""

    def __init__(self, source: Source, read: Callable[[Source], list[Frame]]) -> None:
        self._log = source.log
        self.log = Log(
            self._log.skip_bad_rows, self._log.labels, places=copy.copy(self._log.places)
        )
        self.frames, self.stop = list[Frame](), list[str]()
        self.layout_failed = False
        try:
            self.frames = read(replace(source, log=self.log))
        except InputError as error:
            self.stop, self.layout_failed = error.problems, isinstance(error, _LayoutError)
        self.rows = sum(map(len, self.frames))
        self.faulty = sum(int((frame["bad"] | _repeated(frame)).sum()) for frame in self.frames)

    @property
    def is_clean(self) -> bool:
        return not self.stop and not self.faulty

    @property
    def mostly_fails(self) -> bool:
        return self.faulty >= FEWEST_FOR_A_REFUSAL and 2 * self.faulty >= self.rows

    def accepted(self) -> list[Frame]:
        self._log.problems += self.log.problems
        self._log.findings += self.log.findings
        self._log.places |= self.log.places
        for name, readings in self.log.readings.items():
            self._log.readings.setdefault(name, []).extend(readings)
        if self.stop:
            raise InputError(self.stop)
        return [replace(frame, log=self._log) for frame in self.frames]


def _repeated(frame: Frame) -> np.ndarray:
    """The rows with the same labels as an earlier one."""
    identity = _identity(frame)
    if grouping.starts(np.sort(identity)).all():
        return np.zeros(len(frame), bool)
    is_first = np.zeros(len(frame), bool)
    is_first[np.unique(identity, return_index=True)[1]] = True
    return ~is_first & ~(frame["age"] < 0)


def _identity(frame: Frame) -> np.ndarray:
    labels = {name: frame[name] for name in totals.SERIES}
    labels |= {
        n: np.nan_to_num(100 * frame[n], copy=False, nan=-1, posinf=-2).astype(np.int32)
        for n in ("age", "upper")
    }
    # Rows with no round are told apart by their dates.
    labels["date"] = np.nan_to_num(365 * frame["date"], copy=False).astype(np.int32)
    return grouping.identity(labels, list(labels))


def read(source: Source, first_fault: Callable[[Sequence[Frame]], str]) -> list[Frame]:
    """`first_fault` checks some frames, and gives the first message about them."""
    if counted := register.as_table(source):
        return _labelled(counted, source)
    cells = choice.choose(formats.candidates(source.spec, source.kind), source)
    source = replace(source, name=cells.name)
    if source.spec.cells:
        attempt = Attempt(source, lambda own: _labelled(pointing.as_table(cells, own), own, False))
        if attempt.mostly_fails and not source.kind.is_figures:
            cure = tr("Check the ranges under `cells:`.")
            raise _refusal(attempt, source, first_fault, cure)
        return attempt.accepted()

    attempt = Attempt(source, lambda own: _as_it_stands(cells, own))
    if attempt.is_clean or "age" not in source.kind.labels or source.kind.is_figures:
        return attempt.accepted()
    layout, not_understood = crosstab.find(cells), ""
    # A table with a few slips is not read in another way that passes over them.
    is_lost = attempt.layout_failed or attempt.faulty >= FEWEST_FOR_A_REFUSAL
    try:
        if layout:
            table = partial(crosstab.as_table, cells, layout, in_full=not is_lost)
            other = Attempt(source, lambda own: _labelled(table(own), own))
            is_better = attempt.layout_failed or 2 * other.faulty <= attempt.faulty
            if other.is_clean or (
                is_lost and is_better and other.frames and not other.mostly_fails
            ):
                return other.accepted()
    except NotUnderstoodError as error:
        not_understood = tr(" As a cross-table, {reason}.", reason=error.args[0])
    cure = tr(
        "Say where things are with `cells:` under this table in the study file, starting from: "
        "{cells}",
        cells=crosstab.suggestion(layout, source),
    )
    if attempt.mostly_fails:
        raise _refusal(attempt, source, first_fault, f"{not_understood} {cure}".strip())
    if attempt.layout_failed and layout:
        raise InputError([f"{attempt.stop[0]}{not_understood} {cure}"])
    return attempt.accepted()


def _refusal(
    attempt: Attempt, source: Source, first_fault: Callable[[Sequence[Frame]], str], cure: str
) -> InputError:
    what = tr(
        "its layout was not understood, since {faulty:,} of the {rows:,} rows read from it have a "
        "fault",
        faulty=attempt.faulty,
        rows=attempt.rows,
    )
    first = first_fault(attempt.frames).removeprefix(f"{source.name}, ")
    return InputError(
        [Problem(source.name, what, tr("The first is in {fault} {cure}", fault=first, cure=cure))]
    )


def _as_it_stands(cells: Cells, source: Source) -> list[Frame]:
    try:
        table = Outline(reshaping.reshaped(cells, source), source)
        accounting.check(table)
    except InputError as error:
        raise _LayoutError(error.problems) from None
    return _values(table)


def _labelled(cells: Cells, source: Source, with_captions: bool = True) -> list[Frame]:
    """A table that already has our own headers."""
    kept = {k: v for k, v in source.spec.columns.items() if k in source.kind.numbers}
    kept = kept if len(source.kind.numbers) > 1 else {}
    spec = replace(source.spec, columns=kept, where={}, across=None)
    table = Outline(cells, replace(source, spec=spec))
    table.captions = table.captions if with_captions else []
    return _values(table)


def _values(table: Outline) -> list[Frame]:
    found = frames(shapes.long_rows(table), table.source)
    pa.default_memory_pool().release_unused()
    for frame in found:
        totals.down_the_file(frame)
    return found

"""One table as its file has it and as it was understood, with its faults in their cells."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mortflow.engine import columns, grouping, schemas
from mortflow.engine.kinds import KINDS
from mortflow.errors import InputError, Problem
from mortflow.inputs.as_given import input_rows
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables import reading
from mortflow.inputs.tables.grid import formats
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import choice, headers
from mortflow.inputs.tables.source import Source

SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_FAULTS = 40, 30, 100


@dataclass
class Review:
    problems: list[Problem | str] = field(default_factory=list)
    # How it was read, and the guesses in that which would change the results.
    readings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    understood: list[dict[str, object]] = field(default_factory=list)
    count: int = 0
    # The rounds that its rows name and do not date; the empty one if some name none.
    undated: set[str] = field(default_factory=set)


def read(kind: str, spec: TableSpec, rounds: list[str]) -> Review:
    log, found = Log(False), Review()
    with np.errstate(all="ignore"):
        if frame := reading.parse(kind, [spec], log, rounds):
            if "round" in KINDS[kind].place and kind != "reference":
                undated = frame["round"][np.isnan(frame["date"]) & ~frame["bad"]]
                found.undated = {log.labels.texts[code] for code in np.unique(undated)}
            if not KINDS[kind].is_figures:
                rows = reading.check(frame)
                shown = grouping.rows(rows, slice(SHOWN_ROWS))
                table = columns.to_table(shown, schemas.INPUTS[kind], log.labels)
                found.understood = [_stated(row) for row in input_rows(kind, table)]
            found.count = len(frame)
    found.problems = list(dict.fromkeys(log.problems))
    found.readings = list(dict.fromkeys(line for own in log.readings.values() for line in own))
    serious = ("doubtful_reading", "total_mismatch")
    found.doubts = [str(f.message) for f in dict.fromkeys(log.findings) if f.code in serious]
    return found


def _stated(row: dict[str, object]) -> dict[str, object]:
    """Without the round and date that the study file will supply."""
    return {name: value for name, value in row.items() if value == value and value != ""}


@dataclass
class Sheet:
    """A file's own cells: the first rows and the faulty ones, each cell with what is wrong."""

    sheets: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    # The header that each of the kind's columns was found under.
    found: dict[str, str] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)


def sheet(kind: str, spec: TableSpec, problems: list[Problem | str]) -> Sheet:
    shown = Sheet()
    # The review has the same error, and says it.
    with suppress(InputError):
        candidates = formats.candidates(spec)
        shown.sheets = [candidate.sheet for candidate in candidates if candidate.sheet]
        cells = choice.choose(candidates, Source(spec.file, KINDS[kind], spec, Log(False)))
        head = cells.head()
        header = headers.find(head, KINDS[kind], spec)
        texts = header.texts or next((row for row in head if sum(map(bool, row)) > 1), [])
        shown.headers = list(dict.fromkeys(filter(None, texts)))
        shown.found = {
            name: header.texts[at] for at, (name, _) in reversed(header.meanings.items())
        }
        faults = [p for p in problems if isinstance(p, Problem) and p.row][:SHOWN_FAULTS]
        numbers = {*range(1, SHOWN_ROWS + 1), *(fault.row or 0 for fault in faults)}
        shown.rows = [_row(cells, n, texts, faults) for n in sorted(numbers) if n <= len(cells)]
    return shown


def _row(cells: Cells, number: int, texts: list[str], faults: list[Problem]) -> dict[str, Any]:
    own = [fault for fault in faults if fault.row == number]
    # In a wide table a fault names the file's header, and then ours in brackets.
    named = {name for f in own for name in (f.column, (f.column or "").rpartition(" (")[0]) if name}
    return {
        "number": number,
        "cells": [
            (cells.text(number - 1, at), at < len(texts) and texts[at] in named)
            for at in range(min(len(cells.columns), SHOWN_COLUMNS))
        ],
        "faults": [f"{fault.what}. {fault.cure}" for fault in own],
    }

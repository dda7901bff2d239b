"""Reads a file's figures on their right scale, and says which rows lack one."""

import numpy as np

from mortflow.errors import quoted
from mortflow.methods.arrays import Array
from mortflow.readers import numbers, scales, totals
from mortflow.readers.ages import ALL_AGES
from mortflow.readers.cells import TYPED
from mortflow.readers.kinds import NOT_COUNTS
from mortflow.readers.log import Frame
from mortflow.readers.sexes import ALL_SEXES
from mortflow.readers.table_file import TableFile

# Beyond any count of people, and still small enough to resample.
_LARGEST = 1e13


def read(file: TableFile, frame: Frame, places: dict[str, int]) -> None:
    """`places` has the file's column for each of the kind's numbers that it gives."""
    frame.columns |= {name: np.full(len(frame), np.nan) for name in file.kind.numbers}
    states = {name: _column(file, frame, name, at) for name, at in places.items()}
    forms = [form for form in file.kind.forms if places.keys() >= set(form)]
    complete = np.any([np.all([np.isfinite(frame[n]) for n in form], 0) for form in forms], 0)
    lacking = ~complete & ~frame["bad"]
    absent = lacking & np.any([state == numbers.NOT_AVAILABLE for state in states.values()], 0)
    # Totals and unknown ages are only checked, so they may be incomplete.
    needed = lacking & ~absent & ~(frame["age"] < 0)
    for name in forms[0]:
        cure = 'Fill it in: 0 or "-" for none, ".." if it is not available.'
        frame.fault(needed & (states[name] == numbers.EMPTY), name, "the cell is empty", cure)
    for at in np.flatnonzero(absent).tolist():
        message = f"{frame.place(at)} was set aside, because a figure in it is not available."
        frame.note(at, "set_aside", message, by_age=True)
    frame.columns["absent"] = absent
    if len(file.body.totals):
        _check_bare_totals(file, frame, places)
    scales.to_counts(file, frame, places)


def _check_bare_totals(file: TableFile, frame: Frame, places: dict[str, int]) -> None:
    """A row that says only Total is the sum of the rows since the last such, or of all above it."""
    body = file.body
    ends = np.searchsorted(body.rows, body.totals)
    parts = (frame["age"] != ALL_AGES.lower) & (frame["sex"] != ALL_SEXES)
    for name in places.keys() - {*NOT_COUNTS, "women"}:
        given = body.numbers[places[name]].read(file.decimal)[0][body.totals]
        given = given / scales.divisor(file, name, places[name], given)
        above = np.append(0, np.nancumsum(frame[name] * parts))[ends]
        sums, sizes = np.diff(above, prepend=0), np.diff(ends, prepend=0)
        wrong = totals.differ(given, sums, sizes) & totals.differ(given, above, ends)
        for at in np.flatnonzero(wrong).tolist():
            place = f"{file.name}, row {body.totals[at] + body.first_row}"
            totals.report(frame, max(ends[at] - 1, 0), place, name, given[at], sums[at], "rows")
    file.say(f"{len(ends):,} rows of totals are checked against those above them, and not used")


def _column(file: TableFile, frame: Frame, name: str, at: int) -> Array:
    """Fill in one of the frame's columns, and return the state of each cell."""
    body, rows = file.body, file.body.rows
    values, state = (part[rows] for part in body.numbers[at].read(file.decimal))
    unscaled = body.numbers[at].percent[rows]
    state[(unscaled & (name not in NOT_COUNTS)) | (np.abs(values) > _LARGEST)] = numbers.TEXT
    if frame.kind == "indices":
        unscaled |= frame["variant"] == frame.log.labels.code("e0")
    divisor = np.where(unscaled, 1, scales.divisor(file, name, at, values[~unscaled]))
    frame.columns[name] = values / divisor
    if file.kind.is_figures:
        halves = [numbers.rounding(body.cell(row, at), file.decimal) for row in rows.tolist()]
        frame.columns["rounding"] = np.array(halves) / divisor
    frame.fault(
        state == numbers.TEXT,
        name,
        lambda row: f"{quoted(body.cell(rows[row], at).lstrip(TYPED))} is not a number for {name}",
        f'Write the figure alone, with "{file.decimal}" for decimals as elsewhere in the table; '
        '"-" is none and ".." not available.',
    )
    return state

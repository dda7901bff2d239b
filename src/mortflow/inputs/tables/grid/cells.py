"""A table file as columns of text, one element for each of the file's own rows."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from mortflow.errors import refuse
from mortflow.inputs import limits
from mortflow.locale import tr
from mortflow.methods.arrays import Array

# Starts a cell that the file held as a number, whose point is therefore a decimal point.
TYPED = "\x01"
# The header is looked for in this many rows.
HEAD_ROWS = 100


@dataclass(frozen=True)
class Cells:
    name: str
    columns: list[pa.Array]
    how: str
    separator: str | None = None
    # A guess that the reader should confirm, since the file does not state it.
    guessed_encoding: str | None = None
    sheet: str = ""
    # What is said of the whole table, where that is not in its rows.
    titles: Sequence[str] = ()
    # What a workbook does not show: other sheets, and this one's rows and columns from 0.
    hidden_sheets: Sequence[str] = ()
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()

    # Once the grid is reshaped: each row's number in the file, and the header that it came from.
    file_rows: Array | None = None
    file_columns: pa.Array | None = None

    @property
    def row_numbers(self) -> Array:
        if self.file_rows is None:
            return np.arange(1, len(self) + 1, dtype=np.int32)
        return self.file_rows

    def rearranged(self, rows: Array, columns: list[pa.Array] | None = None) -> "Cells":
        """A grid whose rows come from these. Without `columns`, their cells stay as they are."""
        return replace(
            self,
            columns=columns or [column.take(rows) for column in self.columns],
            file_rows=self.row_numbers[rows],
            file_columns=self.file_columns and self.file_columns.take(rows),
            hidden_columns=() if columns else self.hidden_columns,
        )

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def head(self) -> list[list[str]]:
        columns = [column[:HEAD_ROWS].to_pylist() for column in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]

    def text(self, row: int, column: int) -> str:
        return self.columns[column][row].as_py().lstrip(TYPED).strip()


@dataclass(frozen=True)
class Candidate:
    """One way to read a file: one of its sheets, or its text split by one separator.

    Both functions do their work when called, so that only the chosen one is read in full.
    """

    head: Callable[[], list[list[str]]]
    cells: Callable[[], Cells]
    sheet: str | None = None
    hidden: bool = False
    # To be tried only if no earlier candidate has all the columns.
    last_resort: bool = False


def from_rows(rows: Sequence[Sequence[str]], width: int) -> list[pa.Array]:
    return [
        pa.array([r[at] if at < len(r) else "" for r in rows], pa.string()) for at in range(width)
    ]


def check_shape(name: str, rows: int, columns: int) -> None:
    if (
        rows > limits.TABLE_ROWS
        or columns > limits.TABLE_COLUMNS
        or rows * columns > 10 * limits.TABLE_ROWS
    ):
        what = tr(
            "its {rows:,} rows and {columns:,} columns pass the limit ({table_rows:,} "
            "rows, {table_columns:,} columns)",
            rows=rows,
            columns=columns,
            table_rows=limits.TABLE_ROWS,
            table_columns=limits.TABLE_COLUMNS,
        )
        raise refuse(
            name, what, tr("Split it. A file of individual records belongs under `surveys:`.")
        )


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{TYPED}{value!r}"
    return value.isoformat()[:10] if isinstance(value, datetime.date) else str(value)

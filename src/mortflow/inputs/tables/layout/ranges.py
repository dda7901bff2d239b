"""Ranges of cells, written as a spreadsheet writes them: B5, B5:D21, or $A5:$A21."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

_CELL = r"(\$?)([A-Z]{1,3})(\$?)([1-9][0-9]{0,7})"


class Range(NamedTuple):
    """Rows and columns count from 0. A `$` keeps one of them still when the range is repeated."""

    rows: range
    columns: range
    fixed_rows: bool = False
    fixed_columns: bool = False

    @classmethod
    def parse(cls, text: object) -> "Range | None":
        if not (found := re.fullmatch(rf"{_CELL}(?: ?: ?{_CELL})?", str(text).strip())):
            return None
        first, last = found.groups()[:4], found.groups()[4:] if found[6] else found.groups()[:4]
        rows = sorted(int(cell[3]) - 1 for cell in (first, last))
        columns = sorted(column_number(cell[1]) for cell in (first, last))
        spans = (range(start, end + 1) for start, end in (rows, columns))
        return cls(next(spans), next(spans), bool(first[2]), bool(first[0]))

    @classmethod
    def around(cls, rows: Iterable[int], columns: Iterable[int]) -> "Range":
        rows, columns = list(rows), list(columns)
        return cls(range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1))

    def moved(self, down: int, right: int) -> "Range":
        down, right = 0 if self.fixed_rows else down, 0 if self.fixed_columns else right
        return self._replace(
            rows=range(self.rows.start + down, self.rows.stop + down),
            columns=range(self.columns.start + right, self.columns.stop + right),
        )

    def __str__(self) -> str:
        first, last = (f"{letters(self.columns[end])}{self.rows[end] + 1}" for end in (0, -1))
        return first if first == last else f"{first}:{last}"


def column_number(name: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**power for power, c in enumerate(name[::-1])) - 1


def letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def covering(cells: Iterable[tuple[int, int]]) -> list[Range]:
    """A few ranges that hold these rows and columns: one for each run of columns alike."""
    rows_of: dict[int, list[int]] = {}
    for row, column in cells:
        rows_of.setdefault(column, []).append(row)
    spans = {column: (min(rows), max(rows)) for column, rows in sorted(rows_of.items())}
    runs = groupby(enumerate(spans), lambda item: (item[1] - item[0], spans[item[1]]))
    return [Range.around(rows, (column for _, column in run)) for (_, rows), run in runs]

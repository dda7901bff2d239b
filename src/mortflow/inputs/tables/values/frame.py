"""A table's rows as codes and numbers, each with the place that it came from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mortflow.engine.declarations import SEXES
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.errors import Problem
from mortflow.inputs import limits
from mortflow.inputs.log import Log
from mortflow.locale import N_, Message, tr
from mortflow.methods.arrays import Array

Words = str | Callable[[int], str]


@dataclass
class Origin:
    """A file, and the header of each of our columns in it."""

    name: str
    headers: dict[str, str]
    # These have a cell for each `line` of the table.
    unused: dict[str, pa.Array]
    file_columns: pa.Array | None


@dataclass
class BareTotals:
    """The file's rows that say only Total, and their counts."""

    lines: Array
    rows: Array
    counts: dict[str, Array]


@dataclass
class Frame:
    """A table's rows while they are checked. `origin` and `row` say where each came from."""

    kind: str
    method: str
    columns: Columns
    origins: list[Origin]
    log: Log
    bare_totals: BareTotals | None = None

    def __len__(self) -> int:
        return len(self.columns["row"])

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def keep(self, rows: Array) -> None:
        if rows.dtype != bool or not rows.all():
            # One column at a time, so that a large table is never held twice.
            for name in self.columns:
                self.columns[name] = self.columns[name][rows]

    def origin(self, at: int) -> Origin:
        return self.origins[self["origin"][at]]

    def place(self, at: int) -> Message:
        return N_("{file}, row {row}", file=self.origin(at).name, row=self["row"][at])

    def fault(
        self, where: Array, column: str | None, what: Words, cure: Words, drop: bool = True
    ) -> None:
        """Report bad rows, given as a mask or as places, and mark them to be left out."""
        rows = np.flatnonzero(where) if where.dtype == bool else where
        if column == "age" and not self.log.skip_bad_rows:
            self["bad"][rows] |= drop
            rows = self._one_for_each_label(rows, what)
        shown = rows if self.log.skip_bad_rows else rows[: limits.LISTED_PROBLEMS]
        for at in shown.tolist():
            origin = self.origin(at)
            texts = (text(at) if callable(text) else text for text in (what, cure))
            header = origin.headers.get(column or "", column)
            if origin.file_columns and column not in (None, "region", "sex"):
                header = f"{origin.file_columns[self['line'][at]]} ({header})"
            problem = Problem(origin.name, next(texts), next(texts), int(self["row"][at]), header)
            if self.log.skip_bad_rows:
                text = N_("{problem} The row was left out.") if drop else N_("{problem}")
                self.note(at, "bad_row", Message(text.text, {"problem": str(problem)}), by_age=True)
            else:
                self.log.problems.append(problem)
        if more := len(rows) - len(shown):
            name = self.origin(rows[-1]).name
            self.log.problems.append(
                Problem(
                    name,
                    tr("{more:,} more rows have that fault", more=more),
                    tr("Correct them all."),
                )
            )
        self["bad"][rows] |= drop

    def _one_for_each_label(self, rows: Array, what: Words) -> Array:
        """One age in a cross-table's margin labels a whole row, and its fault is said once."""
        if not any(self.origin(at).file_columns for at in rows[:1].tolist()):
            return rows
        first: dict[tuple[object, ...], int] = {}
        for at in rows.tolist():
            said = what(at) if callable(what) else what
            first.setdefault((self.origin(at).name, self["row"][at], said), at)
        return np.array(list(first.values()))

    def note(self, at: int, code: str, message: Message, by_age: bool = False) -> None:
        """A finding, filed under this row's region, round and sex."""
        texts, sex, age = self.log.labels.texts, self["sex"][at], self["age"][at]
        self.log.findings.append(
            Finding(
                texts[self["region"][at]],
                texts[self["round"][at]],
                self.method,
                SEXES[sex] if 0 <= sex < len(SEXES) else "",
                int(age) if by_age and age >= 0 else None,
                code,
                message,
            )
        )

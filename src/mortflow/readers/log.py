"""What was noticed while a study's files were read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from mortflow import limits, schemas
from mortflow.columns import Labels
from mortflow.errors import Problem, listed, quoted
from mortflow.findings import Finding
from mortflow.methods.arrays import Array

Columns = dict[str, Array]
Words = str | Callable[[int], str]


@dataclass
class Log:
    skip_bad_rows: bool
    labels: Labels = field(default_factory=Labels)
    # Faults that stop the run.
    problems: list[Problem | str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # For each file, how it was read.
    readings: dict[str, list[str]] = field(default_factory=dict)

    def read(self, name: str, how: str) -> None:
        self.readings.setdefault(name, []).append(how)

    def inferred(self, name: str, method: str, message: str) -> None:
        """A reading that the file does not state outright, and so is also a finding."""
        self.read(name, message)
        self.findings.append(Finding("", "", method, "", None, "read_as", f"{name}: {message}."))

    def doubt(self, name: str, method: str, message: str) -> None:
        """A reading that would change the results if it were wrong, and so is a warning."""
        self.read(name, message)
        finding = Finding("", "", method, "", None, "doubtful_reading", f"{name}: {message}.")
        self.findings.append(finding)

    def code_page(self, name: str, method: str, encoding: str, labels: Iterable[str]) -> None:
        """A guessed code page, which is a doubt if it decides how any label is spelled."""
        accented = [quoted(text) for text in dict.fromkeys(labels) if not text.isascii()]
        giving = f", giving {listed(accented[:3])}" if accented else ""
        message = f"its code page is not stated, and was taken as {encoding}{giving}"
        report = self.doubt if accented else self.inferred
        report(name, method, f"{message}; `encoding:` confirms it or sets another")


@dataclass
class Origin:
    """A file, and the header of each of our columns in it."""

    name: str
    headers: dict[str, str]
    unused: list[str]


@dataclass
class Frame:
    """A table's rows while they are checked. `origin` and `row` say where each came from."""

    kind: str
    method: str
    columns: Columns
    origins: list[Origin]
    log: Log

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

    def place(self, at: int) -> str:
        return f"{self.origin(at).name}, row {self['row'][at]}"

    def fault(
        self, where: Array, column: str | None, what: Words, cure: Words, drop: bool = True
    ) -> None:
        """Report bad rows, given as a mask or as places, and mark them to be left out."""
        rows = np.flatnonzero(where) if where.dtype == bool else where
        shown = rows if self.log.skip_bad_rows else rows[: limits.LISTED_PROBLEMS]
        for at in shown.tolist():
            origin = self.origin(at)
            texts = (text(at) if callable(text) else text for text in (what, cure))
            header = origin.headers.get(column or "", column)
            problem = Problem(origin.name, next(texts), next(texts), int(self["row"][at]), header)
            if self.log.skip_bad_rows:
                self.note(at, "bad_row", f"{problem}{' The row was left out.' * drop}", by_age=True)
            else:
                self.log.problems.append(problem)
        if more := len(rows) - len(shown):
            name = self.origin(rows[-1]).name
            self.log.problems.append(
                Problem(name, f"{more:,} more rows have that fault", "Mend them all.")
            )
        self["bad"][rows] |= drop

    def note(self, at: int, code: str, message: str, by_age: bool = False) -> None:
        """A finding, filed under this row's region, round and sex."""
        texts, sex, age = self.log.labels.texts, self["sex"][at], self["age"][at]
        self.log.findings.append(
            Finding(
                texts[self["region"][at]],
                texts[self["round"][at]],
                self.method,
                schemas.SEXES[sex] if 0 <= sex < len(schemas.SEXES) else "",
                int(age) if by_age and age >= 0 else None,
                code,
                message,
            )
        )

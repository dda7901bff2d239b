"""Reads a set of figures on their right scale, and says which rows lack one."""

from dataclasses import dataclass

import numpy as np

from mortflow.engine.kinds import NOT_COUNTS
from mortflow.errors import quoted
from mortflow.inputs.tables.grid.cells import TYPED
from mortflow.inputs.tables.long_rows.rows import Figures, LongRows
from mortflow.inputs.tables.source import Source
from mortflow.inputs.tables.values import scales
from mortflow.inputs.tables.values.frame import BareTotals, Frame
from mortflow.inputs.words import numbers
from mortflow.locale import N_, tr
from mortflow.methods.arrays import Array

# Beyond any count of people, and still small enough to resample.
_LARGEST = 1e13


@dataclass
class FigureReader:
    table: LongRows
    source: Source
    decimal: str
    figures: dict[str, Figures]
    frame: Frame

    def read(self) -> None:
        frame, kind = self.frame, self.source.kind
        states = {name: self._column(name) for name in self.figures}
        frame.columns |= {n: np.full(len(frame), np.nan) for n in kind.numbers if n not in states}
        forms = [form for form in kind.forms if self.figures.keys() >= set(form)]
        forms = [form for form in forms if not any(set(form) < set(other) for other in forms)]
        complete = np.any([np.all([np.isfinite(frame[n]) for n in form], 0) for form in forms], 0)
        lacking = ~complete & ~frame["bad"]
        absent = lacking & np.any([state == numbers.NOT_AVAILABLE for state in states.values()], 0)
        absent |= lacking & self._left_blank(states)
        # Totals and unknown ages are only checked, so they may be incomplete.
        needed = lacking & ~absent & ~(frame["age"] < 0)
        for name in forms[0]:
            cure = tr('Fill it in: 0 or "-" for none, ".." if it is not available.')
            frame.fault(
                needed & (states[name] == numbers.EMPTY), name, tr("the cell is empty"), cure
            )
        for at in np.flatnonzero(absent).tolist():
            message = N_(
                "{place} was set aside, because a figure in it is not available.",
                place=frame.place(at),
            )
            frame.note(at, "set_aside", message, by_age=True)
        frame.columns["absent"] = absent
        if not scales.to_counts(self.table, self.source, frame, self.figures):
            self._bare_totals()

    def _left_blank(self, states: dict[str, Array]) -> Array:
        """The rows of a form that were not filled in. One blank count may mean 0, so is a fault."""
        blank = np.all([state == numbers.EMPTY for state in states.values()], axis=0)
        if blank.all() or not blank.any():
            return np.zeros_like(blank)
        if len(self.source.kind.numbers) > 1 and "age" not in self.source.kind.labels:
            return blank
        if len(states) > 1 and self.source.kind.ages:
            return blank
        return ~np.isin(self.frame["sex"], self.frame["sex"][~blank])

    def _bare_totals(self) -> None:
        rows, counts = self.table.totals, {}
        for name in self.figures.keys() - {*NOT_COUNTS, "women"} if len(rows) else ():
            given = self.figures[name].numbers.read(self.decimal)[0][rows]
            counts[name] = given / self._divisor(name, given)
        self.frame.bare_totals = BareTotals(rows, self.table.row_numbers[rows], counts)

    def _divisor(self, name: str, values: Array) -> float:
        return scales.divisor(self.table, self.source, name, self.figures[name].heading, values)

    def _column(self, name: str) -> Array:
        """Fill in one of the frame's columns, and return the state of each cell."""
        frame, column, rows = self.frame, self.figures[name], self.table.rows
        values, state = (part[rows] for part in column.numbers.read(self.decimal))
        unscaled = column.numbers.percent[rows]
        state[(values > _LARGEST) | (values < -_LARGEST)] = numbers.TEXT
        state[unscaled & (name not in NOT_COUNTS)] = numbers.TEXT
        if frame.kind == "indices":
            unscaled |= frame["variant"] == frame.log.labels.code("e0")
        divisor = self._divisor(name, values[~unscaled] if unscaled.any() else values)
        frame.columns[name] = np.divide(values, divisor, out=values, where=~unscaled)
        if self.source.kind.is_figures:
            texts = column.texts.take(rows).to_pylist()
            halves = [numbers.rounding(text, self.decimal) for text in texts]
            frame.columns["rounding"] = np.array(halves) / np.where(unscaled, 1, divisor)
        frame.fault(
            state == numbers.TEXT,
            name,
            lambda at: tr(
                "{texts} is not a number for {name}",
                texts=quoted(column.texts[rows[at]].as_py().lstrip(TYPED)),
                name=name,
            ),
            tr(
                'Write the figure alone, with "{decimal}" for decimals as elsewhere in the '
                'table; "-" is none and ".." not available.',
                decimal=self.decimal,
            ),
        )
        return state

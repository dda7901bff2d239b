"""Sorts the rows below a header into data, headings and notes, and reads their labels."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.errors import quoted
from mortflow.methods.arrays import Array
from mortflow.readers import numbers
from mortflow.readers.ages import parse_age
from mortflow.readers.cells import TYPED, Cells
from mortflow.readers.headers import Header
from mortflow.readers.kinds import Kind
from mortflow.readers.sexes import is_sex_word
from mortflow.text import tidy

# Labels that may be written once for a block of rows.
FILLED_DOWN = ("region", "round", "sex", "respondent_sex", "parent", "variable", "age")


@dataclass
class Label:
    """A column of text as places in `texts`, the first of which is the empty text."""

    texts: list[str]
    codes: Array

    @classmethod
    def of(cls, column: pa.Array) -> "Label":
        encoded, places = column.dictionary_encode(), {"": 0}
        texts = (tidy(text.lstrip(TYPED)) for text in encoded.dictionary.to_pylist())
        merged = np.array([places.setdefault(text, len(places)) for text in texts], np.int32)
        return cls(list(places), merged[encoded.indices.to_numpy()])

    def __getitem__(self, at: int) -> str:
        return self.texts[self.codes[at]]

    def fill_down(self, data: Array) -> bool:
        """Carry labels over their blocks, unless the column otherwise repeats them on each row."""
        codes = self.codes[data]
        if codes.all() or ((codes[1:] == codes[:-1]) & (codes[1:] > 0)).any():
            return False
        last = np.maximum.accumulate(np.where(self.codes > 0, np.arange(len(self.codes)), 0))
        self.codes = self.codes[last]
        return True


class Body:
    """`rows` holds the places of the data rows; labels and numbers cover every row."""

    def __init__(self, cells: Cells, header: Header, kind: Kind) -> None:
        self.first_row = header.last_row + 2
        columns = [column[header.last_row + 1 :] for column in cells.columns]
        self.columns, self.remarks = columns, []
        names = {at: name for at, (name, _) in header.meanings.items()}
        with ThreadPoolExecutor(2) as pool:
            labels = {
                n: pool.submit(Label.of, columns[at])
                for at, n in names.items()
                if n not in kind.numbers
            }
            scans = {
                at: pool.submit(numbers.scan, columns[at])
                for at, n in names.items()
                if n in kind.numbers
            }
        self.labels = {name: label.result() for name, label in labels.items()}
        self.numbers = {at: scan.result() for at, scan in scans.items()}

        has_text = np.any([n.state != numbers.EMPTY for n in self.numbers.values()], axis=0)
        has_number = np.any([n.numeric() for n in self.numbers.values()], axis=0)
        key = self.labels[kind.required_labels[-1]]
        keyed = key.codes > 0
        aged = np.zeros(len(keyed), bool)
        if key is self.labels.get("age"):
            aged = np.array([parse_age(text) is not None for text in key.texts])[key.codes]
        repeated = (
            ~has_number
            & np.array([t == header.texts[self._place(header, kind)] for t in key.texts])[key.codes]
        )
        for label in self.labels.values():
            label.codes[repeated] = 0

        data = (has_text | keyed) & ~repeated
        sure = has_number | aged
        if key is not self.labels.get("age"):
            sure |= keyed & (sum(label.codes > 0 for label in self.labels.values()) > 1) & has_text
        end = np.flatnonzero(sure).max(initial=-1) + 1
        for at in np.flatnonzero(self._filled(slice(end, None)))[:20] + end:
            self.remarks.append(
                f"row {at + self.first_row} is taken as a note: {quoted(self.line(at))}"
            )
        data[end:] = False
        self._headings(kind, key, data, data & ~has_text & ~aged)
        if "source" not in kind.labels:
            for name in set(FILLED_DOWN) & self.labels.keys():
                if self.labels[name].fill_down(data):
                    self.remarks.append(f"each {name} is carried down to the blank cells below it")
        self.rows = np.flatnonzero(data)
        named = np.flatnonzero([bool(text) for text in header.texts]).max() + 1
        # Figures beyond the last header mean that the row's cells have shifted.
        self.overflowing = self._filled(slice(None), named, r"^\s*[-0-9\x01]")[self.rows] & (
            cells.separator is not None
        )

    @staticmethod
    def _place(header: Header, kind: Kind) -> int:
        return next(at for at, m in header.meanings.items() if m[0] == kind.required_labels[-1])

    def _filled(self, rows: slice, first_column: int = 0, pattern: str = r"\S") -> Array:
        found = np.zeros(len(self.columns[0][rows]), bool)
        for column in self.columns[first_column:]:
            found |= pc.match_substring_regex(column[rows], pattern).to_numpy(zero_copy_only=False)
        return found

    def _headings(self, kind: Kind, key: Label, data: Array, bare: Array) -> None:
        """A sex on a row of its own, in the age column, heads the rows below it."""
        if kind.sex_column and kind.sex_column not in self.labels:
            heading = bare & np.array([is_sex_word(text) for text in key.texts])[key.codes]
            if heading.any():
                self.labels[kind.sex_column] = Label(key.texts, np.where(heading, key.codes, 0))
                data &= ~heading
                key.codes[heading] = 0

    def cell(self, at: int, column: int) -> str:
        return self.columns[column][at].as_py()

    def line(self, at: int) -> str:
        cells = (self.cell(at, column).lstrip(TYPED).strip() for column in range(len(self.columns)))
        return " ".join(filter(None, cells))

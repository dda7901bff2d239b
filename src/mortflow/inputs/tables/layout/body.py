"""Sorts the rows below a header into data, headings and notes, and reads their labels."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.base.text import tidy, words
from mortflow.engine.kinds import Kind
from mortflow.errors import quoted
from mortflow.inputs.tables.grid.cells import TYPED, Cells
from mortflow.inputs.tables.layout.headers import LEVEL, Header
from mortflow.inputs.words import captions, numbers
from mortflow.inputs.words.ages import parse_age
from mortflow.inputs.words.vocabulary import TOTAL
from mortflow.locale import tr
from mortflow.methods.arrays import Array

# A tag of the Humanitarian Exchange Language, such as #population+y2015.
_TAG = r"(?i)#[a-z]\w*( ?\+\w+)*"
# Labels that may be written once for a block of rows.
FILLED_DOWN = ("region", "round", "sex", "respondent_sex", "parent", "variable", "parity", "age")


@dataclass
class Label:
    """A column of text as places in `texts`, the first of which is the empty text."""

    texts: list[str]
    codes: Array

    @classmethod
    def of(cls, column: pa.Array) -> "Label":
        encoded, places = column.dictionary_encode(), {"": 0}
        texts = (tidy(text.lstrip(TYPED)) for text in encoded.dictionary.to_pylist())
        merged = [places.setdefault(text, len(places)) for text in texts]
        # Most columns have so few texts that a code fits in one byte.
        smallest = np.min_scalar_type(-len(places))
        return cls(list(places), np.array(merged, smallest)[encoded.indices.to_numpy()])

    def __getitem__(self, at: int) -> str:
        return self.texts[self.codes[at]]

    def where(self, test: Callable[[str], bool]) -> Array:
        return np.array([test(text) for text in self.texts])[self.codes]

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
        self.row_numbers, self.remarks = cells.row_numbers[header.last_row + 1 :], list[str]()
        self.columns = [column[header.last_row + 1 :] for column in cells.columns]
        self._read_columns(header, kind)
        has_text = np.any([n.state != numbers.EMPTY for n in self.numbers.values()], axis=0)
        has_number = np.any([n.numeric() for n in self.numbers.values()], axis=0)
        # The label that tells a series' rows apart. A table with one row a series has none.
        name = kind.required_labels[-1] if kind.required_labels else ""
        key = self.labels[name] if name else Label([""], np.zeros(len(has_text), np.int32))
        for place, (column, _) in header.meanings.items():
            if column == name or (not name and column in self.labels):
                repeats_header = self.labels[column].where(header.texts[place].__eq__)
                self._blank(~has_number & repeats_header)
        data = (has_text & (has_number | (self._labelled() > 0))) | (key.codes > 0)

        if name == "age":
            keyed = key.where(lambda text: parse_age(text) is not None)
        elif name == "year":
            keyed = key.where(lambda text: text[:4].isdecimal())
        elif not name:
            keyed = (self._labelled() > 0) & has_text
        else:
            keyed = (key.codes > 0) & (self._labelled() > 1) & has_text
        self._drop_notes(data, has_number | keyed, has_text)
        # Rows that say only Total, in a column before the age's.
        self.totals = self._bare_totals(key, data) if name == "age" else np.zeros(0, int)
        for name in () if kind.is_figures else FILLED_DOWN:
            if name in self.labels and self.labels[name].fill_down(data):
                self.remarks.append(
                    tr("each {name} is carried down to the blank cells below it", name=name)
                )
        self._fill_down_levels(data)
        self.rows = np.flatnonzero(data).astype(np.int32)
        # Figures beyond the last header mean that the row's cells have shifted.
        named = max(at for at, text in enumerate(header.texts) if text) + 1
        beyond = self._filled(slice(None), named, r"^\s*[-0-9\x01]")
        self.overflowing = beyond[self.rows] & (cells.separator is not None)

    def _read_columns(self, header: Header, kind: Kind) -> None:
        names = {at: name for at, (name, _) in header.meanings.items()}
        figures = [at for at in names if names[at] in kind.numbers]
        texts = [at for at in names if at not in figures]
        with ThreadPoolExecutor(2) as pool:
            scans = pool.map(numbers.scan, (self.columns[at] for at in figures))
            labels = pool.map(Label.of, (self.columns[at] for at in texts))
        self.numbers = dict(zip(figures, scans, strict=True))
        self.labels = {names[at]: label for at, label in zip(texts, labels, strict=True)}

    def _fill_down_levels(self, data: Array) -> None:
        """A district is carried down only as far as its province goes."""
        block = np.zeros(len(data), int)
        for name in sorted(name for name in self.labels if name.startswith(LEVEL)):
            label = self.labels[name]
            written = np.maximum.accumulate(np.where(label.codes > 0, np.arange(len(data)), 0))
            if label.fill_down(data):
                label.codes = np.where(block[written] == block, label.codes, 0)
            block += np.cumsum(np.diff(label.codes, prepend=0) != 0)

    def _labelled(self) -> Array:
        return np.array([label.codes > 0 for label in self.labels.values()]).sum(axis=0)

    def _blank(self, rows: Array | int) -> None:
        """Keep these rows' labels from being carried down."""
        for label in self.labels.values():
            label.codes[rows] = 0

    def _filled(self, rows: slice, first_column: int = 0, pattern: str = r"\S") -> Array:
        found = np.zeros(len(self.columns[0][rows]), bool)
        for column in self.columns[first_column:]:
            found |= pc.match_substring_regex(column[rows], pattern).to_numpy(zero_copy_only=False)
        return found

    def _drop_notes(self, data: Array, sure: Array, has_text: Array) -> None:
        """Whatever follows the last figures; and units or column numbers under the header."""
        end = np.flatnonzero(sure).max(initial=-1) + 1
        notes = (np.flatnonzero(self._filled(slice(end, None)))[:20] + end).tolist()
        data[end:] = False
        self.footnotes, self.subheadings = [self.line(at) for at in notes], list[int]()
        for at in np.flatnonzero(has_text[:end])[:2].tolist():
            digits = re.findall(r"\d+", re.sub(_TAG, "", self.line(at)))
            numbering = len(digits) > 2 and digits == [str(n + 1) for n in range(len(digits))]
            if digits and not numbering and (sure[at] or not captions.is_unit(self.line(at))):
                break
            notes.append(at)
            self.subheadings.append(at)
            data[at] = False
            self._blank(at)
        for at in sorted(notes):
            text = quoted(self.line(at))
            self.remarks.append(
                tr(
                    "row {row_numbers} is taken as a note: {text}",
                    row_numbers=self.row_numbers[at],
                    text=text,
                )
            )

    def _bare_totals(self, age: Label, data: Array) -> Array:
        blank = np.flatnonzero(data & (age.codes == 0))
        others = [self.labels[name] for name in ("region", "sex") if name in self.labels]
        # If other rows lack an age too, the ages are written once for each block.
        if not all(any(words(label[at]) in TOTAL for label in others) for at in blank.tolist()):
            return blank[:0]
        data[blank] = False
        self._blank(blank)
        return blank

    def cell(self, at: int, column: int) -> str:
        return self.columns[column][at].as_py()

    def line(self, at: int) -> str:
        cells = (self.cell(at, column).lstrip(TYPED).strip() for column in range(len(self.columns)))
        return " ".join(filter(None, cells))

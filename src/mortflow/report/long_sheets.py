"""Sheets with a row for every area, or for every age of every area.

XlsxWriter needs half a minute for the life tables of 5,000 districts. So it writes only a sheet's
first row, which sets the formats, and the other rows are added to the sheet's XML in bulk.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.report import zips
from mortflow.report.worked_tables import Cell, Figure, Table

# Excel has room for 1,048,576.
MOST_ROWS = 1_000_000
ROWS_AT_A_TIME = 10_000
# Numbers are stored with so many more decimals than are shown.
HIDDEN_DECIMALS = 2
# In letters. Longer text is wrapped, so that a finding can be read whole on a screen or a page.
WIDEST_COLUMN = 70
# The height of a line of text, in points, and the most that Excel allows a row.
LINE, HIGHEST_ROW = 15, 409


def row_height(letters: int) -> int:
    """For a row whose longest text has so many. Not every program works this out by itself."""
    return min(LINE * max(math.ceil(letters / WIDEST_COLUMN), 1), HIGHEST_ROW)


class LongSheet(NamedTuple):
    name: str
    title: str
    note: str
    # Under their headers.
    rows: pd.DataFrame
    # For each column of numbers, by its place, how it is written.
    formats: dict[int, Figure]
    caption: str = ""

    def pattern(self) -> Table:
        """One row, with the longest text of each column and no gaps."""
        cells: list[Cell] = []
        for at, (_, column) in enumerate(self.rows.items()):
            if at in self.formats:
                cells.append(self.formats[at]._replace(value=float(column.fillna(0).max())))
            else:
                cells.append(max(column.unique(), key=len) or " ")
        return Table(self.caption, list(self.rows.columns), [cells, list(cells)])

    def filled(self, xml: bytes, first_row: int) -> Iterator[bytes]:
        """The sheet with its pattern, from `first_row` on, replaced by the real rows."""
        start, end = xml.index(b'<row r="%d"' % first_row), xml.index(b"</sheetData>")
        styles = re.findall(rb'<c r="[A-Z]+%d" s="(\d+)"' % first_row, xml[start:end])
        last = b"%d" % (first_row + len(self.rows) - 1)
        yield re.sub(rb'(<dimension ref="A1:[A-Z]+)\d+', rb"\g<1>" + last, xml[:start])
        for at in range(0, len(self.rows), ROWS_AT_A_TIME):
            block = self.rows.iloc[at : at + ROWS_AT_A_TIME]
            cells = [
                self._cells(place, column, styles[place].decode())
                for place, (_, column) in enumerate(block.items())
            ]
            numbers = pa.array(range(first_row + at, first_row + at + len(block))).cast(pa.string())
            opening = ('<row r="', numbers, '"', self._heights(block), ">")
            lines = pc.binary_join_element_wise(*opening, *cells, "</row>", "")
            yield pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "")[
                0
            ].as_buffer()
        yield xml[end:]

    def _heights(self, block: pd.DataFrame) -> pa.Array:
        """What each row's XML says of its height, which is nothing if no text is wrapped."""
        longest = np.zeros(len(block), int)
        for place, (_, column) in enumerate(block.items()):
            if place not in self.formats:
                codes, texts = pd.factorize(column)
                longest = np.maximum(longest, np.array([len(text) for text in texts])[codes])
        lengths, which = np.unique(longest, return_inverse=True)
        heights = map(row_height, lengths)
        said = [f' ht="{height}" customHeight="1"' if height > LINE else "" for height in heights]
        return pa.array(said).take(which)

    def _cells(self, place: int, column: pd.Series, style: str) -> pa.Array:
        if place in self.formats:
            rounded = column.to_numpy(float).round(self.formats[place].decimals + HIDDEN_DECIMALS)
            numbers = pa.array(rounded, from_pandas=True).cast(pa.string())
            cells = pc.binary_join_element_wise(f'<c s="{style}"><v>', numbers, "</v></c>", "")
            return cells.fill_null("<c/>")
        codes, texts = pd.factorize(column)
        # An inline string is never taken for a formula.
        opening = f'<c s="{style}" t="inlineStr"><is><t xml:space="preserve">'
        return pa.array([f"{opening}{_as_xml(text)}</t></is></c>" for text in texts]).take(codes)


def _as_xml(text: str) -> str:
    """Excel would read _x0041_ as the letter A, unless its first mark is itself written so."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(zips.legal(text)))


def within_limits(sheet: LongSheet) -> Iterator[LongSheet]:
    """In as many sheets as it needs, and none if it is empty."""
    for number, start in enumerate(range(0, len(sheet.rows), MOST_ROWS), 1):
        name = sheet.name if number == 1 else f"{sheet.name[:28]} {number}"
        yield sheet._replace(name=name, rows=sheet.rows.iloc[start : start + MOST_ROWS])

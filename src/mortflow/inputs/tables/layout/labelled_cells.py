"""Figures with their labels, from wherever in the sheet those stand, as a plain table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pyarrow as pa

from mortflow.base.text import round_label, tidy, western_digits
from mortflow.errors import listed
from mortflow.inputs.tables.grid.cells import TYPED, Cells, check_shape, from_rows
from mortflow.inputs.tables.layout import ranges
from mortflow.inputs.tables.layout.melting import YEAR
from mortflow.inputs.tables.source import Source
from mortflow.locale import N_

Grid = list[list[str]]
# The label that says which of its kind's figures a cell holds, as a header would.
MEASURE = "column"
# Stands between a place and the one that it lies in.
WITHIN = "\x1f"
_NUMBER = re.compile(r"[-+−]?\d[\d\s.,'’]*([eE][-+]?\d+)?%?|[.,]\d+")


def grid_of(cells: Cells) -> Grid:
    return [list(row) for row in zip(*(c.to_pylist() for c in cells.columns), strict=True)]


@lru_cache(maxsize=65_536)
def text_of(cell: str) -> str:
    return tidy(cell.lstrip(TYPED))


@lru_cache(maxsize=65_536)
def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(western_digits(text_of(cell))))


def round_in(text: str, rounds: Sequence[str]) -> str:
    """The round that a text such as "Year 2000" names, or an empty text."""
    if round_label(text) in rounds:
        return round_label(text)
    years = [found[0] for found in re.finditer(YEAR, western_digits(text))]
    return years[0] if len(years) == 1 else ""


@dataclass
class Block:
    """Some rows by some columns of figures. Each label has a text for each row, or each column."""

    rows: list[int]
    columns: list[int]
    by_row: dict[str, list[str]] = field(default_factory=dict)
    by_column: dict[str, list[str]] = field(default_factory=dict)
    # What an empty cell stands for.
    blank: str = ""

    def turned(self) -> "Block":
        return Block(self.columns, self.rows, self.by_column, self.by_row, self.blank)

    def cells(self) -> Iterable[tuple[int, int]]:
        return ((row, column) for row in self.rows for column in self.columns)


def as_table(
    cells: Cells, grid: Grid, blocks: list[Block], titles: Sequence[str], source: Source
) -> Cells:
    """A row for each set of labels and a column for each measure, under the titles."""
    check_shape(cells.name, sum(len(b.rows) * len(b.columns) for b in blocks), 1)
    names = list({n: None for b in blocks for n in (*b.by_row, *b.by_column) if n != MEASURE})
    # Each line's first cell in the file, its labels and its figures.
    lines: list[tuple[tuple[int, int], tuple[str, ...], dict[str, str]]] = []
    latest: dict[tuple[str, ...], dict[str, str]] = {}
    for block in blocks:
        of_columns = [
            {name: texts[at] for name, texts in block.by_column.items()}
            for at in range(len(block.columns))
        ]
        for at, row in enumerate(block.rows):
            of_row = {name: texts[at] for name, texts in block.by_row.items()}
            for column, of_column in zip(block.columns, of_columns, strict=True):
                labels = of_row | of_column
                key, measure = tuple(labels.get(name, "") for name in names), labels[MEASURE]
                # A repeat gets a line of its own, so that it is reported.
                if key not in latest or measure in latest[key]:
                    latest[key] = {}
                    lines.append(((row, column), key, latest[key]))
                latest[key][measure] = (
                    grid[row][column] if grid[row][column].strip() else block.blank
                )

    measures = list({measure: None for _, _, figures in lines for measure in figures})
    body = [[*key, *(figures.get(name, "") for name in measures)] for _, key, figures in lines]
    if "region" in names:
        _name_places(body, names.index("region"), source)
    places = [place for place, _, _ in lines]
    return replace(
        cells,
        columns=from_rows([[*names, *measures], *body], len(names) + len(measures)),
        titles=[*titles, *cells.titles],
        file_rows=np.array([places[0][0], *(row + 1 for row, _ in places)], np.int32),
        file_columns=pa.array(["", *(ranges.letters(column) for _, column in places)]),
        hidden_columns=(),
    )


def _name_places(body: Grid, at: int, source: Source) -> None:
    """Places that lie in others become the study's areas."""
    texts = list(dict.fromkeys(row[at] for row in body))
    if any(WITHIN in text for text in texts):
        paths = [tuple(filter(None, text.split(WITHIN))) for text in texts]
        regions = dict(zip(texts, source.log.places.add(paths), strict=True))
        for row in body:
            row[at] = regions[row[at]]


def list_unused(grid: Grid, accounted_for: Iterable[tuple[int, int]], source: Source) -> int:
    """Count and say which of the numbers are neither figures that were read, labels nor totals."""
    known = set(accounted_for)
    unused = [
        (row, column)
        for row, cells in enumerate(grid)
        for column, cell in enumerate(cells)
        if cell and (row, column) not in known and is_number(cell)
    ]
    if unused:
        source.inferred(
            N_(
                "{count:,} of its numbers are not used, in {ranges}",
                count=len(unused),
                ranges=listed(ranges.covering(unused), 6),
            )
        )
    return len(unused)

"""A table with its shape undone, which is all that the later steps see of it."""

from dataclasses import dataclass

import pyarrow as pa

from mortflow.inputs.tables.layout.body import Label
from mortflow.inputs.words.captions import Caption
from mortflow.inputs.words.numbers import Numbers
from mortflow.methods.arrays import Array


@dataclass(frozen=True)
class Figures:
    """One column of numbers. `heading` is its header with any units under it."""

    header: str
    heading: Caption
    texts: pa.Array
    numbers: Numbers


@dataclass(frozen=True)
class FigureSet:
    """The figures of one sex or parent, or of all. `codes` says whose, where no label does."""

    codes: dict[str, int]
    figures: dict[str, Figures]


@dataclass(frozen=True)
class LongRows:
    """The table is its labels beside each set in turn.

    The columns cover every line under the header, whose numbers in the file are `row_numbers`.
    `rows` are those with data, and `totals` those that say only Total.
    """

    labels: dict[str, Label]
    sets: list[FigureSet]
    row_numbers: Array
    # For a table that was melted, the header that each line was under.
    file_columns: pa.Array | None
    rows: Array
    totals: Array
    # The rows with more figures than the header has columns.
    overflowing: Array
    headers: dict[str, str]
    unused: dict[str, pa.Array]
    captions: list[Caption]
    footnotes: list[str]
    separator: str | None

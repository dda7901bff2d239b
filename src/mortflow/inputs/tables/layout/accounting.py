"""Stops a reading that leaves out numbers which look like part of the table."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pyarrow as pa

from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.tables.layout.body import Label
from mortflow.inputs.tables.layout.outline import Outline
from mortflow.inputs.tables.layout.ranges import letters
from mortflow.inputs.words import captions, numbers, vocabulary
from mortflow.inputs.words.ages import parse_age
from mortflow.locale import tr
from mortflow.methods.arrays import Array

# So many rows are enough to tell what a column is, and so many make a block.
ROWS_COMPARED, FEWEST_ROWS = 300, 5
# Parts of a total stand side by side, or in turn with up to so many other sets of parts.
MOST_SETS = 3
# Parts are still parts with a slip or a gap in some rows, so this share of rows is enough.
ROWS_THAT_ADD_UP = 0.75


def values_of(lines: Sequence[Sequence[str]]) -> Array:
    """Some lines of cells as numbers, with 0 for any that is none."""
    scanned = numbers.scan(pa.array([cell for line in lines for cell in line], pa.string()))
    mark = numbers.decimal_mark([scanned], None)[0] or "."
    return np.nan_to_num(scanned.read(mark)[0]).reshape(len(lines), -1)


def _agreeing(totals: Array, sums: Array, parts: int | Array) -> Array:
    allowed = np.minimum(0.5 * parts, 0.001 * np.abs(totals)) + 1e-6 + 1e-9 * np.abs(totals)
    return np.abs(totals - sums) <= allowed


def agree(totals: Array, sums: Array, parts: int) -> bool:
    """Whether each total is its sum, but for the rounding of so many parts."""
    return bool(_agreeing(totals, sums, parts).all())


def check(table: Outline) -> None:
    if table.source.kind.is_figures:
        return
    rows, header = table.body.rows[:ROWS_COMPARED], table.header
    cells = [column.take(rows).to_pylist() for column in table.body.columns]
    values = values_of(cells)
    unused = [at for at in range(len(cells)) if at not in header.meanings]
    numeric = [at for at in unused if np.count_nonzero(values[at]) >= FEWEST_ROWS]
    _check_parts(table, values, numeric)
    _check_beside(table, cells, unused, numeric)
    _check_above(table)


def _check_parts(table: Outline, values: Array, numeric: list[int]) -> None:
    """Columns that add up to a used one are its places, its sexes or its groups."""
    texts, named = table.header.texts, table.source.spec.columns
    used = [at for at in table.body.numbers if not named.keys() & set(table.header.meanings[at])]
    unknown = [at for at in numeric if not captions.named(texts[at], vocabulary.RESIDENCE)]
    for at, step, start in product(used, range(1, MOST_SETS + 1), range(len(unknown))):
        parts = unknown[start::step]
        filled = values[at] != 0
        sums, counts = values[parts][:, filled].cumsum(axis=0), np.arange(len(parts))[:, None] + 1
        agreeing = _agreeing(values[at, filled], sums, counts).sum(axis=-1)
        for end in np.flatnonzero(agreeing > ROWS_THAT_ADD_UP * filled.sum()):
            if end:
                names = (
                    quoted(texts[part]) if texts[part] else letters(part)
                    for part in parts[: end + 1]
                )
                what = tr(
                    "the columns {names} add up to {whole}, but were not understood",
                    names=listed(names, 5),
                    whole=quoted(texts[at]),
                )
                cure = tr(
                    "Name them under `columns:` if they are the sexes, or give `across: region` if "
                    "they are places. To read only their total, name that under `columns:`."
                )
                raise refuse(table.source.name, what, cure)


def _check_beside(
    table: Outline, cells: list[list[str]], unused: list[int], numeric: list[int]
) -> None:
    """A second column of age groups, with figures after it, starts a second table."""
    last_used = max(table.header.meanings)
    for at in (at for at in unused if last_used < at < max(numeric, default=0)):
        ages = map(parse_age, Label.of(pa.array(cells[at], pa.string())).texts)
        if sum(bool(age and age.upper > age.lower >= 0) for age in ages) >= FEWEST_ROWS:
            what = tr("another table stands beside the one that was read")
            raise refuse(table.source.name, what, tr("Point at the one that you mean."))


def _check_above(table: Outline) -> None:
    above = [table.cells.columns[at][: table.header.first_row] for at in table.body.numbers]
    filled = np.all([numbers.scan(column).numeric() for column in above], axis=0)
    if filled.sum() >= FEWEST_ROWS:
        what = tr(
            "there are figures from row {row}, above the header that was found",
            row=table.cells.row_numbers[filled.argmax()],
        )
        raise refuse(table.source.name, what, tr("Point at the one that you mean."))

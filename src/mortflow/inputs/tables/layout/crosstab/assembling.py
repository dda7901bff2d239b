"""Gives every figure of a cross-table the labels of its row, its column and its block."""

from typing import NamedTuple

import numpy as np

from mortflow.errors import listed
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import accounting, blocks, labelled_cells
from mortflow.inputs.tables.layout.crosstab import column_labels, row_labels, skeleton
from mortflow.inputs.tables.layout.crosstab.column_labels import Column, NotUnderstoodError
from mortflow.inputs.tables.layout.crosstab.skeleton import Panel
from mortflow.inputs.tables.layout.labelled_cells import MEASURE, Block, Grid
from mortflow.inputs.tables.layout.ranges import Range
from mortflow.inputs.tables.source import Source
from mortflow.locale import N_, tr

# A larger sheet is a database's export, and is looked at only this far to suggest its `cells:`.
MOST_CELLS, ROWS_FOR_A_SUGGESTION = 1_000_000, 500


class Layout(NamedTuple):
    """`panels` are of the grid turned, if its ages run across."""

    grid: Grid
    panels: list[Panel]
    is_turned: bool


def find(cells: Cells) -> Layout | None:
    if len(cells) * len(cells.columns) > MOST_CELLS:
        cells = cells.rearranged(np.arange(min(ROWS_FOR_A_SUGGESTION, len(cells))))
    grid = labelled_cells.grid_of(cells)
    if panels := skeleton.panels(grid):
        return Layout(grid, panels, False)
    panels = skeleton.panels([list(column) for column in zip(*grid, strict=True)])
    return Layout(grid, panels, True) if panels else None


def as_table(cells: Cells, layout: Layout, source: Source, in_full: bool) -> Cells:
    """Raises NotUnderstoodError unless every label is understood, and if `in_full` every number."""
    if len(layout.grid) < len(cells):
        raise NotUnderstoodError(tr("it is too large to be searched"))
    found, titles, accounted_for = list[Block](), list[str](), list[tuple[int, int]]()
    for panel in layout.panels:
        own, said = _blocks(panel, source, layout.is_turned)
        found, titles = found + own, titles + said
        labels, unread = (panel.age_column, *panel.stubs), set(range(len(panel.grid)))
        unread -= {row for block in own for row in block.rows}
        accounted_for += [(row, at) for row in range(len(panel.grid)) for at in labels]
        accounted_for += [(row, at) for row in unread for at in panel.figures]
    if any("region" in (*block.by_row, *block.by_column) for block in found):
        # A table beside the others, with no places of its own, is their sum.
        for block in found:
            if "region" not in (*block.by_row, *block.by_column):
                block.by_row["region"] = ["Total"] * len(block.rows)
    if layout.is_turned and found:
        found, accounted_for = [b.turned() for b in found], [pair[::-1] for pair in accounted_for]
        first = min(min(block.rows) for block in found)
        titles += [row[0] for row in layout.grid[:first] if row[0].strip() and not any(row[1:])]

    names = {name: None for block in found for name in (*block.by_row, *block.by_column)}
    source.inferred(
        N_(
            "it is read as a cross-table, with figures in {ranges} by {labels}; `cells:` can point "
            "at others",
            ranges=listed((Range.around(block.rows, block.columns) for block in found), 4),
            labels=listed(f"`{name}`" for name in names if name != MEASURE),
        )
    )
    figures = (cell for block in found for cell in block.cells())
    unused = labelled_cells.list_unused(layout.grid, [*figures, *accounted_for], source)
    if not found or (unused and in_full):
        raise NotUnderstoodError(tr("some of its numbers have no labels"))
    titles = list(dict.fromkeys(titles))
    return labelled_cells.as_table(cells, layout.grid, found, titles, source)


def _blocks(panel: Panel, source: Source, is_turned: bool) -> tuple[list[Block], list[str]]:
    """A block for each band, and the texts that are said of them all."""
    of_rows, titles = row_labels.of_panel(panel, source, is_turned)
    found = []
    for band, of_band in zip(panel.bands, _of_headings(panel, source, is_turned), strict=True):
        if not (rows := [row for row in band.rows if row in of_rows["age"]]):
            continue
        columns, shared = column_labels.of_band(panel, band, source, is_turned)
        block = Block(rows, [column.at for column in columns])
        block.by_row = {name: [text] * len(rows) for name, text in of_band.items()}
        block.by_row |= {name: [texts[row] for row in rows] for name, texts in of_rows.items()}
        for name in {name: None for column in columns for name in column.labels}:
            if len(set(block.by_row.pop(name, ()))) > 1:
                what = tr("it gives the {column} both in a column and in its headers", column=name)
                raise NotUnderstoodError(what)
            block.by_column[name] = [column.labels.get(name, "") for column in columns]
        block.blank = "0" if _blanks_are_zeros(panel, rows, columns) else ""
        found.append(block)
        titles += shared
    return found, titles + ([] if is_turned else list(panel.bands[0].headings.values()))


def _of_headings(panel: Panel, source: Source, is_turned: bool) -> list[dict[str, str]]:
    """The labels that tell the bands apart."""
    if any(band.area for band in panel.bands):
        return [{"region": band.area or "Total"} for band in panel.bands]
    said = list(blocks.in_force([blocks.Block(b.headings, b.rows[0]) for b in panel.bands], source))
    names = {
        "round": "round",
        "region": "region",
        "parent": "parent",
        "sex": source.kind.sex_column,
    }
    telling = [
        name for name in names if names[name] and len({own.get(name, "") for own in said}) > 1
    ]
    return [{str(names[name]): own.get(name) or "Total" for name in telling} for own in said]


def _blanks_are_zeros(panel: Panel, rows: list[int], columns: list[Column]) -> bool:
    """They are if a column of totals is the sum of the others without them, on every row."""
    is_total = np.array([column.is_total for column in columns])
    if not is_total.any() or is_total.all():
        return False
    values = accounting.values_of([[panel.grid[row][c.at] for row in rows] for c in columns])
    return accounting.agree(values[is_total].sum(axis=0), values[~is_total].sum(axis=0), 0)


def suggestion(layout: Layout | None, source: Source) -> str:
    """A `cells:` to start from, for the first block."""
    if not layout:
        return "cells: {age: A2:A20, figures: [{range: B2:C20, sex: B1:C1}]}"
    panel, band = layout.panels[0], layout.panels[0].bands[0]

    def cells(rows: list[int], columns: list[int]) -> Range:
        return Range.around(columns, rows) if layout.is_turned else Range.around(rows, columns)

    def name_for(texts: list[str]) -> str:
        texts = list(filter(None, texts))
        if any(column_labels.sex_of(text, source) for text in texts):
            return source.kind.sex_column or "sex"
        if any(labelled_cells.round_in(text, source.rounds) for text in texts):
            return "round"
        return "" if len(set(texts)) < 2 else MEASURE if len(source.kind.numbers) > 1 else "region"

    entry: dict[str, object] = {"range": cells(band.rows, panel.figures)}
    lines = [(band.rows, [at]) for at in panel.stubs] + [([r], panel.figures) for r in band.header]
    for rows, columns in lines:
        if name := name_for([panel.text(row, at) for row in rows for at in columns]):
            entry[name] = cells(rows, columns)
    keys = ", ".join(f"{key}: {value}" for key, value in entry.items())
    return f"cells: {{age: {cells(band.rows, [panel.age_column])}, figures: [{{{keys}}}]}}"

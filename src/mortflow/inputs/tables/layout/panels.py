"""Tables printed in panels side by side, and headers that are a column out."""

from itertools import pairwise

import numpy as np
import pyarrow as pa

from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words.ages import parse_age
from mortflow.locale import N_, Message


def align_header(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    """R leaves out the header's first cell, over the row names."""
    at, head = header.last_row, cells.head()
    if "age" not in header.missing(source.kind) or header.first_row < at or len(head) < at + 4:
        return None
    ages = [parse_age(row[0]) for row in head[at + 1 : at + 4]]
    if not head[at][0] or head[at][-1] or not head[at + 1][-1] or not all(ages):
        return None
    columns = [
        pa.concat_arrays([column[:at], pa.array([text]), column[at + 1 :]])
        for column, text in zip(cells.columns, ["age", *head[at][:-1]], strict=True)
    ]
    how = N_("its header is one cell short, so the first column is taken as the ages")
    return cells.rearranged(np.arange(len(cells)), columns), how


def stack(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    starts = [at for at, meaning in header.meanings.items() if meaning[0] == "age"]
    if len(starts) < 2:
        return None
    top, count = header.last_row + 1, len(cells)
    if all(cells.columns[at][top:].equals(cells.columns[starts[0]][top:]) for at in starts):
        kept = [
            pa.repeat("", count) if at in starts[1:] else c for at, c in enumerate(cells.columns)
        ]
        how = N_("its ages are repeated beside each set of columns")
        return cells.rearranged(np.arange(count), _with_header(kept, header, starts[1:])), how
    # A panel may start before its ages, with a column that every panel has.
    lead = next(
        n
        for n in range(starts[0] + 1)
        if n == starts[0]
        or header.texts[starts[0] - n - 1] != header.texts[starts[1] - n - 1]
        or not header.texts[starts[0] - n - 1]
    )
    bounds = [*(at - lead for at in starts), len(header.texts)]
    panels = [[at for at in range(a, b) if header.texts[at]] for a, b in pairwise(bounds)]
    if len({tuple(header.texts[at] for at in panel) for panel in panels}) > 1:
        return None
    # Notes under the table are in its first panel, and would come between that and the next.
    figures = cells.columns[panels[0][-1]][top:].to_pylist()
    end = top + max((at + 1 for at, text in enumerate(figures) if text.strip()), default=0)
    spans = [(0, end), *[(top, count)] * (len(panels) - 1), (end, count)]
    sources = [[*range(bounds[0]), *panel] for panel in (*panels, panels[0])]
    columns = [
        pa.concat_arrays([cells.columns[at][a:b] for at, (a, b) in zip(own, spans, strict=True)])
        for own in zip(*sources, strict=True)
    ]
    rows = np.concatenate([np.arange(a, b) for a, b in spans])
    how = N_("its {count} panels side by side are read as one table", count=len(panels))
    return cells.rearranged(rows, columns), how


def _with_header(columns: list[pa.Array], header: Header, blanked: list[int]) -> list[pa.Array]:
    """With the header on one row, since a cell that spanned others may be gone."""
    above = [""] * (header.last_row - header.first_row)
    return [
        pa.concat_arrays(
            [
                c[: header.first_row],
                pa.array([*above, text * (at not in blanked)]),
                c[header.last_row + 1 :],
            ]
        )
        for at, (c, text) in enumerate(zip(columns, header.texts, strict=True))
    ]

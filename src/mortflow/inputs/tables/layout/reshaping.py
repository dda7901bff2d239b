"""Brings any grid to one header over rows of figures, by trying each transformation in turn.

A transformation returns a new grid and what it took the old one for, or None if it does not apply.
"""

from collections.abc import Callable

from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import (
    blocks,
    headers,
    melting,
    panels,
    parts,
    pivoting,
    row_choice,
)
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.source import Source
from mortflow.locale import Message

Transformation = Callable[[Cells, Header, Source], tuple[Cells, Message] | None]
TRANSFORMATIONS: tuple[Transformation, ...] = (
    panels.align_header,
    panels.stack,
    parts.added_up,
    melting.melt,
    row_choice.without_summaries,
    blocks.label,
    row_choice.keep,
    pivoting.pivot,
)


def reshaped(cells: Cells, source: Source) -> Cells:
    header = headers.find(cells.head(), source.kind, source.spec)
    for transformation in TRANSFORMATIONS:
        if done := transformation(cells, header, source):
            cells, how = done
            source.inferred(how)
            header = headers.find(cells.head(), source.kind, source.spec)
    return cells

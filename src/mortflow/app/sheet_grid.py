"""A table's own cells, as a grid in which faults are marked and figures can be selected."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from mortflow.engine.kinds import KINDS
from mortflow.errors import InputError, Problem
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import formats
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import choice, headers
from mortflow.inputs.tables.layout.crosstab import assembling as crosstab
from mortflow.inputs.tables.layout.labelled_cells import is_number
from mortflow.inputs.tables.layout.ranges import letters
from mortflow.inputs.tables.source import Source

# A longer sheet shows its two ends, between which a range can still be selected.
FIRST_ROWS, LAST_ROWS, MOST_COLUMNS, SHOWN_FAULTS = 160, 20, 150, 100
# So many numbers under a header make it a column of figures.
FEWEST_FIGURES = 5


class Row(NamedTuple):
    number: int
    # Each cell's text, and whether it is faulty.
    cells: list[tuple[str, bool]]
    faults: list[str]


@dataclass
class Grid:
    sheets: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    # The header that each of the kind's columns was found under.
    found: dict[str, str] = field(default_factory=dict)
    letters: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    # A `cells:` to start from.
    suggestion: dict[str, Any] = field(default_factory=dict)


def _source(kind: str, spec: TableSpec) -> Source:
    return Source(spec.file, KINDS[kind], spec, Log(False))


def of(kind: str, spec: TableSpec, problems: Sequence[Problem | str]) -> Grid:
    grid, source = Grid(), _source(kind, spec)
    # The table's review has the same error, and says it.
    with suppress(InputError):
        candidates = formats.candidates(spec, source.kind)
        grid.sheets = [candidate.sheet for candidate in candidates if candidate.sheet]
        cells = choice.choose(candidates, source)
        head = cells.head()
        header = headers.find(head, source.kind, spec)
        texts = header.texts or next((row for row in head if sum(map(bool, row)) > 1), [])
        grid.headers = list(dict.fromkeys(filter(None, texts)))
        grid.found = {name: header.texts[at] for at, (name, _) in reversed(header.meanings.items())}
        faults = [p for p in problems if isinstance(p, Problem) and p.row][:SHOWN_FAULTS]
        ends = (*range(1, FIRST_ROWS + 1), *range(len(cells) - LAST_ROWS + 1, len(cells) + 1))
        numbers = sorted({*ends, *(fault.row or 0 for fault in faults)})
        grid.letters = [letters(at) for at in range(min(len(cells.columns), MOST_COLUMNS))]
        grid.rows = [_row(cells, n, texts, faults) for n in numbers if 0 < n <= len(cells)]
        if problems and not spec.cells and (layout := crosstab.find(cells)):
            grid.suggestion = yaml.safe_load(crosstab.suggestion(layout, source))["cells"]
    return grid


def _row(cells: Cells, number: int, texts: list[str], faults: list[Problem]) -> Row:
    own = [fault for fault in faults if fault.row == number]
    # A fault may name the file's header or letter, and then our column in brackets.
    named = {name for f in own for name in (f.column, (f.column or "").rpartition(" (")[0]) if name}
    shown = [
        (cells.text(number - 1, at), not named.isdisjoint([letters(at), *texts[at : at + 1]]))
        for at in range(min(len(cells.columns), MOST_COLUMNS))
    ]
    return Row(number, shown, list(dict.fromkeys(f"{f.what}. {f.cure}" for f in own)))


def unused_figures(kind: str, spec: TableSpec) -> list[str]:
    """The headers of the columns of numbers that were not understood, beside those that were."""
    source = _source(kind, spec)
    head = choice.choose(formats.candidates(spec, source.kind), source).head()
    header = headers.find(head, source.kind, spec)
    if spec.cells or header.missing(source.kind):
        return []
    below = head[header.last_row + 1 :]
    return [
        text
        for at, text in enumerate(header.texts)
        if text and at not in header.meanings
        if sum(is_number(row[at]) for row in below if at < len(row)) >= FEWEST_FIGURES
    ]

"""Tables with a row for each measure, such as women, children born and children dead."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from mortflow.base.text import words
from mortflow.engine import grouping
from mortflow.errors import InputError, Problem, quoted
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import headers
from mortflow.inputs.tables.layout.body import Label
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import sexes
from mortflow.inputs.words.vocabulary import HEADERS, TOTAL
from mortflow.locale import N_, Message, tr


def pivot(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    top = header.last_row + 1
    found = find(lambda at: Label.of(cells.columns[at][top:]).texts, header, source)
    if found is None:
        return None
    at, wanted, values = found
    how = N_("the column {name} says what each row's figures are", name=quoted(header.texts[at]))
    return _spread(cells, header, Label.of(cells.columns[at][top:]), wanted, values), how


def find(
    texts_in: Callable[[int], list[str]], header: Header, source: Source
) -> tuple[int, dict[int, str], list[int]] | None:
    """The column of measures, those wanted by their place among its texts, and their figures'."""
    kind = source.kind
    if not set(header.missing(kind)) & set(kind.numbers):
        return None
    free = [at for at in range(len(header.texts)) if at not in header.meanings]
    values = [
        at
        for at in free
        if words(header.texts[at]) in HEADERS["value"] | TOTAL
        or sexes.is_sex_word(header.texts[at])
    ]
    for at in (at for at in free if at not in values and values):
        # WHO writes "nqx - probability of dying between ages x and x+n".
        names = [text.partition(" - ")[0] for text in texts_in(at)[:200]]
        meanings = [headers.meaning_of(name, kind, source.spec) for name in names]
        found = {meaning[0] for meaning in meanings if meaning}
        if any(found >= set(form) for form in kind.forms):
            wanted = {n: names[n] for n, m in enumerate(meanings) if m and m[0] in kind.numbers}
            return at, wanted, values
    return None


def _spread(
    cells: Cells, header: Header, measures: Label, wanted: dict[int, str], values: list[int]
) -> Cells:
    top, everything = header.last_row + 1, np.ones(len(measures.codes), bool)
    labels = {at: Label.of(cells.columns[at][top:]) for at in header.meanings}
    for label in (measures, *labels.values()):
        label.fill_down(everything)
    rows = np.flatnonzero(np.isin(measures.codes, list(wanted)))
    keys = {str(at): label.codes[rows] for at, label in labels.items()}
    _, first, series = np.unique(
        grouping.identity(keys, list(keys)), return_index=True, return_inverse=True
    )
    above = np.arange(header.first_row)

    def column(at: int | None, text: str, body: pa.Array) -> pa.Array:
        title = pa.repeat("", len(above)) if at is None else cells.columns[at].take(above)
        return pa.concat_arrays([title, pa.array([text], pa.string()), body])

    columns = [
        column(at, header.texts[at], pa.array(own.texts).take(own.codes[rows[first]]))
        for at, own in labels.items()
    ]
    for code, name in wanted.items():
        own = measures.codes[rows] == code
        places = np.full(len(first), len(cells))
        places[series[own]] = top + rows[own]
        if (again := np.setdiff1d(top + rows[own], places)).size:
            what, cure = (
                tr("{name} is given again for the same labels", name=quoted(name)),
                tr("Keep one, or choose with `where:`."),
            )
            raise InputError([Problem(cells.name, what, cure, int(cells.row_numbers[again[0]]))])
        for at in values:
            whose = header.texts[at] * (words(header.texts[at]) not in HEADERS["value"])
            body = pa.concat_arrays([cells.columns[at], pa.array([".."])]).take(places)
            columns.append(column(None, f"{name} {whose}".strip(), body))
    # Titles that stood over other columns are kept in one that has no header.
    titles = [
        " ".join(filter(None, (t for at, t in enumerate(row) if at not in labels)))
        for row in cells.head()[: len(above)]
    ]
    columns.append(pa.array([*titles, *[""] * (1 + len(first))], pa.string()))
    return cells.rearranged(np.concatenate([above, [header.last_row], top + rows[first]]), columns)

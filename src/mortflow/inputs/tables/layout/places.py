"""Tables that name each place in several columns, such as Province and District."""

from dataclasses import replace

import numpy as np

from mortflow.base.text import words
from mortflow.inputs.log import Places
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout.body import Body, Label
from mortflow.inputs.tables.layout.headers import LEVEL, Header
from mortflow.inputs.words.vocabulary import HEADERS, OTHER_PLACE_HEADERS, TOTAL
from mortflow.methods.arrays import Array

# A column lies within another if its names come with at most this many of the other's each. It is
# over 1 because a few districts share a name.
PARENTS_OF_A_NAME = 1.2


def with_levels(header: Header, cells: Cells, named: str | None) -> Header:
    """The header with its columns of places as LEVEL 1, 2 and so on, from the largest down.

    It is unchanged if there is one such column, or if the smallest places are headed `region` or
    `named` so by the study file, and no two of them have one name.
    """
    columns = [at for at, (name, _) in header.meanings.items() if name == "region"]
    chosen = [at for at in columns if named or words(header.texts[at]) == "region"]
    if named:
        columns += [
            at
            for at, text in enumerate(header.texts)
            if at not in header.meanings and words(text) in HEADERS["region"]
        ]
    if len(columns := sorted(columns)) < 2:
        return header
    codes = {at: Label.of(cells.columns[at][header.last_row + 1 :]).codes for at in columns}
    # Notes under the table fill only its first columns, and are no places.
    in_table = Label.of(cells.columns[max(header.meanings)][header.last_row + 1 :]).codes > 0
    counts = {at: len(np.unique(codes[at][in_table & (codes[at] > 0)])) for at in columns}
    filled = np.all([codes[at] > 0 for at in columns], axis=0)
    by_count = sorted(columns, key=counts.__getitem__)
    largest, smallest = by_count[0], by_count[-1]
    combinations = len(np.unique(_combined([codes[at][filled] for at in columns])))
    if combinations <= PARENTS_OF_A_NAME * counts[smallest]:
        names_are_unique = combinations == counts[smallest]
        if names_are_unique and (counts[largest] == counts[smallest] or smallest in chosen):
            return header
        columns = by_count
    columns = (
        columns
        if named is None or by_count[-1] in chosen or counts[largest] == counts[smallest]
        else []
    )
    levels = {at: (f"{LEVEL} {number}", None) for number, at in enumerate(columns, 1)}
    return replace(header, meanings=header.meanings | levels)


def with_other_places(header: Header, cells: Cells) -> Header:
    """With a database's columns of places, if they tell apart rows that ours do not.

    Beside them, a column that says Total on every row divides nothing, and is not read.
    """
    others = [at for at, text in enumerate(header.texts) if words(text) in OTHER_PLACE_HEADERS]
    if not (others := [at for at in others if at not in header.meanings]) or not header.meanings:
        return header
    ours = [at for at, (name, _) in header.meanings.items() if name == "region"]
    labels = {at: Label.of(cells.columns[at][header.last_row + 1 :]) for at in (*ours, *others)}
    # Notes under the table fill only its first columns.
    in_table = Label.of(cells.columns[max(header.meanings)][header.last_row + 1 :]).codes > 0

    def count(columns: list[int]) -> int:
        codes = [labels[at].codes[in_table & (labels[others[0]].codes > 0)] for at in columns]
        return len(np.unique(_combined(codes))) if codes else 1

    if not (telling := [at for at in others if count([*ours, at]) > count(ours)]):
        return header
    idle = [at for at in ours if {*map(words, labels[at].texts[1:])} <= TOTAL]
    kept = {at: meaning for at, meaning in header.meanings.items() if at not in idle}
    return replace(header, meanings=kept | dict.fromkeys(telling, ("region", None)))


def _combined(codes: list[Array]) -> Array:
    return np.ravel_multi_index(codes, [int(column.max(initial=0)) + 1 for column in codes])


def name_regions(body: Body, places: Places) -> None:
    """Replace the levels by one label, `region`. A row with no district is its province's."""
    levels = [body.labels.pop(name) for name in sorted(body.labels) if name.startswith(LEVEL)]
    if not levels:
        return
    _, first, which = np.unique(
        _combined([level.codes[body.rows] for level in levels]),
        return_index=True,
        return_inverse=True,
    )
    paths = []
    for row in body.rows[first].tolist():
        names = (level[row] for level in levels)
        paths.append(tuple(name for name in names if name and words(name) not in TOTAL))
    # Rows with no place at all are left empty, to be refused as any others are.
    is_named = [any(level[row] for level in levels) for row in body.rows[first].tolist()]
    texts = ["", *places.add(paths)]
    codes = np.zeros(len(levels[0].codes), np.int32)
    codes[body.rows] = ((1 + np.arange(len(paths))) * is_named)[which]
    body.labels["region"] = Label(texts, codes)

"""Tables that give a figure in parts, as the census asked for it, which are then added up."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mortflow.base.text import words
from mortflow.errors import listed, quoted
from mortflow.inputs.tables.grid.cells import TYPED, Cells
from mortflow.inputs.tables.layout import headers
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.layout.melting import SEARCHED_ROWS
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import numbers, sexes
from mortflow.inputs.words.vocabulary import PARTS, TOTAL
from mortflow.locale import N_, Message

# For each kind of table, the headers of its figures, and the PARTS that each is the sum of.
SUMS: dict[str, dict[str, tuple[str, ...]]] = {
    "children": {"ever_born": ("at home", "elsewhere", "dead"), "dead": ("dead",)},
    "parents": {
        "mother alive": ("both alive", "only mother"),
        "mother dead": ("only father", "both dead"),
        "father alive": ("both alive", "only father"),
        "father dead": ("only mother", "both dead"),
    },
}
# A table that has one of these beside the parts, or under `columns:`, needs no adding up.
_WHOLES = ("ever_born", "alive")


class _Found(NamedTuple):
    first_row: int
    last_row: int
    texts: list[str]
    # For each sex, or for the table as a whole, the column of each part.
    columns: dict[str, dict[str, int]]


def added_up(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    sums = SUMS.get(source.kind.name)
    if not sums or not source.spec.columns.keys().isdisjoint(_WHOLES):
        return None
    needed = {part for parts in sums.values() for part in parts}
    if not (found := _find(cells.head()[:SEARCHED_ROWS], needed)):
        return None
    used = sorted(at for columns in found.columns.values() for at in columns.values())
    if any(name in _WHOLES for at, (name, _) in header.meanings.items() if at not in used):
        return None
    below = [column[found.last_row + 1 :] for column in cells.columns]
    scans = {at: numbers.scan(below[at]) for at in used}
    mark = source.spec.decimal or numbers.decimal_mark([*scans.values()], cells.separator)[0]
    if not mark:
        return None

    def column(at: int, text: str, body: pa.Array) -> pa.Array:
        above = cells.columns[at][: found.first_row]
        return pa.concat_arrays([above, pa.array([text], pa.string()), body])

    made = [column(at, found.texts[at], below[at]) for at in range(len(below)) if at not in used]
    for sex, columns in found.columns.items():
        for name, parts in sums.items():
            places = [columns[part] for part in parts]
            total = _sum([below[at] for at in places], [scans[at] for at in places], mark)
            made.append(column(places[0], f"{name} {sex}".strip(), total))
    rows = np.append(np.arange(found.first_row), np.arange(found.last_row, len(cells)))
    how = N_(
        "the columns {parts} are added up to give {names}",
        parts=listed(quoted(found.texts[at]) for at in used),
        names=listed(f"`{name}`" for name in sums),
    )
    return cells.rearranged(rows, made), how


def _find(rows: list[list[str]], needed: set[str]) -> _Found | None:
    """The header with the most sets of all the parts. Each sex may have a set."""
    found = []
    for last in range(len(rows)):
        for first in range(last, max(last - headers.MOST_ROWS, -1), -1):
            stacks, by_sex = headers.stacks(rows[first : last + 1]), dict[str, dict[str, int]]()
            for at, stack in enumerate(stacks):
                sex = next((t for t in stack if sexes.is_sex_word(t) or words(t) in TOTAL), "")
                for part in (p for p in needed if any(words(t) in PARTS[p] for t in stack)):
                    # A part that comes twice is of groups that are not understood.
                    columns = by_sex.setdefault(sex, {})
                    columns[part] = -1 if part in columns else at
            if any(-1 in columns.values() for columns in by_sex.values()):
                return None
            if by_sex and all(columns.keys() == needed for columns in by_sex.values()):
                found.append(_Found(first, last, [" ".join(stack) for stack in stacks], by_sex))
    return max(found, key=lambda own: (len(own.columns), sum(map(bool, own.texts))), default=None)


def _sum(columns: list[pa.Array], scans: list[numbers.Numbers], decimal: str) -> pa.Array:
    """Where a part is no number, its text takes the sum's place, and so is reported."""
    values = np.array([scan.read(decimal)[0] for scan in scans])
    faulty = np.isnan(values).argmax(axis=0)
    cells = [
        columns[faulty[row]][row].as_py() if np.isnan(total) else f"{TYPED}{total:.15g}"
        for row, total in enumerate(values.sum(axis=0))
    ]
    return pa.array(cells, pa.string())

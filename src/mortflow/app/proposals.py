"""Tells what a sheet holds, where that is certain. Otherwise its user is asked."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from mortflow.app import area_lists, review
from mortflow.base.text import mentions, words
from mortflow.engine.kinds import KINDS, Kind
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import formats
from mortflow.inputs.tables.grid.cells import TYPED, Candidate
from mortflow.inputs.tables.layout import headers, melting
from mortflow.inputs.tables.layout.labelled_cells import is_number
from mortflow.inputs.tables.source import Source

# Words in a name or a title that tell apart the kinds with the same columns.
_HINTS = {
    "deaths": "death, deaths, died, deces, defunciones, muertes, obitos, mortes",
    "population": "population, poblacion, populacao, habitants, habitantes",
    "migration": "migration, migrants, migracion, migracao",
    "parents": "parents, orphanhood, orphelins, orfandad, orfandade, mother, father, mere, pere",
    "siblings": "siblings, brothers, fratrie, freres, hermanos, irmaos",
    "spouses": "spouse, spouses, widowhood, conjoint, veuvage, conyuge, viudez, conjuge, viuvez",
}
# An office's workbook has many tables of the population. With more than this, its user chooses.
MOST_OF_A_KIND = 2
# A title is looked for in so many rows, and a table's headers in so many rows and columns.
TITLE_ROWS, ROWS, COLUMNS = 6, 40, 24


class Sheet(NamedTuple):
    """One with figures. `kind` is empty if nothing suggests one."""

    name: str | None
    title: str
    kind: str
    is_certain: bool


class _Fit(NamedTuple):
    is_whole: bool
    columns_known: int


def sheets(path: Path) -> list[Sheet]:
    """Raises InputError for a file that holds no tables."""
    return _sheets(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=64)
def _sheets(path: Path, _changed: int) -> list[Sheet]:
    spec, ways = TableSpec(path, path.name), dict[str | None, list[Candidate]]()
    for candidate in formats.candidates(spec):
        if not candidate.hidden:
            ways.setdefault(candidate.sheet, []).append(candidate)
    ways = {name: own for name, own in ways.items() if not any(map(area_lists.header_of, own))}
    found = [sheet for name, own in ways.items() for sheet in _guess(spec, name, own)]
    counts = Counter(sheet.kind for sheet in found)
    return [
        sheet._replace(is_certain=counts[sheet.kind] <= MOST_OF_A_KIND and _holds(path, sheet))
        for sheet in found
    ]


def _holds(path: Path, sheet: Sheet) -> bool:
    """A kind that only a title suggests must also read without a fault."""
    if sheet.is_certain or not sheet.kind:
        return sheet.is_certain
    spec = TableSpec(path, path.name, sheet=sheet.name)
    found = review.read(sheet.kind, spec, ())
    return bool(found.count) and not found.problems and _hinted(sheet.title) == [sheet.kind]


def _hinted(text: str) -> list[str]:
    return [kind for kind, hints in _HINTS.items() if mentions(text, frozenset(hints.split(", ")))]


def _guess(spec: TableSpec, name: str | None, ways: list[Candidate]) -> Iterator[Sheet]:
    heads = [[row[:COLUMNS] for row in way.head()[:ROWS]] for way in ways if way.head()]
    fits = {
        kind: max((_fit(head, KINDS[kind], spec) for head in heads), default=_Fit(False, 0))
        for kind in KINDS
    }
    whole = [kind for kind, fit in fits.items() if fit.is_whole]
    called = name or spec.path.name.partition(".")[0]
    named = [kind for kind in KINDS if words(kind) == words(called)]
    # A sheet of the template that was not filled in has only its labels.
    if (named and name and not whole) or not any(is_number(c) for h in heads for r in h for c in r):
        return
    rows = (" ".join(filter(None, row)).replace(TYPED, "") for row in heads[0][:TITLE_ROWS])
    title = " ".join(" ".join(rows).split())
    if named and named[0] in whole:
        yield Sheet(name, title, named[0], True)
        return
    whole = [kind for kind in whole if not KINDS[kind].is_figures]
    most = max((fits[kind].columns_known for kind in whole), default=0)
    best = [kind for kind in whole if fits[kind].columns_known == most]
    hinted = _hinted(f"{spec.path.stem} {name or ''} {title}")
    rivals = [kind for kind in hinted if kind in whole or not whole]
    # Columns of their own settle it. Where kinds share their columns, the words round them must.
    if len(best) == 1 and (best[0] not in _HINTS or {*rivals} <= {*best}):
        yield Sheet(name, title, best[0], True)
    elif len(rivals) == 1:
        yield Sheet(name, title, rivals[0], rivals[0] in best)
    else:
        yield Sheet(name, title, "", False)


def _fit(rows: list[list[str]], kind: Kind, spec: TableSpec) -> _Fit:
    header = headers.find(rows, kind, spec)
    wide = melting.find(rows, header, Source(spec.file, kind, spec, Log(False)))
    known: Any = header.meanings.items()
    figures = wide.across if wide else [at for at, own in known if own[0] in kind.numbers]
    below = rows[(wide or header).last_row + 1 :]
    filled = any(re.search(r"\d", row[at]) for row in below for at in figures if at < len(row))
    across = bool(wide and len(kind.forms[0]) == 1 and len(wide.across) > 1)
    needed = set(kind.required_labels) - {"age"} <= header.names or "parity" in kind.labels
    return _Fit(filled and (not header.missing(kind) or (across and needed)), len(header.meanings))

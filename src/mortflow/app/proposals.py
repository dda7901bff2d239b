"""Guesses what a dropped file holds: its tables and their kinds, or a survey's records."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mortflow.base.text import mentions, words
from mortflow.engine.kinds import KINDS, Kind
from mortflow.errors import InputError
from mortflow.inputs.log import Log
from mortflow.inputs.records import record_file
from mortflow.inputs.study.specs import SurveySpec, TableSpec
from mortflow.inputs.tables.grid import formats
from mortflow.inputs.tables.grid.cells import Candidate
from mortflow.inputs.tables.layout import headers, melting
from mortflow.inputs.tables.source import Source

# Words in a name or a title that tell apart the kinds with the same columns.
_HINTS = {
    "deaths": "death, deaths, deces, defunciones, muertes, obitos, mortes",
    "population": "population, census, recensement, poblacion, censo, populacao",
    "migration": "migration, migrants, migracion, migracao",
    "parents": "parents, orphanhood, orphelins, orfandad, orfandade, mother, father, mere, pere",
    "siblings": "siblings, brothers, fratrie, freres, hermanos, irmaos",
    "spouses": "spouse, spouses, widowhood, conjoint, veuvage, conyuge, viudez, conjuge, viuvez",
}


def survey_format(path: Path) -> str | None:
    """None for a file that is better read as tables."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if any(name.lower().endswith("wm.sav") for name in archive.namelist()):
                return "mics"
    if re.search(r"(?i)\.dat(\.gz)?$", path.name):
        return "ipums"
    try:
        with record_file.opened(SurveySpec(path, path.name, "records")) as file:
            names = file.names.keys()
    except InputError:
        return None
    if names & {"v005", "hv005"}:
        return "dhs"
    return "ipums" if "perwt" in names else "records" if file.format in ("SPSS", "Stata") else None


def tables(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each sheet that has figures, with its likeliest kind and its keys in the study file."""
    spec, sheets = TableSpec(path, path.name), dict[str | None, list[Candidate]]()
    for candidate in formats.candidates(spec):
        sheets.setdefault(candidate.sheet, []).extend([candidate] * (not candidate.hidden))
    found = []
    for sheet, candidates in sheets.items():
        merits = {
            name: max((_merit(c.head(), kind, spec, sheet or "") for c in candidates), default=())
            for name, kind in KINDS.items()
        }
        kind = max(merits, key=merits.__getitem__)
        found.append(
            (merits[kind], kind, {"file": path.name, **({"sheet": sheet} if sheet else {})})
        )
    # A file with no table that can be told is still added, so that its user can say what it is.
    whole = [own for own in found if own[0][:1] == (True,)] or [max(found, key=lambda own: own[0])]
    yield from (own[1:] for own in whole)


def _merit(rows: list[list[str]], kind: Kind, spec: TableSpec, sheet: str) -> tuple[Any, ...]:
    """Whether it is a whole table of this kind, is named so, and how well its words fit."""
    if not rows:
        return ()
    header = headers.find(rows, kind, spec)
    wide = melting.find(rows, header, Source(spec.file, kind, spec, Log(False)))
    figures = (
        wide.across
        if wide
        else [at for at, own in header.meanings.items() if own[0] in kind.numbers]
    )
    below = rows[(wide or header).last_row + 1 :]
    filled = any(re.search(r"\d", row[at]) for row in below for at in figures if at < len(row))
    across = bool(wide and len(kind.forms[0]) == 1 and len(wide.across) > 1)
    needed = set(kind.required_labels) - {"age"} <= header.names or "parity" in kind.labels
    whole = filled and (not header.missing(kind) or (across and needed))
    named = words(kind.name) == words(sheet or spec.path.name.partition(".")[0])
    top = " ".join([spec.path.name, sheet, *(" ".join(r) for r in rows[: header.last_row + 1])])
    hinted = kind.name in _HINTS and mentions(top, frozenset(_HINTS[kind.name].split(", ")))
    usual = kind.name == "population", kind.name == "parents"
    if kind.is_figures and not named:
        return (False,)
    return whole, named and filled, -len(header.missing(kind)), len(header.meanings), hinted, usual

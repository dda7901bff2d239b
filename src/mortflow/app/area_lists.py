"""Lists of areas: those that users bring, and those that the app writes for them."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

from mortflow.app.study_file import StudyFile, text
from mortflow.base.text import tidy, words
from mortflow.errors import refuse
from mortflow.inputs.areas import hierarchy
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.log import Places
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import formats, named_rows
from mortflow.inputs.tables.grid.cells import TYPED, Candidate
from mortflow.inputs.words.vocabulary import HEADERS
from mortflow.locale import tr

COLUMNS = ("parent", "name", "code", "division")
HEADER_ROWS = 10


def adopt(study: StudyFile, path: Path) -> bool:
    """Takes the file's list of areas, if it has one. Says whether it had."""
    for candidate in formats.candidates(TableSpec(path, path.name)):
        sheet = candidate.sheet
        if not (header := header_of(candidate)):
            continue
        spec = TableSpec(path, path.name, sheet=sheet)
        names, rows, _ = named_rows.read(spec, hierarchy.COLUMNS)
        if {"region", "parent"} <= {*names}:
            regions, parents = ({row[n] for row in rows.values()} for n in ("region", "parent"))
            if "" in parents or regions & parents:
                study.set(
                    ["areas"],
                    {"file": text(path.name), **({"sheet": text(sheet)} if sheet else {})},
                )
                return True
        elif len(header[1]) > 1:
            write(study, _of_columns(candidate, *header))
            return True
    return False


def header_of(candidate: Candidate) -> tuple[int, list[int]] | None:
    """The row that heads columns of places, and those columns, on a sheet with nothing else."""
    places = {"region", *HEADERS["region"]}
    known = {word for name, others in hierarchy.COLUMNS.items() for word in (name, *others)}
    for number, row in enumerate(candidate.head()[:HEADER_ROWS]):
        texts = [words(cell) for cell in row]
        found = [at for at, word in enumerate(texts) if word in places]
        is_of_places = all(not known.isdisjoint([t, *t.split()]) for t in texts if t)
        if found and is_of_places and sum(map(bool, texts)) > 1:
            return number, found
    return None


def _of_columns(candidate: Candidate, header: int, places: list[int]) -> dict[str, Area]:
    """Columns such as Province and District. A name that is written once holds for those below."""
    columns = [candidate.cells().columns[at].to_pylist()[header + 1 :] for at in places]
    columns = [[tidy(cell.lstrip(TYPED)) for cell in column] for column in columns]
    columns.sort(key=lambda column: len(set(column)))
    paths: list[tuple[str, ...]] = []
    for row in filter(any, zip(*columns, strict=True)):
        first = next(at for at, name in enumerate(row) if name)
        paths.append((*(paths[-1][:first] if paths else ()), *filter(None, row)))
    if not paths:
        raise refuse(
            candidate.cells().name, tr("it has no rows"), tr("List each region with its parent.")
        )
    (named := Places()).add(paths)
    return hierarchy.of_places(named)


def write(study: StudyFile, areas: Mapping[str, Area]) -> None:
    content = io.StringIO()
    rows = ([region, *(getattr(area, name) for name in COLUMNS)] for region, area in areas.items())
    csv.writer(content).writerows([["region", *COLUMNS], *rows])
    saved = study.folder.keep(
        study.path, "areas.csv", io.BytesIO(content.getvalue().encode("utf-8-sig"))
    )
    study.set(["areas"], text(saved.name))

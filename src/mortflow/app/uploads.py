"""Sorts the files that are dropped on a study: maps, areas, surveys, tables and corrections."""

import filecmp
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mortflow.app import area_lists, proposals, surveys
from mortflow.app.study_file import StudyFile, text
from mortflow.base.files import read_json, write_json
from mortflow.errors import InputError, listed, refuse
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import formats
from mortflow.locale import tr

# These are only kept beside a shapefile, or beside an IPUMS extract.
COMPANIONS = (".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qmd", ".xml")
# Lists the files that a corrected copy replaced, which are then no longer offered.
REPLACED = ".replaced.json"
PASTED = "pasted.tsv"
_TABLE_ENDINGS = r"(?i)\.(xlsx?|xlsm|xlsb|ods|csv|tsv|txt|px|json|parquet|gz)$"


class Upload(NamedTuple):
    path: Path
    # The name that it would have had, if no file had it already.
    name: str


class Unused(NamedTuple):
    """A sheet with figures that is not in the study."""

    file: str
    sheet: proposals.Sheet

    @property
    def key(self) -> str:
        return f"{self.file}/{self.sheet.name or ''}"


def add(study: StudyFile, upload: Upload) -> str:
    """Returns what was done, if the list of tables will not show it."""
    path, entry = upload.path, {"file": text(upload.path.name)}
    if path.suffix.lower() in COMPANIONS:
        return ""
    if is_map(path):
        study.set(["boundaries"], entry)
        return tr("{file} is taken as the boundaries for the maps.", file=path.name)
    if earlier := _earlier_copy(study, upload):
        if filecmp.cmp(path, path.with_name(earlier), shallow=False):
            path.unlink()
            return tr("{file} is already in the study.", file=earlier)
        return replace(study, earlier, path)
    if found := surveys.format_of(path):
        study.append(["surveys"], surveys.new_entry(path, found))
        return ""
    has_areas = area_lists.adopt(study, path)
    had = {table.kind for table in study.tables()}
    sheets = proposals.sheets(path)
    if not sheets and not has_areas:
        raise refuse(path.name, tr("it has no figures"), tr("Fill it in, and drop it here again."))
    # Another table of a kind may be a second census, or a corrected copy of the first.
    for sheet in (sheet for sheet in sheets if sheet.is_certain and sheet.kind not in had):
        add_table(study, Unused(path.name, sheet), sheet.kind)
    return tr("{file} gives the list of areas.", file=path.name) if has_areas else ""


def add_table(study: StudyFile, unused: Unused, kind: str) -> None:
    sheet = {"sheet": text(unused.sheet.name)} if unused.sheet.name else {}
    study.append(["tables", kind], {"file": text(unused.file), **sheet})


def is_map(path: Path) -> bool:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith((".shp", ".geojson")) for name in archive.namelist())
    with path.open("rb") as file:
        start = file.read(4_000)
    return path.suffix.lower() in (".shp", ".geojson") or b'"FeatureCollection"' in start


def _earlier_copy(study: StudyFile, upload: Upload) -> str | None:
    """The study's file of the same name. It may have gained a number when it was saved."""
    stem, dot, ending = upload.name.partition(".")
    pattern = rf"{re.escape(stem)}(-\d+)?{re.escape(dot + ending)}"
    # A number that the user gave, as in census-2018, is part of another name.
    names = (name for name in study.files() if name == upload.name or name in _copies(study))
    return (
        None
        if upload.name == PASTED
        else next((n for n in names if re.fullmatch(pattern, n)), None)
    )


def _copies(study: StudyFile) -> dict[str, str]:
    """Each corrected copy, with the file that it replaced."""
    with suppress(OSError, ValueError):
        return dict(read_json(study.path.with_name(REPLACED)))
    return {}


def replace(study: StudyFile, old: str, new: Path) -> str:
    """A corrected file stands in for the old one everywhere, if it has the sheets that are used."""
    entries = [entry for entry in study.everything() if entry.keys["file"] == old]
    if all(entry.place == ("surveys",) for entry in entries):
        if not surveys.format_of(new):
            raise refuse(new.name, tr("it is not a file of records"), tr("Choose another."))
    else:
        sheets = [own.sheet for own in formats.candidates(TableSpec(new, new.name)) if own.sheet]
        used = {str(entry.keys["sheet"]) for entry in entries if "sheet" in entry.keys}
        if lacking := sorted(
            name for name in used - {*sheets} if not (name.isdecimal() and sheets)
        ):
            what = tr(
                "it cannot replace {file}, since it lacks the sheets {sheets}",
                file=old,
                sheets=listed(lacking),
            )
            raise refuse(new.name, what, tr("Give it another name, to add it as a new file."))
    for entry in entries:
        study.editable(entry)["file"] = text(new.name)
    write_json(study.path.with_name(REPLACED), _copies(study) | {new.name: old})
    return tr("{new} replaces {old}, which is kept in the folder.", new=new.name, old=old)


def unused(study: StudyFile) -> Iterator[Unused]:
    in_use, copies = study.files(), _copies(study)
    replaced: set[str] = set()
    for name in in_use:
        while (name := copies.get(name, "")) and name not in replaced:
            replaced.add(name)
    used = {(entry.keys["file"], str(entry.keys.get("sheet", ""))) for entry in study.everything()}
    for path in sorted(study.path.parent.iterdir()):
        is_table = re.search(_TABLE_ENDINGS, path.name) and not path.name.startswith((".", "~$"))
        if not is_table or path.name in replaced - in_use or (path.name, "") in used:
            continue
        if path.is_file() and study.folder.holds(path) and not is_map(path):
            with suppress(InputError):
                sheets = proposals.sheets(path)
                yield from (Unused(path.name, s) for s in sheets if (path.name, s.name) not in used)

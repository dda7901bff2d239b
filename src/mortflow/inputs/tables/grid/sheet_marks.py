"""What the workbook reader leaves out of a sheet: hidden rows and columns, and error values."""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

import xlrd

DAMAGE = (zipfile.BadZipFile, ElementTree.ParseError, KeyError, xlrd.XLRDError)
_HIDDEN = rb'<(?:\w+:)?%s (?=[^>]*\bhidden="(?:1|true)")[^>]*>'
_ERROR = rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)([0-9]+)"[^>]*>.*?<(?:\w+:)?v>(#[^<]*)<'
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Marks(NamedTuple):
    """Rows and columns count from 0."""

    rows: list[range]
    columns: list[range]
    errors: dict[tuple[int, int], str]


def read(data: bytes, sheet: str) -> Marks:
    if not data.startswith(b"PK"):
        return _xls(data, sheet)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.namelist()
        if "xl/workbook.xml" in parts:
            return _xlsx(archive, sheet)
        return _ods(archive, sheet) if "content.xml" in parts else Marks([], [], {})


def column_number(letters: bytes) -> int:
    return sum((c - 64) * 26**place for place, c in enumerate(reversed(letters))) - 1


def _xlsx(archive: zipfile.ZipFile, sheet: str) -> Marks:
    book, links = (
        ElementTree.fromstring(archive.read(part))
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    entry = {e.get("name"): e for e in book.iterfind(".//{*}sheet")}[sheet]
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    target = {e.get("Id"): e.get("Target", "") for e in links}[link]
    text = archive.read(posixpath.normpath(posixpath.join("/xl", target))[1:])

    def spans(tag: bytes, first: bytes, last: bytes) -> list[range]:
        tags = re.findall(_HIDDEN % tag, text) if b"hidden=" in text else []
        given = (dict(re.findall(rb'(\w+)="([0-9]+)"', found)) for found in tags)
        return [range(int(g[first]) - 1, int(g[last])) for g in given if first in g]

    errors = re.findall(_ERROR, text, re.DOTALL) if b't="e"' in text else []
    return Marks(
        spans(b"row", b"r", b"r"),
        spans(b"col", b"min", b"max"),
        {(int(row) - 1, column_number(column)): value.decode() for column, row, value in errors},
    )


def _ods(archive: zipfile.ZipFile, sheet: str) -> Marks:
    hidden: dict[str, list[range]] = {"row": [], "column": []}
    ends, inside = dict.fromkeys(hidden, 0), False
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        line = element.tag.removeprefix(f"{_TABLE}table-")
        if event == "end":
            element.clear()
        elif element.tag == f"{_TABLE}table":
            inside = element.get(f"{_TABLE}name") == sheet
        elif inside and line in hidden:
            start = ends[line]
            ends[line] += int(element.get(f"{_TABLE}number-{line}s-repeated", 1))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                hidden[line].append(range(start, ends[line]))
    return Marks(hidden["row"], hidden["column"], {})


def _xls(data: bytes, sheet: str) -> Marks:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
    )
    cells = book.sheet_by_name(sheet)
    rows, columns = (
        [range(at, at + 1) for at, about in sorted(lines.items()) if about.hidden]
        for lines in (cells.rowinfo_map, cells.colinfo_map)
    )
    errors = {
        (row, column): xlrd.error_text_from_code[cells.cell_value(row, column)]
        for row in range(cells.nrows)
        for column, kind in enumerate(cells.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    return Marks(rows, columns, errors)

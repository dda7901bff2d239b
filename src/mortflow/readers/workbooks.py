"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
import zlib

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from mortflow import limits
from mortflow.errors import listed, quoted, refuse
from mortflow.readers import decoding, sheet_marks
from mortflow.readers.cells import HEAD_ROWS, TYPED, Cells, Judge, check_shape, from_rows
from mortflow.readers.specs import TableSpec
from mortflow.text import suggestion, words

# A cell with something in it, as an xlsx sheet writes it.
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')


def read(data: bytes, spec: TableSpec, judge: Judge, kind: str) -> Cells:
    try:
        if data.startswith(b"PK"):
            _check_size(data, spec.file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = [s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible]
        name = _choose(book, hidden, spec, judge, kind)
        rows, marks = _rows(book, name), sheet_marks.read(data, name)
    except (CalamineError, zlib.error, EOFError, RuntimeError, *sheet_marks.DAMAGE) as error:
        cure = "Open it, remove any password, and save it again as xlsx or CSV."
        raise refuse(spec.file, f"it is not a readable workbook ({error})", cure) from None
    for (row, column), text in marks.errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    width = max(map(len, rows), default=0)
    check_shape(spec.file, len(rows), width)
    rivals = [
        other
        for other in hidden
        if other == name or (spec.sheet is None and judge(_rows(book, other, HEAD_ROWS)) > 1)
    ]
    return Cells(
        f"{spec.file}, sheet {name}",
        from_rows(rows, width),
        "a workbook",
        sheet=name,
        hidden_sheets=rivals,
        hidden_rows=[row for span in marks.rows for row in span[: max(len(rows) - span[0], 0)]],
        hidden_columns=[at for at in range(width) if any(at in span for span in marks.columns)],
    )


def _check_size(data: bytes, name: str) -> None:
    """The reader lays a sheet out in full, so one stray cell far away could exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_TABLE_BYTES:
            raise decoding.too_large(name, "it unpacks to", limits.UNPACKED_TABLE_BYTES)
        for part in archive.namelist():
            letters, last = {b"A"}, 0
            if part.startswith("xl/worksheets/"):
                for cell in _FILLED_CELL.finditer(archive.read(part)):
                    letters.add(cell[1])
                    last = max(last, int(cell[2]))
            widest = max(letters, key=sheet_marks.column_number)
            width = sheet_marks.column_number(widest) + 1
            if width * last > limits.SHEET_CELLS:
                what = (
                    f"a sheet reaches cell {widest.decode()}{last}, past the limit of "
                    f"{limits.SHEET_CELLS:,} cells"
                )
                raise refuse(name, what, "Delete stray cells, or save the table as CSV.")


def _choose(
    book: CalamineWorkbook, hidden: list[str], spec: TableSpec, judge: Judge, kind: str
) -> str:
    """A hidden sheet is read only if the study names it, or no other could be the table."""
    names = book.sheet_names
    if spec.sheet is None and hidden:
        shown = [name for name in names if name not in hidden]
        names = shown if any(judge(_rows(book, n, HEAD_ROWS)) > 1 for n in shown) else names
    wanted = kind if spec.sheet is None else spec.sheet
    named = [n for n in names if n == wanted] or [n for n in names if words(n) == words(wanted)]
    if len(named) == 1:
        return named[0]
    if spec.sheet is not None:
        if spec.sheet.isdecimal() and 1 <= int(spec.sheet) <= len(names):
            return names[int(spec.sheet) - 1]
        raise refuse(
            spec.file, f"it has no sheet {quoted(spec.sheet)}", suggestion(spec.sheet, names)
        )
    heads = {name: _rows(book, name, HEAD_ROWS) for name in names}
    scores = {name: judge(rows) for name, rows in heads.items() if rows}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        what = f"the {kind} table could be on any of its sheets {listed(best)}"
        raise refuse(spec.file, what, "Name one with `sheet:` in the study file.")
    return (best or names)[0]


def _rows(book: CalamineWorkbook, name: str, count: int | None = None) -> list[list[str]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=count)
    return [[_text(value) for value in row] for row in rows]


def _text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{TYPED}{value!r}"
    return value.isoformat()[:10] if isinstance(value, datetime.date) else str(value)

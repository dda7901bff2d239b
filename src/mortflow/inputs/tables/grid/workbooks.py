"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from mortflow.errors import refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.tables.grid import sheet_marks
from mortflow.inputs.tables.grid.cells import (
    HEAD_ROWS,
    Candidate,
    Cells,
    cell_text,
    check_shape,
    from_rows,
)
from mortflow.locale import tr

# A cell with something in it, as an xlsx sheet writes it.
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')


@contextmanager
def _readable(name: str) -> Iterator[None]:
    try:
        yield
    except (CalamineError, zlib.error, EOFError, RuntimeError, *sheet_marks.DAMAGE) as error:
        cure = tr("Open it, remove any password, and save it again as xlsx or CSV.")
        raise refuse(
            name, tr("it is not a readable workbook ({error})", error=error), cure
        ) from None


def candidates(data: bytes, name: str) -> list[Candidate]:
    with _readable(name):
        if data.startswith(b"PK"):
            _check_size(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def head(sheet: str) -> list[list[str]]:
        with _readable(name):
            return _rows(book, sheet, HEAD_ROWS)

    def cells(sheet: str) -> Cells:
        with _readable(name):
            return _cells(name, sheet, _rows(book, sheet), sheet_marks.read(data, sheet))

    return [
        Candidate(
            partial(head, sheet.name),
            partial(cells, sheet.name),
            sheet.name,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for sheet in book.sheets_metadata
    ]


def _cells(name: str, sheet: str, rows: list[list[str]], marks: sheet_marks.Marks) -> Cells:
    for (row, column), text in marks.errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    width = max(map(len, rows), default=0)
    check_shape(name, len(rows), width)
    return Cells(
        tr("{name}, sheet {sheet}", name=name, sheet=sheet),
        from_rows(rows, width),
        tr("a workbook"),
        sheet=sheet,
        hidden_rows=[row for span in marks.rows for row in span[: max(len(rows) - span[0], 0)]],
        hidden_columns=[at for at in range(width) if any(at in span for span in marks.columns)],
    )


def _check_size(data: bytes, name: str) -> None:
    """The reader lays a sheet out in full, so one stray cell far away could exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_TABLE_BYTES:
            raise decoding.too_large(name, tr("it unpacks to"), limits.UNPACKED_TABLE_BYTES)
        for part in archive.namelist():
            letters, last = {b"A"}, 0
            if part.startswith("xl/worksheets/"):
                for cell in _FILLED_CELL.finditer(archive.read(part)):
                    letters.add(cell[1])
                    last = max(last, int(cell[2]))
            widest = max(letters, key=sheet_marks.column_number)
            width = sheet_marks.column_number(widest) + 1
            if width * last > limits.SHEET_CELLS:
                what = tr(
                    "a sheet reaches cell {widest}{last}, past the limit of {sheet_cells:,} cells",
                    widest=widest.decode(),
                    last=last,
                    sheet_cells=limits.SHEET_CELLS,
                )
                raise refuse(name, what, tr("Delete stray cells, or save the table as CSV."))


def _rows(book: CalamineWorkbook, name: str, count: int | None = None) -> list[list[str]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=count)
    return [[cell_text(value) for value in row] for row in rows]

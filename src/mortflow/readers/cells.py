"""A table file as columns of text, one element for each of the file's own rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from mortflow import limits
from mortflow.errors import InputError, Problem, refuse
from mortflow.readers import decoding
from mortflow.readers.specs import TableSpec

# Starts a cell that the file held as a number, whose point is therefore a decimal point.
TYPED = "\x01"
# The header is looked for in this many rows.
HEAD_ROWS, SAMPLE_BYTES = 100, 100_000
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
# Scores a table's first rows, to choose between ways of reading it: a point for each column that
# they name, and COMPLETE more if none is missing.
COMPLETE = 1000
Judge = Callable[[list[list[str]]], int]


@dataclass(frozen=True)
class Cells:
    name: str
    columns: list[pa.Array]
    how: str
    separator: str | None = None
    # A guess that the reader should confirm, since the file does not state it.
    guessed_encoding: str | None = None
    sheet: str = ""
    # What a workbook does not show: other sheets, and this one's rows and columns from 0.
    hidden_sheets: Sequence[str] = ()
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def head(self) -> list[list[str]]:
        columns = [column[:HEAD_ROWS].to_pylist() for column in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]

    def text(self, row: int, column: int) -> str:
        return self.columns[column][row].as_py().lstrip(TYPED).strip()


def from_rows(rows: Sequence[Sequence[str]], width: int) -> list[pa.Array]:
    return [
        pa.array([r[at] if at < len(r) else "" for r in rows], pa.string()) for at in range(width)
    ]


def check_shape(name: str, rows: int, columns: int) -> None:
    if (
        rows > limits.TABLE_ROWS
        or columns > limits.TABLE_COLUMNS
        or rows * columns > 10 * limits.TABLE_ROWS
    ):
        what = (
            f"its {rows:,} rows and {columns:,} columns pass the limit ({limits.TABLE_ROWS:,} "
            f"rows, {limits.TABLE_COLUMNS:,} columns)"
        )
        raise refuse(name, what, "Split it. A file of individual records belongs under `surveys:`.")


def read(spec: TableSpec, judge: Judge, kind: str) -> Cells:
    """Read by what the file holds, whatever its name ends in."""
    data = decoding.read_bytes(spec.path, limits.TABLE_BYTES, spec.file)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from mortflow.readers import workbooks

        return workbooks.read(data, spec, judge, kind)
    if spec.sheet is not None:
        raise refuse(spec.file, "it is not a workbook, so it has no sheets", "Remove `sheet:`.")
    return _parquet(data, spec.file) if data.startswith(b"PAR1") else _delimited(data, spec, judge)


def _parquet(data: bytes, name: str) -> Cells:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        check_shape(name, about.num_rows, about.num_columns)
        size = sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups))
        if size > limits.UNPACKED_TABLE_BYTES:
            raise decoding.too_large(name, "it unpacks to", limits.UNPACKED_TABLE_BYTES)
        table, columns = file.read(), []
        for header, column in zip(table.column_names, table.columns, strict=True):
            text = column.cast(pa.string())
            if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
                text = pc.if_else(
                    pc.equal(text, "nan"), "", pc.utf8_replace_slice(text, 0, 0, TYPED)
                )
            columns.append(pa.concat_arrays([pa.array([header]), *text.fill_null("").chunks]))
    except (pa.ArrowException, OSError) as error:
        raise refuse(
            name, f"it is not a readable parquet table ({error})", "Export it again."
        ) from None
    return Cells(name, columns, "parquet")


def _aligned(text: bytes, spaces: int) -> bytes:
    """Columns lined up with spaces, as tab-separated text."""
    return re.sub(rb" {%d,}" % spaces, b"\t", re.sub(rb"(?m)^ +| +(?=\r?$)", b"", text))


def _choose_separator(
    text: bytes, given: str | None, judge: Judge
) -> tuple[str, int, list[list[str]]]:
    """The separator under which the header makes most sense, and the first rows so split.

    The number is 0, or how many spaces stand for the separator in a table lined up with them.
    """
    sample = text[:SAMPLE_BYTES]
    ways = [(s, 0) for s in SEPARATORS if s.encode() in sample] + [("\t", 2), ("\t", 1)]
    best = None
    for separator, spaces in [(given, 0)] if given else ways:
        if best and spaces and best[0] >= COMPLETE:
            break
        lines = (_aligned(sample, spaces) if spaces else sample).decode(errors="ignore")
        head = list(
            islice(csv.reader(io.StringIO(lines, newline=""), delimiter=separator), HEAD_ROWS)
        )
        score = judge(head)
        if best is None or score > best[0]:
            best = score, separator, spaces, head
    assert best is not None
    return best[1:]


def _delimited(data: bytes, spec: TableSpec, judge: Judge) -> Cells:
    text, encoding = decoding.to_utf8(data, spec.file, spec.encoding)
    text = text.rstrip(b"\x1a")
    if not text or text.isspace():
        raise refuse(spec.file, "it is empty", "Fill it in, or take it out of the study.")
    check_shape(spec.file, text.count(b"\n") or text.count(b"\r"), 1)
    separator, spaces, head = _choose_separator(text, spec.separator, judge)
    width = Counter(len(row) for row in head if row).most_common(1) or [(1, 0)]
    check_shape(spec.file, 1, width[0][0])
    columns = _split(_aligned(text, spaces) if spaces else text, separator, width[0][0], spec.file)
    by = "spaces" if spaces else SEPARATORS.get(separator, repr(separator))
    guessed = None if spec.encoding or encoding.startswith("utf") else encoding
    return Cells(spec.file, columns, f"{encoding} text, separated by {by}", separator, guessed)


def _split(text: bytes, separator: str, width: int, name: str) -> list[pa.Array]:
    """Arrow reads the rows of the usual width; titles, notes and other odd rows are put back."""
    odd: dict[int, str] = {}
    quoted = b'"' in text

    def keep(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    def read_csv(regular: bool) -> pa.Table:
        names = [str(number) for number in range(width)]
        return pyarrow.csv.read_csv(
            pa.BufferReader(text if text.endswith(b"\n") else text + b"\n"),
            # Only a single thread knows the numbers of the rows that it skips.
            pyarrow.csv.ReadOptions(use_threads=regular, column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=quoted,
                ignore_empty_lines=False,
                invalid_row_handler=None if regular else keep,
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, pa.string())
            ),
        )

    try:
        try:
            table = read_csv(regular=True)
        except pa.ArrowInvalid:
            table = read_csv(regular=False)
        rows = [
            next(csv.reader(io.StringIO(row, newline=""), delimiter=separator), [])
            for row in odd.values()
        ]
    except (pa.ArrowInvalid, csv.Error):
        raise refuse(
            name, "it cannot be split into rows", "Look for a quotation mark that is never closed."
        ) from None
    count, columns = table.num_rows, table.columns
    del table
    for at in range(width):
        columns[at] = columns[at].combine_chunks()
    if odd:
        total, widest = count + len(odd), max(width, *map(len, rows))
        check_shape(name, total, widest)
        is_odd = np.isin(np.arange(total), list(odd))
        order = np.where(is_odd, count + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
        columns += [pa.repeat("", count)] * (widest - width)
        columns = [
            pa.concat_arrays(pair).take(order)
            for pair in zip(columns, from_rows(rows, widest), strict=True)
        ]
    if quoted:
        _check_quotes(columns, separator, width, name)
    return columns


def _check_quotes(columns: list[pa.Array], separator: str, width: int, name: str) -> None:
    """An unclosed quotation mark would swallow the rows after it."""
    mark = re.escape(separator) if separator != "\t" else r"\t"
    swallowed = rf"[\r\n]([^\r\n]*{mark}){{{min(max(width - 1, 1), 20)}}}[^\r\n]*[0-9]"
    for column in columns:
        rows = pc.indices_nonzero(pc.match_substring_regex(column, swallowed))
        if len(rows):
            what = "a quotation mark opens here and runs over the rows below"
            raise InputError([Problem(name, what, "Close it or remove it.", rows[0].as_py() + 1)])

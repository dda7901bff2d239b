"""Text whose columns are separated by a character, or lined up with spaces."""

import csv
import io
import re
from collections import Counter
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mortflow.errors import InputError, Problem, refuse
from mortflow.inputs import decoding
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid.cells import (
    HEAD_ROWS,
    Candidate,
    Cells,
    check_shape,
    from_rows,
)
from mortflow.locale import N_, tr

SAMPLE_BYTES = 100_000
SEPARATORS = {",": N_("commas"), ";": N_("semicolons"), "\t": N_("tabs"), "|": N_("bars")}


def _aligned(text: bytes, spaces: int) -> bytes:
    """Columns lined up with spaces, as tab-separated text."""
    return re.sub(rb" {%d,}" % spaces, b"\t", re.sub(rb"(?m)^ +| +(?=\r?$)", b"", text))


def candidates(data: bytes, spec: TableSpec) -> list[Candidate]:
    text, encoding = decoding.to_utf8(data, spec.file, spec.encoding)
    text = text.rstrip(b"\x1a")
    if not text or text.isspace():
        raise refuse(spec.file, tr("it is empty"), tr("Fill it in, or take it out of the study."))
    check_shape(spec.file, text.count(b"\n") or text.count(b"\r"), 1)
    sample = text[:SAMPLE_BYTES]

    # `spaces` is 0, or how many stand for the separator in a table lined up with them.
    def head(separator: str, spaces: int) -> list[list[str]]:
        lines = (_aligned(sample, spaces) if spaces else sample).decode(errors="ignore")
        rows = csv.reader(io.StringIO(lines, newline=""), delimiter=separator)
        return list(islice(rows, HEAD_ROWS))

    def cells(separator: str, spaces: int) -> Cells:
        widths = Counter(len(row) for row in head(separator, spaces) if row)
        width = max(widths, key=widths.__getitem__, default=1)
        check_shape(spec.file, 1, width)
        columns = _split(_aligned(text, spaces) if spaces else text, separator, width, spec.file)
        by = tr("spaces") if spaces else SEPARATORS.get(separator, repr(separator))
        guessed = None if spec.encoding or encoding.startswith("utf") else encoding
        return Cells(
            spec.file,
            columns,
            tr("{encoding} text, separated by {by}", encoding=encoding, by=by),
            separator,
            guessed,
        )

    ways = [(s, 0) for s in SEPARATORS if s.encode() in sample] + [("\t", 2), ("\t", 1)]
    return [
        Candidate(partial(head, *way), partial(cells, *way), last_resort=way[1] > 0)
        for way in ([(spec.separator, 0)] if spec.separator else ways)
    ]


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
            name,
            tr("it cannot be split into rows"),
            tr("Look for a quotation mark that is never closed."),
        ) from None
    count, columns = table.num_rows, table.columns
    del table
    for at in range(width):
        columns[at] = columns[at].combine_chunks()
        pa.default_memory_pool().release_unused()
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
            what = tr("a quotation mark opens here and runs over the rows below")
            raise InputError(
                [Problem(name, what, tr("Close it or remove it."), rows[0].as_py() + 1)]
            )

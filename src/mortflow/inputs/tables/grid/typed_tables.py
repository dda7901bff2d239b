"""Parquet files and DataFrames, whose columns have names and types."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from mortflow.errors import refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.tables.grid.cells import (
    TYPED,
    Cells,
    cell_text,
    check_shape,
)
from mortflow.locale import tr


def from_parquet(data: bytes, name: str) -> Cells:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        check_shape(name, about.num_rows, about.num_columns)
        size = sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups))
        if size > limits.UNPACKED_TABLE_BYTES:
            raise decoding.too_large(name, tr("it unpacks to"), limits.UNPACKED_TABLE_BYTES)
        table = file.read()
        return Cells(name, list(map(_as_text, table.column_names, table.columns)), "parquet")
    except (pa.ArrowException, OSError) as error:
        what = tr("it is not a readable parquet table ({error})", error=error)
        raise refuse(name, what, tr("Export it again.")) from None


def from_frame(frame: Any, name: str) -> Cells:
    """A pandas DataFrame. An index counts as columns if it has names."""
    frame = frame.reset_index() if any(frame.index.names) else frame
    check_shape(name, *frame.shape)
    columns = []
    for header, values in frame.items():
        title = " ".join(map(str, header)) if isinstance(header, tuple) else str(header)
        try:
            columns.append(_as_text(title, pa.chunked_array([pa.array(values)])))
        except pa.ArrowException:
            # Texts and numbers in one column, or values of pandas's own.
            cells = values.astype(object).where(values.notna(), "")
            columns.append(pa.array([title, *map(cell_text, cells)]))
    return Cells(name, columns, "a DataFrame")


def _as_text(header: str, column: pa.ChunkedArray) -> pa.Array:
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32())
    text = column.cast(pa.string())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        text = pc.if_else(pc.equal(text, "nan"), "", pc.utf8_replace_slice(text, 0, 0, TYPED))
    return pa.concat_arrays([pa.array([header]), *text.fill_null("").chunks])

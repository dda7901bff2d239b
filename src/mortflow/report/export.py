"""Result tables as CSV and parquet."""

import csv
import io
import re
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from mortflow.base.files import replacing
from mortflow.engine import columns, schemas
from mortflow.inputs.as_given import input_rows
from mortflow.version import FORMAT_VERSION

# What a spreadsheet would take for a formula. Leading apostrophes count, so `unguard` is exact.
_FORMULA = re.compile(r"'*(?![-+][0-9.]+$)[-+=@\t\r]")
ROWS_AT_A_TIME = 250_000


def guard(text: str) -> str:
    """Keep text as text in a spreadsheet."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _with_text(block: pa.RecordBatch, change: Callable[[str], str]) -> pa.RecordBatch:
    def changed(column: pa.DictionaryArray) -> pa.DictionaryArray:
        texts = columns.strings([change(text) for text in column.dictionary.to_pylist()])
        return pa.DictionaryArray.from_arrays(column.indices, texts, safe=False)

    arrays = [
        changed(column) if column.type == schemas.TEXT else column for column in block.columns
    ]
    return pa.RecordBatch.from_arrays(arrays, schema=block.schema)


def _csv_lines(block: pa.RecordBatch) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    options = pyarrow.csv.WriteOptions(include_header=False, batch_size=8192)
    pyarrow.csv.write_csv(_with_text(block, guard), sink, options)
    return sink.getvalue()


def _write_table(parts: Sequence[str], schema: pa.Schema, paths: list[Path]) -> None:
    """Join parquet files, a block at a time, into a CSV file and perhaps a parquet one."""
    with ExitStack() as files:
        partial = {path.suffix: files.enter_context(replacing(path)) for path in paths}
        text, parquet = files.enter_context(partial[".csv"].open("wb")), None
        text.write(f"{','.join(schema.names)}\n".encode())
        if ".parquet" in partial:
            marked = schema.with_metadata({"mortflow_format_version": str(FORMAT_VERSION)})
            parquet = files.enter_context(columns.writer(partial[".parquet"], marked, "snappy"))
        # Spelling out the numbers is most of the work, so two threads keep a few blocks ahead.
        pool, ahead = files.enter_context(ThreadPoolExecutor(2)), deque[Future[pa.Buffer]]()
        for part in parts:
            for block in pq.ParquetFile(part).iter_batches(ROWS_AT_A_TIME, use_threads=False):
                ahead.append(pool.submit(_csv_lines, block))
                if parquet:
                    parquet.write_batch(block)
                if len(ahead) > 2:
                    text.write(ahead.popleft().result())
        text.writelines(lines.result() for lines in ahead)


def gather(parts: Mapping[str, Sequence[str]], paths: Sequence[str]) -> None:
    """Write each path, as its name says, from the shards' parts of that table."""
    for name, schema in schemas.RESULTS.items():
        _write_table(parts[name], schema, [path for path in map(Path, paths) if path.stem == name])


def input_csv(kind: str, table: pa.Table) -> bytes:
    rows, text = input_rows(kind, table), io.StringIO()
    writer = csv.DictWriter(
        text, list({name: 0 for row in rows for name in row}), lineterminator="\n"
    )
    writer.writeheader()
    for row in rows:
        # Four decimals or more, so that no count can be taken for one with a thousands separator.
        writer.writerow(
            {k: f"{v:.8f}" if isinstance(v, float) else guard(str(v)) for k, v in row.items()}
        )
    return text.getvalue().encode()


def read_table(path: Path) -> pa.Table:
    """A result table as it was before it was written."""
    if path.suffix == ".parquet":
        return columns.read_table(path)
    types = {field.name: field.type for field in schemas.RESULTS[path.stem]}
    parse = pyarrow.csv.ParseOptions(newlines_in_values=True)
    table = pyarrow.csv.read_csv(path, None, parse, pyarrow.csv.ConvertOptions(column_types=types))
    blocks = (_with_text(block, unguard) for block in table.to_batches())
    return pa.Table.from_batches(blocks, table.schema)


def empty_table(name: str) -> pa.Table:
    return schemas.RESULTS[name].empty_table()


def to_frame(table: pa.Table) -> Any:
    import pandas as pd

    plain = [pa.field(f.name, pa.string()) if f.type == schemas.TEXT else f for f in table.schema]
    return table.cast(pa.schema(plain)).to_pandas(types_mapper={schemas.AGE: pd.Int64Dtype()}.get)

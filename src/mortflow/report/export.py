"""Result tables as CSV and parquet."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from mortflow.base.files import WrittenOnce, replacing
from mortflow.engine import columns, schemas
from mortflow.engine.job import Outputs
from mortflow.inputs.as_given import input_rows
from mortflow.report import csv_lines, terminal
from mortflow.version import FORMAT_VERSION

# What a spreadsheet would take for a formula. Leading apostrophes count, so `unguard` is exact.
_FORMULA = re.compile(r"'*(?![-+][0-9.]+$)[-+=@\t\r]")
ROWS_IN_A_GROUP = 250_000
LINES = pa.schema([("lines", pa.large_binary())])
# What each audit wrote, in order.
Parts = Sequence[Mapping[str, pa.Table]]


def guard(text: str) -> str:
    """Keep text as text in a spreadsheet."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _with_text(table: pa.Table, change: Callable[[str], str]) -> pa.Table:
    def changed(column: pa.DictionaryArray) -> pa.DictionaryArray:
        texts = columns.strings([change(text) for text in column.dictionary.to_pylist()])
        return pa.DictionaryArray.from_arrays(column.indices, texts, safe=False)

    arrays = [
        pa.chunked_array(map(changed, own.chunks), own.type) if own.type == schemas.TEXT else own
        for own in table.columns
    ]
    return pa.Table.from_arrays(arrays, schema=table.schema)


def _as_table(lines: pa.Buffer) -> pa.Table:
    """A table whose one cell holds the lines, since jobs hand each other only tables."""
    ends = pa.py_buffer(np.array([0, lines.size], np.int64))
    return pa.table([pa.Array.from_buffers(LINES[0].type, 1, [None, ends, lines])], schema=LINES)


def as_a_part(tables: Outputs, settings: Mapping[str, Any]) -> Outputs:
    """Follows each table of an audit's results with the list of its regions, and its lines of CSV.

    Those are most of the work of export, which a later run is then spared. But with areas, most of
    a later run is their pooling, so the lines are left to `gather`.
    """
    for name, table in tables:
        yield name, table
        if name not in schemas.RESULTS:
            continue
        regions = {r for chunk in table["region"].chunks for r in chunk.dictionary.to_pylist()}
        yield f"{name}/regions", pa.table({"region": columns.strings(sorted(regions))})
        if not settings["has_areas"]:
            for number, lines in enumerate(csv_lines.blocks(table, guard)):
                yield f"{name}.csv/{number}", _as_table(lines)


def may_have(part: Mapping[str, pa.Table], name: str, regions: Iterable[str]) -> bool:
    """Whether a part's table is worth reading for these regions."""
    if (listed := f"{name}/regions") not in part:
        return name in part
    return not set(part[listed]["region"].to_pylist()).isdisjoint(regions)


def _join_csv(parts: Parts, name: str, file: WrittenOnce) -> None:
    file.write(f"{','.join(schemas.RESULTS[name].names)}\n".encode())
    for part in (part for part in parts if name in part):
        if blocks := [block for block in part if block.startswith(f"{name}.csv/")]:
            file.writelines(part[block]["lines"][0].as_buffer() for block in blocks)
        else:
            file.writelines(csv_lines.blocks(part[name], guard))


def _join_parquet(parts: Parts, name: str, file: WrittenOnce) -> None:
    schema = schemas.RESULTS[name]
    options = {
        "schema": schema.with_metadata({"mortflow_format_version": str(FORMAT_VERSION)}),
        "use_dictionary": [f.name for f in schema if f.type in (schemas.TEXT, schemas.AGE)],
        "write_statistics": False,
        "write_batch_size": 16_384,
    }
    with pq.ParquetWriter(file, **options) as writer:
        for part in (part for part in parts if name in part):
            if (table := part[name]).num_rows:
                writer.write_table(table, ROWS_IN_A_GROUP)


def gather(parts: Parts, paths: Sequence[str]) -> dict[str, int]:
    """Write each path, as its name says, by joining the audits' parts of that table.

    Returns each file's checksum by its name. A large study's files no longer fit in memory by the
    time that they are published, and reading them back from the disk would take minutes.
    """

    def write(path: Path) -> tuple[str, int]:
        join = {".csv": _join_csv, ".parquet": _join_parquet}[path.suffix]
        with replacing(path) as partial, partial.open("wb") as file:
            join(parts, path.stem, written := WrittenOnce(file))
        return path.name, written.crc32

    with ThreadPoolExecutor(2) as pool:
        return dict(pool.map(write, map(Path, paths)))


def serious_counts(parts: Parts) -> dict[str, int]:
    """For the summary in the terminal, which would be slow to count a large study's findings."""
    tables = (part["findings"].select(terminal.TELLING) for part in parts)
    return terminal.count_serious(
        row for table in tables for row in zip(*columns.to_lists(table), strict=True)
    )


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
        with pq.ParquetFile(path) as file:
            return file.read()
    types = {field.name: field.type for field in schemas.RESULTS[path.stem]}
    parse = pyarrow.csv.ParseOptions(newlines_in_values=True)
    table = pyarrow.csv.read_csv(path, None, parse, pyarrow.csv.ConvertOptions(column_types=types))
    return _with_text(table, unguard)


def empty_table(name: str) -> pa.Table:
    return schemas.RESULTS[name].empty_table()


def to_frame(table: pa.Table) -> Any:
    import pandas as pd

    plain = [pa.field(f.name, pa.string()) if f.type == schemas.TEXT else f for f in table.schema]
    return table.cast(pa.schema(plain)).to_pandas(types_mapper={schemas.AGE: pd.Int64Dtype()}.get)

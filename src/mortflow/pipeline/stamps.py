"""Digests of what each of the workflow's files was made from.

Snakemake's own record can call an old file current after a job has failed. So a job stamps its
outputs with a digest of its inputs' stamps, ingest works out what every stamp should be, and
nothing is reused or published without the right one.
"""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from mortflow.base.files import checksum, replacing
from mortflow.engine.columns import writer
from mortflow.errors import RunError

KEY = b"mortflow_made_from"


def of_file(path: str | Path) -> str:
    """A parquet file carries its stamp, and any other is its own. Empty if it cannot be read."""
    try:
        if Path(path).suffix != ".parquet":
            return checksum(Path(path))
        return (pq.read_metadata(path).metadata or {}).get(KEY, b"").decode()
    except (OSError, ValueError):
        return ""


def of_job(paths: Iterable[Any], stamp: Callable[[Any], str] = of_file) -> str:
    """From all of a job's inputs, in any order."""
    return hashlib.sha256(" ".join(sorted(map(stamp, paths))).encode()).hexdigest()


@contextmanager
def reading(inputs: Collection[Any]) -> Iterator[str]:
    """The stamp for what is made from these inputs, which must not change meanwhile."""
    stamp = of_job(inputs)
    yield stamp
    if of_job(inputs) != stamp:
        raise RunError("A job's inputs changed while it read them. Run the study again.")


def write(table: pa.Table, path: str | Path, stamp: str) -> None:
    table = table.replace_schema_metadata({KEY: stamp})
    # LZ4 halves the files, in about the time that it saves in writing and reading them.
    with replacing(path) as partial, writer(partial, table.schema, "lz4") as file:
        file.write_table(table)


def write_unless_same(table: pa.Table, path: Path) -> str:
    """Returns its stamp, which is a digest of its content."""
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    stamp = hashlib.sha256(sink.getvalue()).hexdigest()
    if of_file(path) != stamp:
        write(table, path, stamp)
    return stamp

"""The files that jobs hand each other: each is a zip of named Arrow tables, with a stamp.

Snakemake's own record can call an old file current after a job has failed. So a job stamps its
file with a digest of its inputs' stamps, ingest works out what every stamp should be, and nothing
is reused or published without the right one.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile, ZipInfo

import pyarrow as pa

from mortflow.base.files import checksum, replacing
from mortflow.errors import RunError

# LZ4 halves the files, in about the time that it saves in writing and reading them. The other
# cores have jobs of their own.
_WRITING = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
_READING = pa.ipc.IpcReadOptions(use_threads=False)
# An audit's file lists hundreds of tables, so it is slow to open for each. But a job may have more
# files than a process is allowed to keep open.
KEPT_OPEN = 4


@lru_cache(KEPT_OPEN)
def _opened(path: str | Path, _stamp: bytes) -> ZipFile:
    return ZipFile(path)


class Bundle(Mapping[str, pa.Table]):
    """Each table is read from the disk when it is asked for."""

    def __init__(self, path: str | Path) -> None:
        self._path = path
        with ZipFile(path) as file:
            self._names, self._stamp = file.namelist(), file.comment

    def __getitem__(self, name: str) -> pa.Table:
        with _opened(self._path, self._stamp).open(name) as member:
            return pa.ipc.open_stream(member, options=_READING).read_all()

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def _write_table(table: pa.Table, sink: Any, options: pa.ipc.IpcWriteOptions | None) -> None:
    with pa.ipc.new_stream(sink, table.schema, options=options) as stream:
        stream.write_table(table)


def write(path: str | Path, tables: Iterable[tuple[str, pa.Table]], stamp: str) -> None:
    """Takes the tables one at a time, so that they need never be held together."""
    with replacing(path) as partial, ZipFile(partial, "w") as file:
        file.comment = stamp.encode()
        for name, table in tables:
            with file.open(ZipInfo(name), "w", force_zip64=True) as member:
                _write_table(table, member, _WRITING)
            del table


def stamp_of_table(table: pa.Table) -> str:
    """The stamp of a table from ingest, which is a digest of its content."""
    _write_table(table, sink := pa.BufferOutputStream(), None)
    return hashlib.sha256(sink.getvalue()).hexdigest()


def stamp_of_file(path: str | Path) -> str:
    """A bundle carries its stamp, and any other file is its own. Empty if it cannot be read."""
    try:
        if Path(path).suffix != ".zip":
            return checksum(Path(path))
        with ZipFile(path) as file:
            return file.comment.decode()
    except (OSError, BadZipFile):
        return ""


def stamp_of_job(
    inputs: Mapping[str, list[str]], stamp: Callable[[str], str] = stamp_of_file
) -> str:
    stamps = (f"{name} {stamp(path)}" for name in sorted(inputs) for path in inputs[name])
    return hashlib.sha256(" ".join(stamps).encode()).hexdigest()


@contextmanager
def reading(inputs: Mapping[str, list[str]]) -> Iterator[str]:
    """The stamp for what is made from these inputs, which must not change meanwhile."""
    stamp = stamp_of_job(inputs)
    yield stamp
    if stamp_of_job(inputs) != stamp:
        raise RunError("A job's inputs changed while it read them. Run the study again.")

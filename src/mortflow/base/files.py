"""Writing files so that a killed job never leaves half of one."""

import hashlib
import io
import json
import os
import shutil
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

# On Windows a virus scanner or an indexer holds a new file for a moment, and it cannot be moved.
PAUSES_IN_SECONDS = (0.05, 0.1, 0.25, 0.5, 1, 2)
# A large result is sent to the disk whenever so many more bytes have been written.
BYTES_HELD = 32_000_000
# So many at a time stay in the processor's cache.
BYTES_READ = 500_000


def move(source: Path, target: Path) -> None:
    """In one step, in place of any file there."""
    for pause in PAUSES_IN_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A temporary path, renamed to `path` once the file or folder there is complete."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    # The name is fixed, so the next run clears away what a killed one left.
    partial, old = (path.with_name(f".{path.name}.{end}") for end in ("partial", "old"))
    remove(partial)
    remove(old)
    try:
        yield partial
        if path.is_dir():
            move(path, old)
        move(partial, path)
    finally:
        remove(partial)
        remove(old)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def write_if_changed(path: Path, content: bytes) -> None:
    """Leave an identical file untouched, so that Snakemake skips what depends on it."""
    if not (
        path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
    ):
        with replacing(path) as partial:
            partial.write_bytes(content)


def as_json(content: object) -> bytes:
    return f"{json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)}\n".encode()


def write_json(path: str | Path, content: object) -> None:
    write_if_changed(Path(path), as_json(content))


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_bytes())


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def crc32(path: Path) -> int:
    """Enough to tell that a result was edited, and several times quicker than `checksum`."""
    total = 0
    with path.open("rb") as file:
        while block := file.read(BYTES_READ):
            total = zlib.crc32(block, total)
    return total


class WrittenOnce(io.RawIOBase):
    """For a file that the run will not read again, so its `crc32` is worked out meanwhile.

    Linux is told not to keep it in memory, where gigabytes would push out what is still to be read.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._held, self.crc32 = file, 0, 0

    def writable(self) -> bool:
        return True

    def write(self, content: Any) -> int:
        self.crc32 = zlib.crc32(content, self.crc32)
        self._held += (written := self._file.write(content))
        if sys.platform == "linux" and self._held > BYTES_HELD:
            self._held = 0
            # It is only advice, and some file systems do not take it.
            with suppress(OSError):
                os.posix_fadvise(self._file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        return written

"""Streams chosen columns of a Stata, SPSS, parquet or CSV file, which may be in a zip."""

import csv
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pyreadstat

from mortflow import limits
from mortflow.errors import listed, refuse
from mortflow.readers import decoding
from mortflow.readers.cells import SEPARATORS
from mortflow.readers.specs import SurveySpec

Chunk = dict[str, pa.Array]
# Cells read at a time.
CHUNK_CELLS = 10_000_000
CHUNK_ROWS = 500_000
_ENDINGS = (".dta", ".sav", ".zsav", ".parquet", ".csv")
_DAMAGE = (
    pyreadstat.ReadstatError,
    pyreadstat.PyreadstatError,
    pa.ArrowException,
    zipfile.BadZipFile,
    zlib.error,
    csv.Error,
    EOFError,
    UnicodeError,
    OSError,
)


def variable_name(name: str) -> str:
    """SPSS writes b3_01 as B3$01."""
    return name.strip().lower().replace("$", "_")


class RecordFile:
    """`names` and `labels` are by `variable_name`; a label's key is its code as text."""

    def __init__(self, path: Path, spec: SurveySpec) -> None:
        self.path, self.spec = path, spec
        self.labels: dict[str, dict[str, str]] = {}
        self.separator: str | None = None
        with path.open("rb") as file:
            start = file.read(16)
        if start.startswith((b"$FL2", b"$FL3")):
            names = self._open_labelled(pyreadstat.read_sav, "SPSS")
        elif start.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
            names = self._open_labelled(pyreadstat.read_dta, "Stata")
        elif start.startswith(b"PAR1"):
            self.format, names = "parquet", pq.read_schema(path).names
        elif path.suffix.lower() in (".sav", ".zsav", ".parquet"):
            raise OSError("it does not start as such a file does")
        else:
            names = self._open_text("gzip" if start.startswith(b"\x1f\x8b") else None)
        self.names = {variable_name(name): name for name in names}

    def _open_labelled(self, reader: Any, name: str) -> list[str]:
        self.format, self._reader = name, reader
        about = self._read(metadataonly=True)[1]
        self._count = about.number_rows
        for variable, labels in about.variable_value_labels.items():
            self.labels[variable_name(variable)] = {
                code_text(c): text for c, text in labels.items()
            }
        return about.column_names

    def _read(self, **options: Any) -> Any:
        return self._reader(
            str(self.path),
            encoding=self.spec.encoding,
            output_format="dict",
            disable_datetime_conversion=True,
            **options,
        )

    def _open_text(self, compression: str | None) -> list[str]:
        self.format, self._compression = "text", compression
        with pa.input_stream(self.path, compression) as stream:
            sample = stream.read(4 * limits.MB)
        self._encoding = self.spec.encoding or decoding.detect(sample) or "utf-8"
        try:
            text = sample.decode(self._encoding, "ignore")
        except LookupError:
            raise refuse(
                self.spec.file, f"there is no encoding {self._encoding}", "Try cp1252."
            ) from None
        first = re.split(r"[\r\n]", text, maxsplit=1)[0]
        self.separator = max(SEPARATORS, key=first.count)
        return next(csv.reader(io.StringIO(first), delimiter=self.separator), [])

    def chunks(self, variables: Sequence[str]) -> Iterator[Chunk]:
        wanted = [self.names[name] for name in dict.fromkeys(variables)]
        size = min(CHUNK_CELLS // len(wanted), CHUNK_ROWS)
        if self.format == "parquet":
            blocks = pq.ParquetFile(self.path).iter_batches(size, columns=wanted)
        else:
            blocks = self._text(wanted) if self.format == "text" else self._labelled(wanted, size)
        for block in blocks:
            if len(block[wanted[0]]):
                yield {variable_name(name): _plain(block[name]) for name in wanted}

    def _labelled(self, wanted: list[str], size: int) -> Iterator[Chunk]:
        done = 0
        while not self._count or done < self._count:
            columns = self._read(usecols=wanted, row_offset=done, row_limit=size)[0]
            count = len(columns[wanted[0]])
            done += count
            yield {name: pa.array(columns.pop(name), from_pandas=True) for name in wanted}
            if count < size:
                break
        if self._count and done < self._count:
            raise EOFError(f"it ends after {done:,} of its {self._count:,} records")

    def _text(self, wanted: list[str]) -> Iterator[pa.RecordBatch]:
        encoding = self._encoding.removesuffix("-sig")
        with pa.input_stream(self.path, self._compression) as stream:
            yield from pyarrow.csv.open_csv(
                stream,
                pyarrow.csv.ReadOptions(
                    block_size=8 * limits.MB, encoding=encoding, use_threads=False
                ),
                pyarrow.csv.ParseOptions(delimiter=self.separator),
                pyarrow.csv.ConvertOptions(
                    include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
                ),
            )


def _plain(column: pa.Array) -> pa.Array:
    """Numbers as floats, and all else as text."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    numeric = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_null)
    if any(test(column.type) for test in numeric):
        return column.cast(pa.float64(), safe=False)
    return column.cast(pa.string()).fill_null("")


def code_text(code: object) -> str:
    """A code as text, so that 1, 1.0 and "1" are one code; empty if it is missing."""
    if isinstance(code, float):
        return "" if np.isnan(code) else str(int(code)) if code.is_integer() else repr(code)
    return "" if code is None else str(code).strip()


@contextmanager
def opened(spec: SurveySpec) -> Iterator[RecordFile]:
    decoding.require_file(spec.path, spec.file)
    try:
        with tempfile.TemporaryDirectory() as folder:
            with spec.path.open("rb") as file:
                zipped = file.read(2) == b"PK"
            yield RecordFile(_unzip(spec, Path(folder)) if zipped else spec.path, spec)
    except _DAMAGE as error:
        what = f"it is damaged, or is not a Stata, SPSS, parquet or CSV file ({str(error)[:200]!r})"
        raise refuse(
            spec.file, what, "Download or export it again; for odd letters, give its `encoding:`."
        ) from None


def _unzip(spec: SurveySpec, folder: Path) -> Path:
    with zipfile.ZipFile(spec.path) as archive:
        names = {n: PurePosixPath(n) for n in archive.namelist() if not n.startswith("__MACOSX")}
        data = [
            n for ending in _ENDINGS for n, path in names.items() if path.suffix.lower() == ending
        ]
        if spec.format == "dhs":
            data = [n for n in data if names[n].stem[2:4].upper() == "IR"] or data
        if len({names[n].stem.lower() for n in data}) != 1:
            what = (
                "it should hold one Stata, SPSS, parquet or CSV file, and holds "
                f"{listed(names) or 'nothing'}"
            )
            raise refuse(
                spec.file, what, "Download the Stata or SPSS version, or unzip the one you mean."
            )
        member = archive.getinfo(data[0])
        if member.flag_bits & 1:
            raise refuse(spec.file, "it has a password", "Unzip it first.")
        room = min(limits.UNPACKED_SURVEY_BYTES, shutil.disk_usage(folder).free)
        if member.file_size > room:
            what = (
                f"it unpacks to {member.file_size // limits.MB:,} MB, and the limit here is "
                f"{room // limits.MB:,}"
            )
            raise refuse(spec.file, what, "Unzip it where there is room, and name that file.")
        target = folder / f"records{names[data[0]].suffix}"
        with archive.open(member) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
    return target

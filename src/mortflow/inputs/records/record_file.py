"""Streams chosen columns of a Stata, SPSS, parquet or CSV file, which may be in a zip."""

import codecs
import csv
import gzip
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pyreadstat

from mortflow.errors import listed, refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.study.specs import SurveySpec
from mortflow.inputs.tables.grid.delimited import SEPARATORS
from mortflow.locale import tr

Chunk = dict[str, pa.Array]
# Cells read at a time.
CHUNK_CELLS = 10_000_000
CHUNK_ROWS = 500_000
_ENDINGS = (".dta", ".sav", ".zsav", ".parquet", ".csv")
_STATA = rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00"
_BINARY = rb"PK\x03\x04|PAR1|\$FL[23]|" + _STATA
_GZIP = b"\x1f\x8b"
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
        # What each variable is, where the file says.
        self.descriptions: dict[str, str] = {}
        self.separator: str | None = None
        # A code page that the file does not state, and the texts that depend on it.
        self.guessed_encoding, self.guessed_texts = "", list[str]()
        self._raw = False
        with path.open("rb") as file:
            start = file.read(16)
        if start.startswith((b"$FL2", b"$FL3")):
            names = self._open_labelled(pyreadstat.read_sav, "SPSS")
        elif re.match(_STATA, start) or path.suffix.lower() == ".dta":
            names = self._open_labelled(pyreadstat.read_dta, "Stata")
        elif start.startswith(b"PAR1"):
            self.format, names = "parquet", pq.read_schema(path).names
        elif path.suffix.lower() in (".sav", ".zsav", ".parquet"):
            raise OSError(tr("it does not start as such a file does"))
        else:
            names = self._open_text("gzip" if start.startswith(_GZIP) else None)
        self.names = {variable_name(name): name for name in names}

    def _open_labelled(self, reader: Any, name: str) -> list[str]:
        self.format, self._reader = name, reader
        # Stata files are often not in the encoding that their version implies, so their bytes are
        # read as they are and decoded here. SPSS files name theirs.
        self._raw = name == "Stata" or bool(self.spec.encoding)
        try:
            about = self._read(metadataonly=True)[1]
        except (pyreadstat.ReadstatError, UnicodeError):
            self._raw = True
            about = self._read(metadataonly=True)[1]
        self._count, labels = about.number_rows, about.variable_value_labels
        texts = [t for own in labels.values() for t in (*own, *own.values()) if isinstance(t, str)]
        decoded = self._decoded([*texts, *about.column_names])
        for variable, own in labels.items():
            self.labels[variable_name(decoded[variable])] = {
                code_text(decoded.get(code, code)): decoded[text] for code, text in own.items()
            }
        for variable, label in about.column_names_to_labels.items():
            # They are only shown, so a letter that is wrong does no harm.
            with suppress(UnicodeError):
                label = (label or "").encode("latin-1").decode() if self._raw else label or ""
            self.descriptions[variable_name(decoded[variable])] = label
        self._stored = {decoded[name]: name for name in about.column_names}
        return list(self._stored)

    def _decoded(self, texts: Sequence[str]) -> dict[str, str]:
        """What each text of a Stata or SPSS file stands for."""
        found = {text: text for text in texts}
        raw = {t: t.encode("latin-1") for t in found if self._raw and not t.isascii()}
        if self.spec.encoding:
            return found | {t: data.decode(self.spec.encoding) for t, data in raw.items()}
        # Stata cuts long labels short, sometimes in the middle of a letter.
        other = [t for t, data in raw.items() if "\ufffd" in data.decode(errors="replace")[:-1]]
        other += [t for t, data in raw.items() if data.decode(errors="ignore").isascii()]
        found |= {t: data.decode(errors="ignore") for t, data in raw.items()}
        if other:
            page = self.guessed_encoding or decoding.code_page(
                b" ".join(map(raw.__getitem__, other))
            )
            self.guessed_encoding = page or "latin-1"
            found |= {t: raw[t].decode(self.guessed_encoding, "replace") for t in other}
            self.guessed_texts += map(found.__getitem__, other)
        return found

    def _read(self, **options: Any) -> Any:
        return self._reader(
            str(self.path),
            encoding="latin1" if self._raw else None,
            output_format="dict",
            disable_datetime_conversion=True,
            **options,
        )

    def _open_text(self, compression: str | None) -> list[str]:
        self.format, self._compression = "text", compression
        with pa.input_stream(self.path, compression) as stream:
            sample = stream.read(4 * limits.MB)
        self._encoding = self.spec.encoding or decoding.detect(sample) or "utf-8"
        if not self.spec.encoding and not self._encoding.startswith("utf"):
            self.guessed_encoding = self._encoding
        text = sample.decode(self._encoding, "ignore")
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
            stored = [self._stored[name] for name in wanted]
            columns = self._read(usecols=stored, row_offset=done, row_limit=size)[0]
            count = len(columns[stored[0]])
            done += count
            yield {name: self._column(columns.pop(self._stored[name])) for name in wanted}
            if count < size:
                break
        if self._count and done < self._count:
            raise EOFError(
                tr("it ends after {done:,} of its {count:,} records", done=done, count=self._count)
            )

    def _column(self, values: list[Any]) -> pa.Array:
        column = pa.array(values, from_pandas=True)
        if not (self._raw and pa.types.is_string(column.type)):
            return column
        encoded = column.dictionary_encode()
        texts = self._decoded(encoded.dictionary.to_pylist()).values()
        return pa.array(texts, pa.string()).take(encoded.indices)

    def _text(self, wanted: list[str]) -> Iterator[pa.RecordBatch]:
        encoding = self._encoding.removesuffix("-sig")
        with pa.input_stream(self.path, self._compression) as stream:
            yield from pyarrow.csv.open_csv(
                stream,
                pyarrow.csv.ReadOptions(
                    block_size=8 * limits.MB, encoding=encoding, use_threads=False
                ),
                pyarrow.csv.ParseOptions(delimiter=self.separator, newlines_in_values=True),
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
def opened(spec: SurveySpec, reader: type[RecordFile] = RecordFile) -> Iterator[RecordFile]:
    decoding.require_file(spec.path, spec.file)
    try:
        codecs.lookup(spec.encoding or "utf-8")
    except LookupError:
        raise refuse(
            spec.file,
            tr("there is no encoding {encoding}", encoding=spec.encoding),
            tr("Try cp1252."),
        ) from None
    with readable(spec), tempfile.TemporaryDirectory() as folder:
        yield reader(_unpacked(spec, Path(folder)), spec)


@contextmanager
def readable(spec: SurveySpec) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        what = tr(
            "it is damaged, or is not a Stata, SPSS, parquet or CSV file ({error})",
            error=str(error)[:200],
        )
        raise refuse(
            spec.file,
            what,
            tr("Download or export it again; for odd letters, give its `encoding:`."),
        ) from None


def _starts(path: Path, mark: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(mark)) == mark


def _unpacked(spec: SurveySpec, folder: Path) -> Path:
    """The file out of its gzip or zip, unless it is text, which is read as it unpacks."""
    path = spec.path
    if _starts(path, _GZIP):
        with gzip.open(path) as source:
            if re.match(_BINARY, source.peek(16)):
                path = _copy(source, folder / "unpacked", spec)
    return _unzip(path, spec, folder) if _starts(path, b"PK\x03\x04") else path


def _copy(source: IO[bytes] | gzip.GzipFile, target: Path, spec: SurveySpec, size: int = 0) -> Path:
    room = min(limits.UNPACKED_SURVEY_BYTES, shutil.disk_usage(target.parent).free)
    with target.open("wb") as copy:
        while size <= room and (block := source.read(limits.MB)):
            copy.write(block)
            size = max(size, copy.tell())
    if size > room:
        what = tr(
            "it unpacks to more than the limit here, which is {room:,} MB", room=room // limits.MB
        )
        raise refuse(spec.file, what, tr("Unzip it where there is room, and name that file."))
    return target


def _unzip(path: Path, spec: SurveySpec, folder: Path) -> Path:
    with zipfile.ZipFile(path) as archive:
        names = {n: PurePosixPath(n) for n in archive.namelist() if not n.startswith("__MACOSX")}
        data = [
            n for ending in _ENDINGS for n, path in names.items() if path.suffix.lower() == ending
        ]
        if spec.format == "dhs":
            data = [n for n in data if names[n].stem[2:4].upper() == "IR"] or data
        if len({names[n].stem.lower() for n in data}) != 1:
            what = tr(
                "it should hold one Stata, SPSS, parquet or CSV file, and holds {names}",
                names=listed(names) or "nothing",
            )
            raise refuse(
                spec.file,
                what,
                tr("Download the Stata or SPSS version, or unzip the one you mean."),
            )
        return extract(
            archive, archive.getinfo(data[0]), folder / f"records{names[data[0]].suffix}", spec
        )


def extract(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path, spec: SurveySpec
) -> Path:
    if member.flag_bits & 1:
        raise refuse(spec.file, tr("it has a password"), tr("Unzip it first."))
    try:
        source = archive.open(member)
    except NotImplementedError:
        what = tr("it is packed in a way that cannot be read here, such as Windows's Deflate64")
        raise refuse(
            spec.file,
            what,
            tr("Unzip it, and name {filename} in the study.", filename=member.filename),
        ) from None
    with source:
        return _copy(source, target, spec, member.file_size)

"""An IPUMS extract with its codebook, which gives its labels and a fixed-width file's columns."""

import gzip
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa

from mortflow.errors import refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.records.record_file import Chunk, RecordFile, variable_name
from mortflow.inputs.study.specs import SurveySpec
from mortflow.locale import tr
from mortflow.methods.arrays import Array

BLOCK_BYTES = 16 * limits.MB


class IpumsFile(RecordFile):
    def __init__(self, path: Path, spec: SurveySpec) -> None:
        super().__init__(path, spec)
        # Each variable's first character, its end, and its implied decimals.
        self._places: dict[str, tuple[int, int, int]] = {}
        fixed, codebook = ".dat" in map(str.lower, spec.path.suffixes), spec.codebook()
        if fixed and not codebook.is_file():
            what = tr(
                "a fixed-width file needs its codebook, {name}, beside it", name=codebook.name
            )
            raise refuse(spec.file, what, tr("Download the extract's DDI file too."))
        if codebook.is_file():
            self._read_codebook(codebook)
        if fixed:
            self.format, self.names = "fixed-width", {name: name for name in self._places}

    def _read_codebook(self, path: Path) -> None:
        try:
            root = ElementTree.fromstring(decoding.read_bytes(path, limits.TABLE_BYTES, path.name))
            for variable in root.iterfind(".//{*}var"):
                name = variable_name(variable.attrib["name"])
                place = next(variable.iterfind("{*}location")).attrib
                self._places[name] = (
                    int(place["StartPos"]) - 1,
                    int(place["EndPos"]),
                    int(variable.get("dcml", 0)),
                )
                pairs = (
                    (c.findtext("{*}catValu", ""), c.findtext("{*}labl", ""))
                    for c in variable.iterfind("{*}catgry")
                )
                labels = {
                    str(int(code)): label for code, label in pairs if code.strip().isdecimal()
                }
                self.labels.setdefault(name, labels)
                self.descriptions.setdefault(name, variable.findtext("{*}labl", "").strip())
        except (ElementTree.ParseError, LookupError, ValueError, StopIteration) as error:
            what = tr("it is not a readable DDI codebook ({error})", error=error)
            raise refuse(path.name, what, tr("Download it again.")) from None
        if any(own.get("type") != "rectangular" for own in root.iterfind(".//{*}fileStrc")):
            what = tr("its fileStrc is not rectangular")
            raise refuse(path.name, what, tr("Ask IPUMS for a rectangular extract of persons."))

    def chunks(self, variables: Sequence[str]) -> Iterator[Chunk]:
        if self.format != "fixed-width":
            yield from super().chunks(variables)
            return
        width, done = max(end for _, end, _ in self._places.values()), 0
        with gzip.open(self.path) if self._compression else self.path.open("rb") as file:
            while block := file.read(BLOCK_BYTES):
                lines = np.array(
                    [line for line in (block + file.readline()).splitlines() if line], bytes
                )
                if lines.itemsize != width:
                    what = tr(
                        "its lines have {itemsize} characters, and its codebook {width}",
                        itemsize=lines.itemsize,
                        width=width,
                    )
                    raise refuse(self.spec.file, what, tr("Use the codebook of this extract."))
                grid = lines.view(np.uint8).reshape(len(lines), width)
                yield {name: self._field(grid, name, done) for name in variables}
                done += len(lines)

    def _field(self, grid: Array, name: str, done: int) -> pa.Array:
        start, end, decimals = self._places[name]
        characters = grid[:, start:end]
        is_digit = (characters >= ord("0")) & (characters <= ord("9"))
        if (odd := (~is_digit & (characters > ord(" "))).any(axis=-1)).any():
            record = done + odd.argmax() + 1
            what = tr(
                "record {record:,} has no number where the codebook puts {name}",
                record=record,
                name=name.upper(),
            )
            raise refuse(self.spec.file, what, tr("Use the codebook of this extract."))
        values = ((characters - ord("0")) * is_digit) @ 10.0 ** np.arange(end - start)[::-1]
        return pa.array(values / 10**decimals, mask=~is_digit.any(axis=-1))

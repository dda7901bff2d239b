"""Between Arrow and NumPy by way of their buffers.

pyarrow's own converters import pandas, which takes longer than most stages do.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from mortflow import locale
from mortflow.engine import grouping, schemas
from mortflow.engine.declarations import SEXES
from mortflow.engine.findings import Finding
from mortflow.methods.arrays import Array

# Stands for an empty age among whole numbers.
NO_AGE = -1
# Bytes. Memory that is handed back to the system takes time to get again.
WORTH_RELEASING = 30_000_000


class Labels:
    """Numbers the texts that a job meets. The sexes come first, in the methods' order."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._codes: dict[str, int] = {}
        self.codes([*SEXES, ""])

    def code(self, text: str) -> int:
        if text not in self._codes:
            self._codes[text] = len(self.texts)
            self.texts.append(text)
        return self._codes[text]

    def codes(self, texts: Iterable[str]) -> Array:
        return np.array([self.code(text) for text in texts], dtype=np.int32)

    def ranks(self) -> Array:
        """Each text's place in the order of the characters."""
        return np.argsort(sorted(range(len(self.texts)), key=self.texts.__getitem__)).astype(
            np.int32
        )

    def used(self, codes: Array) -> list[int]:
        """The distinct codes, which mostly come in runs."""
        return np.flatnonzero(np.bincount(codes[grouping.starts(codes)])).tolist()

    def column(self, codes: Array) -> pa.DictionaryArray:
        """The same texts give the same bytes, whatever else was numbered."""
        places = np.zeros(len(self.texts), np.int32)
        used = sorted(self.used(codes), key=self.texts.__getitem__)
        places[used] = np.arange(len(used))
        texts = strings([self.texts[code] for code in used])
        return pa.DictionaryArray.from_arrays(
            numbers(places.take(codes), pa.int32()), texts, safe=False
        )

    def translate(self, codes: Array, values: Mapping[str, int], default: int = -1) -> Array:
        """Look up each code's text."""
        known = self.codes(values)
        table = np.full(len(self.texts), default, np.int32)
        table[known] = list(values.values())
        return table.take(codes)


def _dtype(kind: pa.DataType) -> np.dtype:
    return np.dtype(f"{'f' if pa.types.is_floating(kind) else 'i'}{kind.bit_width // 8}")


def strings(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def numbers(values: Array, kind: pa.DataType, present: Array | None = None) -> pa.Array:
    data = pa.py_buffer(np.ascontiguousarray(values, _dtype(kind)))
    mask = None if present is None else pa.py_buffer(np.packbits(present, bitorder="little"))
    return pa.Array.from_buffers(kind, len(values), [mask, data])


def to_array(values: Array, kind: pa.DataType, labels: Labels, nulls: bool = False) -> pa.Array:
    """Text is given as codes in `labels`, and binary as rows of floats.

    With `nulls`, NaN is written as an empty cell.
    """
    if kind == schemas.TEXT:
        return labels.column(values)
    if kind == schemas.AGE:
        return numbers(values, kind, values != NO_AGE)
    if kind == pa.large_binary():
        ends = np.arange(len(values) + 1, dtype=np.int64) * 4 * values.shape[-1]
        data = np.ascontiguousarray(values, np.float32).ravel()
        buffers = [None, pa.py_buffer(ends), pa.py_buffer(data)]
        return pa.Array.from_buffers(kind, len(values), buffers)
    if kind == pa.bool_():
        bits = pa.py_buffer(np.packbits(values.astype(bool), bitorder="little"))
        return pa.Array.from_buffers(kind, len(values), [None, bits])
    return numbers(values, kind, ~np.isnan(values) if nulls and kind == schemas.NUMBER else None)


def to_table(columns: Mapping[str, Array], schema: pa.Schema, labels: Labels) -> pa.Table:
    arrays = [to_array(columns[field.name], field.type, labels) for field in schema]
    return pa.Table.from_arrays(arrays, schema=schema)


def _bits(buffer: pa.Buffer) -> Array:
    return np.unpackbits(np.frombuffer(buffer, np.uint8), bitorder="little").view(bool)


def _to_numpy(array: pa.Array, labels: Labels) -> Array:
    if pa.types.is_dictionary(array.type):
        return labels.codes(array.dictionary.to_pylist()).take(_to_numpy(array.indices, labels))
    start, end = array.offset, array.offset + len(array)
    mask, *buffers = array.buffers()
    if array.type == pa.large_binary():
        ends = np.frombuffer(buffers[0], np.int64)
        data = np.frombuffer(buffers[1] or b"", np.uint8)[ends[start] : ends[end]]
        return data.view(np.float32).reshape(len(array), -1)
    if array.type == pa.bool_():
        return _bits(buffers[0])[start:end]
    values = np.frombuffer(buffers[0], _dtype(array.type), end)[start:]
    if not array.null_count:
        return values
    present = _bits(mask)[start:end]
    return np.where(present, values, NO_AGE if array.type == schemas.AGE else np.nan)


def stack(parts: Sequence[Mapping[str, Array]], schema: pa.Schema) -> dict[str, Array]:
    """Join blocks of rows, of which there may be none."""
    if len(parts) == 1:
        return dict(parts[0])
    if parts:
        return {name: np.concatenate([part[name] for part in parts]) for name in schema.names}
    return {f.name: np.zeros(0, np.int64 if f.type == pa.int64() else np.int32) for f in schema}


def from_tables(tables: Iterable[pa.Table], schema: pa.Schema, labels: Labels) -> dict[str, Array]:
    """The rows of tables that must have this schema."""
    parts = []
    for table in tables:
        if not table.schema.equals(schema):
            raise ValueError(f"the columns {table.column_names} are not those declared")
        for block in table.to_batches():
            if block.num_rows:
                parts.append({name: _to_numpy(block[name], labels) for name in schema.names})
    if len(parts) < 2:
        return stack(parts, schema)
    # Letting go of each column's parts as it is joined halves the peak of memory.
    del table, block
    joined, pool = {}, pa.default_memory_pool()
    for name in schema.names:
        joined[name] = np.concatenate([part.pop(name) for part in parts])
        if joined[name].nbytes > WORTH_RELEASING:
            pool.release_unused()
    return joined


def findings_columns(findings: Sequence[Finding], labels: Labels) -> dict[str, Array]:
    """The rows of `schemas.STAGE_FINDINGS`."""
    texts = ("region", "round", "method", "sex", "code", "variant")
    return {name: labels.codes(getattr(f, name) for f in findings) for name in texts} | {
        "age": np.array([NO_AGE if f.age is None else f.age for f in findings], np.int16),
        "message": labels.codes(f.message.text for f in findings),
        "figures": labels.codes(locale.encode(f.message.figures) for f in findings),
        "group": np.full(len(findings), labels.code(""), np.int32),
    }


def to_lists(table: pa.Table) -> Iterator[list[Any]]:
    """Each column's values. Equal texts are one object, which saves time and memory."""
    for column in table.columns:
        if column.type != schemas.TEXT:
            yield column.to_pylist()
            continue
        labels = Labels()
        codes = [_to_numpy(chunk, labels).tolist() for chunk in column.chunks if len(chunk)]
        yield [labels.texts[code] for part in codes for code in part]


def to_rows(table: pa.Table) -> list[dict[str, Any]]:
    """As `Table.to_pylist`, which is slow with dictionaries."""
    names = table.column_names
    return [dict(zip(names, row, strict=True)) for row in zip(*to_lists(table), strict=True)]

"""A result table's rows as lines of CSV: text in quotes, and numbers in as few digits as are exact.

A country's districts have tens of millions of rows. So each label is put into writing only once,
the numbers are written by orjson, and Arrow lines up the cells. That takes less than half the time
of Arrow's own writer, whose lines these are.
"""

from collections.abc import Callable, Iterator

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.engine import columns, schemas
from mortflow.methods.arrays import Array

# A few megabytes of CSV, which stay in the processor's cache.
LINES_AT_A_TIME = 25_000
# Numbers of these sizes are written without an exponent.
SMALLEST_PLAIN, BEYOND_PLAIN = 1e-5, 1e10
COMMA, NEW_LINE = b",\n"


class _Cells:
    """Numbers the cells that lines can be made of. Each ends with its comma."""

    def __init__(self, *arrays: pa.Array) -> None:
        self.arrays = list(arrays)

    def add(self, cells: pa.Array) -> Array:
        first = sum(map(len, self.arrays))
        self.arrays.append(cells)
        return np.arange(first, first + len(cells), dtype=np.int32)

    def add_numbers(self, values: Array) -> Array:
        """NaN is given the first cell, which is empty."""
        places, size = np.zeros(len(values), np.int32), np.abs(values)
        is_whole = (values == np.rint(values)) & (size < BEYOND_PLAIN)
        is_decimal = (size >= SMALLEST_PLAIN) & (size < BEYOND_PLAIN) & ~is_whole
        is_extreme = ~(is_whole | is_decimal | np.isnan(values))
        for which, written in ((is_whole, _whole), (is_decimal, _plain), (is_extreme, _extreme)):
            if len(rows := np.flatnonzero(which)):
                places[rows] = self.add(written(values.take(rows)))
        return places

    def lines(self, places: Array) -> pa.Buffer:
        """`places` has a row of cells for each line."""
        order = columns.numbers(places.ravel(), pa.int32())
        _, ends, text = pc.take(pa.concat_arrays(self.arrays), order, boundscheck=False).buffers()
        line_ends = np.frombuffer(ends, np.int32, places.size + 1)[:: places.shape[1]][1:]
        np.frombuffer(text, np.uint8)[line_ends - 1] = NEW_LINE
        return text[: line_ends[-1]]


def _plain(values: Array) -> pa.Array:
    """Cuts JSON's list, such as `[0.5,12.25]`, into cells."""
    text = np.frombuffer(orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY), np.uint8)
    text = np.append(text[1:-1], np.uint8(COMMA))
    ends = np.append(0, np.flatnonzero(text == COMMA) + 1).astype(np.int32)
    return pa.StringArray.from_buffers(len(values), pa.py_buffer(ends), pa.py_buffer(text))


def _whole(values: Array) -> pa.Array:
    return _plain(values.astype(np.int64))


def _extreme(values: Array) -> pa.Array:
    digits = columns.numbers(values, schemas.NUMBER).cast(pa.string())
    return pc.binary_join_element_wise(digits, ",", "")


def _label(value: str | int | bool | None, as_text: Callable[[str], str]) -> str:
    if isinstance(value, str):
        return '"{}",'.format(as_text(value).replace('"', '""'))
    return "," if value is None else f"{value},".lower()


def blocks(table: pa.Table, as_text: Callable[[str], str]) -> Iterator[pa.Buffer]:
    """The lines, some thousands at a time. `as_text` gives what is written for each text."""
    for batch in table.to_batches():
        labels = _Cells(columns.strings([","]))
        # For each column of labels, the cell of each distinct one and the code of each row's.
        coded: dict[int, tuple[Array, Array]] = {}
        for number, column in enumerate(batch.columns):
            if column.type != schemas.NUMBER:
                distinct = pc.dictionary_encode(column, null_encoding="encode")
                texts = [_label(value, as_text) for value in distinct.dictionary.to_pylist()]
                coded[number] = labels.add(columns.strings(texts)), distinct.indices.to_numpy()
        for start in range(0, len(batch), LINES_AT_A_TIME):
            rows, cells = slice(start, start + LINES_AT_A_TIME), _Cells(*labels.arrays)
            places = []
            for number, column in enumerate(batch[rows].columns):
                if number in coded:
                    cell_of, codes = coded[number]
                    places.append(cell_of.take(codes[rows]))
                else:
                    places.append(cells.add_numbers(column.to_numpy(zero_copy_only=False)))
            yield cells.lines(np.array(places).T)

"""Numbers as they are typed: with either decimal mark, thousands separators, dashes and dots."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.base.text import western_digits
from mortflow.inputs.tables.grid.cells import TYPED
from mortflow.methods.arrays import Array

NUMBER, EMPTY, NOT_AVAILABLE, TEXT = range(4)
_NIL = r"^[-‐‑‒–—―−]{1,2}$"
_NOT_AVAILABLE = (
    r"(?i)^(\.{1,3}|…|:|n/?[ad]|n\.a\.?|[ns]\.?d\.?|nan|#n/a|#null!|suppressed|missing"
    r"|not (applicable|available)|confiden[tc]i[ae]l"
    r"|no aplica|non? disponible|n[aã]o dispon[ií]vel)$"
)
_GAP = "[ \xa0\u202f\u2009'’]"
# As 1.234 or 12,500 are: a decimal in some countries, and thousands in others.
_EITHER = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def _pattern(decimal: str) -> str:
    point, mark = (re.escape(c) for c in (decimal, "." if decimal == "," else ","))
    grouped = "|".join(f"[1-9][0-9]{{0,2}}({gap}[0-9]{{3}})+" for gap in (_GAP, mark))
    # Lakhs and crores, as in 12,34,567.
    grouped += "|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3}" if decimal == "." else ""
    return rf"^[-+]?(([0-9]+|{grouped})({point}[0-9]*)?|{point}[0-9]+)([eE][-+]?[0-9]{{1,2}})?$"


def _matches(texts: pa.Array, pattern: str) -> Array:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def _floats(texts: pa.Array) -> Array:
    return texts.cast(pa.float64()).to_numpy(zero_copy_only=False)


@dataclass(frozen=True)
class Numbers:
    """A column's values and states. Cells that depend on the decimal mark have both readings."""

    values: Array
    state: Array
    percent: Array
    # The rows that are not plain digits, and their values with a decimal point and a decimal comma.
    marked: Array
    readings: dict[str, Array]

    def votes(self, decimal: str) -> int:
        """How many cells can only be read with this decimal mark."""
        other = self.readings["." if decimal == "," else ","]
        return int((np.isfinite(self.readings[decimal]) & np.isnan(other)).sum())

    def numeric(self) -> Array:
        """Whether each cell is a number under either decimal mark."""
        found = np.isfinite(self.values)
        found[self.marked] = np.isfinite(np.fmax(*self.readings.values()))
        return found

    def ambiguous(self) -> Array:
        return self.marked[np.abs(self.readings["."] - self.readings[","]) > 0]

    def read(self, decimal: str) -> tuple[Array, Array]:
        """The values and states, which are not to be written to."""
        if not len(self.marked) and not self.percent.any():
            return self.values, self.state
        values, state = self.values.copy(), self.state.copy()
        values[self.marked] = self.readings[decimal]
        state[self.marked[np.isnan(self.readings[decimal])]] = TEXT
        values[self.percent] /= 100
        return values, state


def scan(cells: pa.Array) -> Numbers:
    digits = pc.ascii_is_decimal(cells).to_numpy(zero_copy_only=False)
    values, state = np.full(len(cells), np.nan), np.full(len(cells), NUMBER, np.int8)
    values[digits] = _floats(cells.filter(digits))
    percent, rows = np.zeros(len(cells), bool), np.flatnonzero(~digits)
    encoded = cells.take(rows).dictionary_encode()
    texts, which = pc.utf8_trim_whitespace(encoded.dictionary), encoded.indices.to_numpy()

    if not pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
        texts = pa.array(map(western_digits, texts.to_pylist()), pa.string())
    known, status = np.full(len(texts), np.nan), np.full(len(texts), NUMBER, np.int8)
    shares = np.zeros(len(texts), bool)
    readings = {mark: known.copy() for mark in ".,"}
    # Most other cells are plain decimals, which need none of the cleaning below.
    simple = _matches(texts, r"^-?[0-9]+\.[0-9]+$") & ~_matches(texts, _EITHER)
    readings["."][simple] = _floats(texts.filter(simple))
    typed = _matches(texts, rf"^{TYPED}-?[0-9]")
    known[typed] = _floats(pc.utf8_ltrim(texts.filter(typed), TYPED))
    rest = np.flatnonzero(~simple & ~typed)
    others = texts.take(rest)
    known[rest[_matches(others, _NIL)]] = 0
    status[rest[_matches(others, "^$")]] = EMPTY
    status[rest[_matches(others, _NOT_AVAILABLE)]] = NOT_AVAILABLE
    shares[rest] = _matches(others, "%$")
    others = pc.replace_substring_regex(others, rf"{_GAP}?%$", "")
    others = pc.replace_substring_regex(others, "^[−–]", "-")
    for mark, reading in readings.items():
        valid = _matches(others, _pattern(mark))
        bare = pc.replace_substring_regex(others.filter(valid), rf"[^-0-9eE{mark}]", "")
        reading[rest[valid]] = _floats(pc.replace_substring(bare, ",", "."))

    values[rows], state[rows], percent[rows] = known[which], status[which], shares[which]
    open_ = (np.isnan(known) & (status == NUMBER))[which]
    return Numbers(
        values, state, percent, rows[open_], {m: r[which[open_]] for m, r in readings.items()}
    )


def decimal_mark(columns: Sequence[Numbers], separator: str | None) -> tuple[str | None, bool]:
    """The table's decimal mark, or None if it cannot be told; and whether it had to be inferred."""
    points, commas = (sum(column.votes(mark) for column in columns) for mark in ".,")
    doubtful = [column for column in columns if len(column.ambiguous())]
    if points or commas or not doubtful:
        return "," if commas > points else ".", False
    low, high = (np.concatenate([c.readings[m] for c in doubtful]) for m in ".,")
    if (low < high).any() and (low > high).any():
        return None, False
    as_thousands = "," if (low < high).any() else "."
    whole = np.nan_to_num(np.concatenate([column.values for column in doubtful]))
    if separator == ",":
        # A file separated by commas has no decimal commas. Its dots are decimal points too, unless
        # they could be marking the thousands among small whole numbers.
        return ("." if as_thousands == "." or not 0 < whole.max() < 1000 else None), True
    # Small whole numbers beside ones with exactly three more digits are counts in the thousands.
    return (as_thousands if 0 < whole.max() < 1000 else None), True


def rounding(text: str, decimal: str) -> float:
    """Half of the last printed digit."""
    decimal = "." if text.startswith(TYPED) else decimal
    found = re.search(rf"{re.escape(decimal)}([0-9]+)", text)
    power = re.search(r"[eE]([-+]?[0-9]+)", text)
    places = (len(found[1]) if found else 0) + 2 * ("%" in text) - (int(power[1]) if power else 0)
    return 0.5 * 10.0**-places

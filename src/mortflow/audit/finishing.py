"""Puts a table of results in its final order, with its numbers rounded."""

import numpy as np
import pyarrow as pa

from mortflow.audit.headlines import PREFERENCES
from mortflow.base.text import natural
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.columns import Labels
from mortflow.engine.declarations import SEXES
from mortflow.engine.findings import RANK
from mortflow.engine.grouping import Columns
from mortflow.engine.schemas import KEY, UNIT
from mortflow.methods.arrays import Array

_LIFE_TABLE = ("region", "preferred", "round", "variant", "sex", "age")
ORDERS = {
    "estimates": KEY,
    "life_tables": _LIFE_TABLE,
    "life_tables_single": _LIFE_TABLE,
    "findings": ("region", "code", "round", "method", "sex", "age", "message"),
    "headlines": ("region", "measure", "sex"),
    "published": KEY,
    "trends": ("region", "indicator", "sex", "date"),
    "evidence": KEY,
    "comparisons": (*UNIT, "comparison", "sex", "indicator", "age"),
    "projections": ("region", "date", "variant", "sex", "indicator", "age"),
    "by_area": ("region",),
}
# The columns whose texts have an order of their own.
RANKS = {
    "sex": {sex: rank for rank, sex in enumerate((*SEXES, ""))},
    "code": RANK,
    "measure": {measure: rank for rank, measure in enumerate(PREFERENCES)},
}
# Enough for a count of billions, and few enough to hide the noise of floating point.
DIGITS = 11
# For each binary exponent, the power of ten that brings a value to that many digits.
_EXPONENTS = np.arange(-40, 35)
_SCALES = 10.0 ** np.maximum(DIGITS - np.ceil(_EXPONENTS * np.log10(2)), 0)
# As many numbers as fit the processor's cache.
_AT_A_TIME = 1 << 15


def finished(name: str, rows: Columns, labels: Labels) -> pa.Table:
    """Empties `rows` as it goes, so that each finished column takes the memory of the last."""
    schema, order, arrays = schemas.RESULTS[name], _order(name, rows, labels), []
    for field in schema:
        values = rows.pop(field.name).take(order)
        values = rounded(values) if field.type == schemas.NUMBER else values
        arrays.append(columns.to_array(values, field.type, labels, nulls=True))
    return pa.Table.from_arrays(arrays, schema=schema)


def _order(name: str, rows: Columns, labels: Labels) -> Array:
    schema = schemas.RESULTS[name]
    keys = {key: _ranks(schema.field(key), rows[key], labels) for key in ORDERS[name]}
    return np.argsort(grouping.identity(keys, ORDERS[name]), kind="stable")


def _ranks(field: pa.Field, values: Array, labels: Labels) -> Array:
    """Whole numbers that sort as the column should."""
    if field.name == "preferred":
        return 1 - values.astype(np.int32)
    if field.type != schemas.TEXT:
        return values.astype(np.int32)
    if field.name in RANKS:
        return labels.translate(values, RANKS[field.name])
    texts = [labels.texts[code] for code in labels.used(values)]
    # Names are in the order that people expect, with District 2 before District 10.
    texts.sort(key=None if field.name == "message" else natural)
    return labels.translate(values, {text: rank for rank, text in enumerate(texts)})


@np.errstate(all="ignore")
def rounded(values: Array) -> Array:
    """To DIGITS significant digits, or one fewer. Values near zero are left as they are."""
    done = np.empty(len(values))
    for start in range(0, len(values), _AT_A_TIME):
        part = values[start : start + _AT_A_TIME]
        scale = _SCALES.take(np.frexp(part)[1] - _EXPONENTS[0], mode="clip")
        near = np.rint(part * scale) / scale
        done[start : start + len(part)] = np.where(np.abs(part) < 2.0 ** _EXPONENTS[0], part, near)
    return done

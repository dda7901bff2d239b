"""Tables as pandas DataFrames, for the joins and groupings of labelled rows.

Importing pandas takes longer than most stages do, so only the jobs that need it import this.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mortflow.engine import columns, flags, schemas
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.grouping import Columns
from mortflow.methods.arrays import Array


def _frame(rows: Columns, schema: pa.Schema, as_text: Callable[[Array], Any]) -> pd.DataFrame:
    made = {}
    for field in schema:
        values = rows[field.name]
        if field.type == schemas.TEXT:
            made[field.name] = as_text(values)
        elif field.type == schemas.AGE:
            made[field.name] = np.where(values == NO_AGE, np.nan, values)
        elif field.type == schemas.NUMBER:
            made[field.name] = values.astype(float, copy=False)
        else:
            made[field.name] = values
    return pd.DataFrame(made)


def of_columns(rows: Columns, schema: pa.Schema, labels: Labels) -> pd.DataFrame:
    """Text is held as Python's strings, and an empty age or number as NaN."""
    texts = np.array(labels.texts, object)
    return _frame(rows, schema, lambda codes: pd.Series(texts[codes], dtype=object))


def categorical(rows: Columns, schema: pa.Schema, labels: Labels) -> pd.DataFrame:
    """As `of_columns`, with text as categories, which is quicker for grouping many times over."""
    texts, ranks = pd.CategoricalDtype(pd.Index(sorted(labels.texts), object)), labels.ranks()
    return _frame(rows, schema, lambda codes: pd.Categorical.from_codes(ranks[codes], dtype=texts))


def of_tables(tables: Iterable[pa.Table], schema: pa.Schema) -> pd.DataFrame:
    """The rows of tables with this schema, of which there may be none."""
    labels = Labels()
    return of_columns(columns.from_tables(tables, schema, labels), schema, labels)


def label_codes(texts: pd.Series, labels: Labels) -> Array:
    codes, distinct = pd.factorize(texts, use_na_sentinel=False)
    return labels.codes(distinct)[codes]


def sex_codes(sexes: pd.Series) -> Array:
    """As the methods number them."""
    return label_codes(sexes, Labels())


def to_columns(frame: pd.DataFrame, schema: pa.Schema, labels: Labels) -> Columns:
    rows = {}
    for field in schema:
        values = frame[field.name]
        if field.type == schemas.TEXT:
            rows[field.name] = label_codes(values, labels)
        elif field.type == schemas.AGE:
            rows[field.name] = np.nan_to_num(values.to_numpy(float), nan=NO_AGE).astype(np.int16)
        else:
            rows[field.name] = values.to_numpy(field.type.to_pandas_dtype())
    return rows


def having(frame: pd.DataFrame, wanted: Mapping[str, object]) -> Array:
    """Whether each row has these values. A tuple stands for any of several, and None for empty."""
    found = np.ones(len(frame), bool)
    for name, value in wanted.items():
        if value is None:
            found &= frame[name].isna().to_numpy()
        elif isinstance(value, tuple):
            found &= frame[name].isin(value).to_numpy()
        else:
            found &= np.asarray(frame[name].values == value)
    return found


def select(frame: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    return frame[having(frame, wanted)]


def flagged(frame: pd.DataFrame, *codes: str) -> pd.Series:
    """Whether each row has one of these flags."""
    texts = frame["flags"]
    return texts.isin([text for text in texts.unique() if not flags.split(text).isdisjoint(codes)])

"""A checked table under the headers that users give it."""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from mortflow.engine import columns, schemas
from mortflow.engine.declarations import SEXES
from mortflow.engine.kinds import KINDS, PLACE
from mortflow.inputs.data import Data
from mortflow.inputs.words.ages import describe


def input_rows(kind: str, table: pa.Table) -> list[dict[str, object]]:
    """An input table's totals, under the headers that users give it."""
    labels = KINDS[kind].labels if kind in KINDS else ("period", "sex")
    variant = next(
        (n for n in ("variable", "indicator", "parity", "year") if n in labels), "period"
    )
    rows = []
    totals = np.flatnonzero(np.array(table["cluster"].to_pylist()) < 0)
    for given in columns.to_rows(table.take(columns.numbers(totals, pa.int64()))):
        row = {name: given[name] for name in (KINDS[kind].place if kind in KINDS else PLACE)}
        if given["variant"]:
            row[variant] = given["variant"]
        if "parent" in labels:
            row["parent"] = ("father", "mother")[given["sex"]]
        elif "sex" in labels:
            row["sex"] = SEXES[given["sex"]]
        if given["group"]:
            row["group" if "group" in labels else "respondent_sex"] = given["group"]
        if not math.isnan(given["age"]):
            row["age"] = describe(given["age"], given["upper"])
        values = {name: given[name] for name in schemas.VALUES[kind]}
        if "answers" in values:
            values = {"alive": max(values.pop("answers") - values["dead"], 0)} | values
        if values.pop("uncounted", 0) == 1:
            women = values.pop("women")
            values = {f"mean_{name}": value / women for name, value in values.items()}
        rows.append(row | {name: value for name, value in values.items() if not math.isnan(value)})
    return rows


def frames(data: Data) -> dict[str, Any]:
    """Each table as a pandas DataFrame."""
    import pandas as pd

    found = {}
    for kind in sorted({*data.tables, *data.roundless} - {"child_loss"}):
        table = data.roundless.get(kind) or data.tables[kind]
        found[kind] = pd.DataFrame(
            input_rows(kind, columns.to_table(table, schemas.INPUTS[kind], data.labels))
        )
    return found

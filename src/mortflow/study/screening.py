"""Keeps from the methods the series that cannot be data: the impossible, and the starter's."""

import csv

import numpy as np

from mortflow import grouping, paths, schemas
from mortflow.errors import Problem, quoted
from mortflow.findings import Finding
from mortflow.methods.arrays import Array
from mortflow.readers import impossible
from mortflow.readers.kinds import KINDS
from mortflow.readers.log import Columns, Log

# A series with this many of the starter's rows has not been replaced.
SAMPLE_ROWS = 3
SHOWN_SERIES = 5


def without_impossible(kind: str, table: Columns, source: str, weight: float, log: Log) -> Columns:
    """A fault in much of a table is the table's, and stops the run. Otherwise its series goes."""
    bad, faults = impossible.find(kind, table, weight, log.labels)
    stops = 3 * bad.sum() > len(bad) and not log.skip_bad_rows
    for at, fault in sorted(faults.items())[: SHOWN_SERIES if stops else None]:
        region, round_ = (log.labels.texts[table[name][at]] for name in ("region", "round"))
        sex = schemas.SEXES[table["sex"][at]]
        whose = ("fathers", "mothers")[sex == "female"] if kind == "parents" else f"{kind}, {sex}"
        what = f"no population could give the figures for {quoted(region)} in {round_} ({whose})"
        if stops:
            log.problems.append(Problem(source, what, f"{fault}."))
        else:
            message = f"{source}: {what}, so they were left out. {fault}."
            method = KINDS[kind].method
            log.findings.append(
                Finding(region, round_, method, sex, None, "impossible_input", message)
            )
    return grouping.rows(table, ~bad) if faults else table


def sample_rows(kind: str, table: Columns) -> Array:
    """The rows of the series that `mortflow init` wrote."""
    path = paths.STARTER / f"{kind}.csv"
    if not path.exists():
        return np.zeros(len(table["region"]), bool)
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    whole = "answers" if "answers" in table else "ever_born"
    known = [
        complex(int(row["dead"]), int(row.get("ever_born") or int(row["alive"]) + int(row["dead"])))
        for row in rows
    ]
    matches = np.isin(table["dead"], np.real(known))
    matches[matches] = np.isin(table["dead"][matches] + 1j * table[whole][matches], known)
    series = np.cumsum(grouping.starts(grouping.identity(table, impossible.SERIES)))
    return np.bincount(series, matches)[series] >= SAMPLE_ROWS

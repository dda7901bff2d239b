"""Keeps from the methods the series that cannot be data: the impossible, and the starter's."""

import csv

import numpy as np

from mortflow.base import paths
from mortflow.engine import grouping
from mortflow.engine.declarations import SEXES
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS
from mortflow.errors import Problem, quoted
from mortflow.inputs import impossible
from mortflow.inputs.log import Log
from mortflow.locale import N_
from mortflow.methods.arrays import Array

# A series with this many of the starter's rows has not been replaced.
SAMPLE_ROWS = 3
SHOWN_SERIES = 5


def without_impossible(kind: str, table: Columns, source: str, weight: float, log: Log) -> Columns:
    """A fault in much of a table is the table's, and stops the run. Otherwise its series goes."""
    bad, faults = impossible.find(kind, table, weight, log.labels)
    stops = 3 * bad.sum() > len(bad) and not log.skip_bad_rows
    for at, fault in sorted(faults.items())[: SHOWN_SERIES if stops else None]:
        region, round_ = (log.labels.texts[table[name][at]] for name in ("region", "round"))
        sex = SEXES[table["sex"][at]]
        whose = (N_("fathers"), N_("mothers"))[sex == "female"]
        what = N_(
            "no population could give the figures for {region} in {round} ({whose})",
            region=quoted(region),
            round=round_,
            whose=whose if kind == "parents" else N_("{subject}, {sex}", subject=kind, sex=sex),
        )
        if stops:
            log.problems.append(Problem(source, str(what), f"{fault}."))
        else:
            message = N_(
                "{source}: {what}, so they were left out. {fault}.",
                source=source,
                what=what,
                fault=fault,
            )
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

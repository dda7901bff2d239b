"""Cuts a study's data down to what some regions and rounds need."""

from collections.abc import MutableMapping

import numpy as np

from mortflow.base.text import natural, suggestion
from mortflow.engine import grouping
from mortflow.engine.grouping import Columns
from mortflow.errors import InputError, quoted
from mortflow.inputs.data import Data
from mortflow.pipeline.runs import Run

# Tables of other rounds that feed the trend, and those that feed a census's estimates.
FOR_TREND = ("children", "births")
FOR_CENSUS = ("population", "deaths", "migration")


def select(data: Data, run: Run) -> None:
    projected = {
        k
        for s in (data.settings, *data.regions.values())
        for k in s.get("child_trend.project_to", ())
    }
    if run.regions:
        _require("region", run.regions, data.names("region"))
        _keep(data, "region", run.regions, ())
        data.log.findings = [f for f in data.log.findings if f.region in ("", *run.regions)]
    if run.rounds:
        _require(
            "round",
            run.rounds,
            data.names("round") | (projected if "children" in data.tables else set()),
        )
        chosen = set(run.rounds)
        spared: tuple[str, ...] = ("reference",)
        reads_trend = (
            data.names("round", "population", "parents", "siblings", "indices") | projected
        )
        if chosen & (reads_trend | _latest_child_rounds(data)):
            spared += FOR_TREND
        if chosen & data.names("round", *FOR_CENSUS):
            spared += FOR_CENSUS
        _keep(data, "round", run.rounds, spared)


def _require(what: str, wanted: tuple[str, ...], known: set[str]) -> None:
    unknown = [name for name in wanted if name not in known]
    if unknown:
        options = sorted(known, key=natural)
        raise InputError(
            f"There are no data for the {what} {quoted(n)}. {suggestion(n, options)}"
            for n in unknown
        )


def _keep(data: Data, column: str, names: tuple[str, ...], spared: tuple[str, ...]) -> None:
    codes = data.labels.codes(names)
    groups: list[MutableMapping[str, Columns]] = [data.tables, data.figures]
    for tables in groups:
        for kind in [kind for kind in tables if kind not in spared]:
            table = tables.pop(kind)
            if (chosen := np.isin(table[column], codes)).any():
                tables[kind] = grouping.rows(table, chosen)


def _latest_child_rounds(data: Data) -> set[str]:
    """The rounds at which a trend is read because they end it."""
    units = data.units("children")
    units = grouping.rows(units, np.lexsort((-units["date"], units["region"])))
    return {data.labels.texts[code] for code in units["round"][grouping.starts(units["region"])]}

"""Cuts a study's data down to some regions.

Every round is kept, since each bears on the best estimate of the others, and so is every area,
since they are pooled together. The audit picks out those that were chosen.
"""

from collections.abc import MutableMapping

import numpy as np

from mortflow.base.text import natural, suggestion
from mortflow.engine import grouping
from mortflow.engine.grouping import Columns
from mortflow.errors import InputError, quoted
from mortflow.inputs.data import Data
from mortflow.locale import tr
from mortflow.pipeline.runs import Run


def select(data: Data, run: Run) -> set[str]:
    """Returns the regions that the results are to have."""
    known = data.names("region") | data.areas.keys()
    projected = {
        k
        for s in (data.settings, *data.regions.values())
        for k in s.get("child_trend.project_to", ())
    }
    projected |= {
        str(s.get("best_estimate.project_to")) for s in (data.settings, *data.regions.values())
    } - {"None"}
    if run.regions:
        _require(tr("region"), run.regions, known)
        _keep(data, (*run.regions, *data.areas))
        data.log.findings = [f for f in data.log.findings if f.region in ("", *run.regions)]
    if run.rounds:
        _require(tr("round"), run.rounds, data.names("round") | projected)
    return set(run.regions) or known


def _require(what: str, wanted: tuple[str, ...], known: set[str]) -> None:
    unknown = [name for name in wanted if name not in known]
    if unknown:
        options = sorted(known, key=natural)
        raise InputError(
            tr(
                "There are no data for the {what} {name}. {cure}",
                what=what,
                name=quoted(n),
                cure=suggestion(n, options),
            )
            for n in unknown
        )


def _keep(data: Data, names: tuple[str, ...]) -> None:
    codes = data.labels.codes(names)
    groups: list[MutableMapping[str, Columns]] = [data.tables, data.figures, data.roundless]
    for tables in groups:
        for kind in list(tables):
            table = tables.pop(kind)
            if (chosen := np.isin(table["region"], codes)).any():
                tables[kind] = grouping.rows(table, chosen)

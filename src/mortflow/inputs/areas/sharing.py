"""Gives each region the nearest rows of a table that is a series over the years."""

import numpy as np

from mortflow.base.text import suggestion
from mortflow.engine import grouping
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS
from mortflow.errors import listed, quoted
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.log import WHOLE, Log
from mortflow.locale import N_


def share(
    kind: str, table: Columns, regions: set[str], areas: dict[str, Area], log: Log
) -> Columns:
    """A region without rows takes those of the nearest area above it, or else those for All."""
    method, texts = KINDS[kind].method, log.labels.texts
    rows: dict[str, list[int]] = {}
    for at, code in enumerate(table["region"].tolist()):
        rows.setdefault(texts[code], []).append(at)
    for name in sorted(rows.keys() - regions - areas.keys() - {WHOLE}):
        message = N_(
            "The table of {subject} has rows for {name}, which no other table has. {cure}",
            subject=kind,
            name=quoted(name),
            cure=suggestion(name, regions),
        )
        log.findings.append(Finding("", "", method, "", None, "missing_input", message))
    sources = {}
    for region in sorted(regions):
        source = region
        while source and source not in rows:
            source = areas[source].parent if source in areas else ""
        if (source := source or WHOLE) in rows:
            sources[region] = source
    borrowers = [quoted(region) for region, source in sources.items() if source != region]
    if borrowers and len(regions) > 1:
        message = N_(
            "The table of {subject} has no rows of their own for {names}, so those of the whole "
            "were used.",
            subject=kind,
            names=listed(borrowers, 5),
        )
        log.findings.append(Finding("", "", method, "", None, "assumed_value", message))
    places = np.array([at for source in sources.values() for at in rows[source]], int)
    owners = np.repeat(log.labels.codes(sources), [len(rows[s]) for s in sources.values()])
    return grouping.rows(table, places) | {"region": owners}

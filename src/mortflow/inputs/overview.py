"""What `mortflow check` says of a sound study: what was read, how, and what will run."""

from collections import defaultdict

import numpy as np

from mortflow.base.text import natural
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.declarations import METHODS, STAGES
from mortflow.engine.findings import KINDS
from mortflow.errors import listed, quoted
from mortflow.inputs.as_given import input_rows
from mortflow.inputs.data import Data
from mortflow.inputs.study.study import Study

SHOWN_FINDINGS, SHOWN_ROWS = 10, 4


def describe(study: Study, data: Data) -> str:
    lines = [f"{study.name}: the inputs are sound.", ""]
    for column in ("region", "round"):
        names = sorted(data.names(column), key=natural)
        lines.append(f"{column.title()}s ({len(names):,}): {listed(names)}")
    for file, readings in data.log.readings.items():
        lines += ["", file, *(f"  {reading}" for reading in dict.fromkeys(readings))]
    for kind in sorted({*data.tables, *data.roundless} - {"child_loss"}):
        lines += ["", f"{kind}, as understood:", *_first_rows(kind, data)]

    messages = defaultdict(list)
    for finding in dict.fromkeys(data.log.findings):
        messages[finding.code].append(str(finding.message))
    for code in (code for code in KINDS if code in messages and code != "read_as"):
        lines += [
            "",
            f"{KINDS[code].title} ({code})",
            *(f"  {m}" for m in messages[code][:SHOWN_FINDINGS]),
        ]
        if (more := len(messages[code]) - SHOWN_FINDINGS) > 0:
            lines.append(f"  and {more:,} more, which a run lists in findings.csv")

    lacks = {name: _lacks(name, data) for name in METHODS}
    lines += ["", "Will run:", *(f"  {name}" for name in lacks if not lacks[name])]
    wont = [f"  {name}: needs {what}" for name, what in lacks.items() if what]
    return "\n".join(lines + ["Will not run:", *wont] * bool(wont))


def _first_rows(kind: str, data: Data) -> list[str]:
    table = data.roundless.get(kind) or data.tables[kind]
    totals = np.flatnonzero(table["cluster"] < 0)
    shown = columns.to_table(
        grouping.rows(table, totals[:SHOWN_ROWS]), schemas.INPUTS[kind], data.labels
    )
    rows = input_rows(kind, shown)
    names = list({name: None for row in rows for name in row})
    cells = [names] + [
        [
            f"{v:.7g}" if isinstance(v := row.get(name, ""), float) else quoted(v, 30)[1:-1]
            for name in names
        ]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return lines + [f"  and {len(totals) - SHOWN_ROWS:,} more rows"] * (len(totals) > SHOWN_ROWS)


def _lacks(method: str, data: Data) -> str:
    """What a method needs that the study does not have."""
    stage = next(stage for stage in STAGES.values() if method in stage.methods)
    if stage.across_regions and not data.areas:
        return "areas"
    about = METHODS[method]
    for wanted in about.get("gives_results_with", [about["needs"], stage.only_with]):
        if not data.has_any(wanted):
            return " or ".join(wanted)
    return ""

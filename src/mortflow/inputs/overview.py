"""What `mortflow check` says of a sound study: what was read, how, and what will run."""

from collections import defaultdict

import numpy as np

from mortflow.base.text import natural
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.columns import Labels
from mortflow.engine.declarations import METHODS, STAGES
from mortflow.engine.findings import KINDS
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import NOT_COUNTS
from mortflow.engine.series import UNIT_AND_SEX
from mortflow.errors import listed, quoted
from mortflow.inputs.as_given import input_rows
from mortflow.inputs.data import Data
from mortflow.inputs.study.study import Study
from mortflow.locale import number, tr

SHOWN_FINDINGS, SHOWN_ROWS, SHOWN_TOTALS = 10, 4, 40


def describe(study: Study, data: Data) -> str:
    lines = [tr("{name}: the inputs are valid.", name=study.name), ""]
    for column, heading in (("region", tr("Regions")), ("round", tr("Rounds"))):
        names = sorted(data.names(column), key=natural)
        lines.append(f"{heading} ({len(names):,}): {listed(names)}")
    for file, readings in data.log.readings.items():
        lines += ["", file, *(f"  {reading}" for reading in dict.fromkeys(readings))]
    for kind in sorted({*data.tables, *data.roundless} - {"child_loss"}):
        lines += ["", tr("{kind}, as understood:", kind=kind), *_first_rows(kind, data)]
        if kind in data.tables and (totals := totals_read(kind, data.tables[kind], data.labels)):
            lines += [
                tr("Its totals, to compare with the file's:"),
                *_lined_up(totals, SHOWN_TOTALS),
            ]

    messages = defaultdict(list)
    for finding in dict.fromkeys(data.log.findings):
        messages[finding.code].append(str(finding.message))
    for code in (code for code in KINDS if code in messages and code != "read_as"):
        lines += [
            "",
            f"{tr(KINDS[code].title)} ({code})",
            *(f"  {m}" for m in messages[code][:SHOWN_FINDINGS]),
        ]
        if (more := len(messages[code]) - SHOWN_FINDINGS) > 0:
            lines.append(tr("  and {more:,} more, which a run lists in findings.csv", more=more))

    had = data.has
    wanted = {name: tr(" or ").join(lacks(name, had)) for name in METHODS}
    lines += ["", tr("Will run:"), *(f"  {name}" for name in wanted if not wanted[name])]
    wont = [
        tr("  {name}: needs {what}", name=name, what=what) for name, what in wanted.items() if what
    ]
    return "\n".join(lines + [tr("Will not run:"), *wont] * bool(wont))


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
    return _lined_up(cells, SHOWN_ROWS, len(totals))


def _lined_up(cells: list[list[str]], most: int, count: int | None = None) -> list[str]:
    """A header and at most so many rows, of `count` in all."""
    more, cells = (count or len(cells) - 1) - most, cells[: most + 1]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return lines + ([tr("  and {count:,} more rows", count=more)] if more > 0 else [])


def totals_read(kind: str, given: Columns, labels: Labels) -> list[list[str]]:
    """A header, and the counts of each region, round and sex. Empty for a table with no counts."""
    counts = [name for name in schemas.VALUES[kind] if name not in (*NOT_COUNTS, "uncounted")]
    if not counts or not len(given["cluster"]):
        return []
    table = grouping.rows(given, given["cluster"] < 0)
    _, first, series = np.unique(
        grouping.identity(table, UNIT_AND_SEX), return_index=True, return_inverse=True
    )
    sums = np.column_stack([np.bincount(series, table[name]) for name in counts])
    rows = [
        [
            *(labels.texts[table[name][at]] for name in UNIT_AND_SEX),
            *(number(n, ",.0f") for n in sum_),
        ]
        for at, sum_ in zip(first, sums, strict=True)
        if np.isfinite(sum_).all()
    ]
    rows.sort(key=lambda row: (natural(row[0]), natural(row[1])))
    return (
        [[*UNIT_AND_SEX, *counts], *([quoted(row[0], 30)[1:-1], *row[1:]] for row in rows)]
        if rows
        else []
    )


def lacks(method: str, had: set[str]) -> tuple[str, ...]:
    """What a method needs one of, and a study with these does not have."""
    stage = next(stage for stage in STAGES.values() if method in stage.methods)
    return stage.needs_of(method).unmet(had)

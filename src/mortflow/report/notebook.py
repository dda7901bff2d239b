"""What `Results` shows of itself at a prompt or in a notebook."""

from html import escape
from typing import Any

import pandas as pd

from mortflow.audit import names
from mortflow.engine.findings import KINDS
from mortflow.report import wording
from mortflow.report.terminal import BASES

MOST_ROWS = 40
_TABLES = "Tables: .headlines, .trends, .evidence, .estimates, .life_tables, .comparisons, "
_TABLES += ".projections, .findings, .published"


def _figures(headlines: Any) -> Any:
    rows = []
    for row in headlines.head(MOST_ROWS).itertuples():
        value, lower, upper = (
            "" if pd.isna(figure) else wording.scaled(row.measure, figure)
            for figure in (row.value, row.lower, row.upper)
        )
        measure = wording.measure(row.measure)
        scale = f" per {measure.scale:,}" if measure.scale > 1 else ""
        rows.append(
            {
                "Region": row.region,
                "Measure": measure.name + scale,
                "Sex": names.sex(row.sex),
                "Value": value,
                "95% interval": f"{lower} to {upper}" if lower else "",
                "Date": "" if pd.isna(row.date) else f"{row.date:.1f}",
                "Method": names.method_name(row.method, row.variant)
                + "".join(f" ({name})" for name in BASES if name in row.flags),
            }
        )
    return pd.DataFrame(rows)


def _remarks(headlines: Any, findings: Any) -> list[str]:
    counts, more = findings.code.value_counts(), len(headlines) - MOST_ROWS
    serious = [
        f"{kind.severity.capitalize()}: {kind.title} ({counts[code]:,})"
        for code, kind in KINDS.items()
        if code in counts and kind.severity != "info"
    ]
    lines = [f"{more:,} more rows are in .headlines."] * (more > 0)
    return [*lines, *["There are no headline estimates."] * headlines.empty, *serious, _TABLES]


def text(study: str, headlines: Any, findings: Any) -> str:
    table = [] if headlines.empty else [_figures(headlines).to_string(index=False)]
    return "\n".join([f"Results of {study}", *table, *_remarks(headlines, findings)])


def html(study: str, headlines: Any, findings: Any) -> str:
    table = "" if headlines.empty else _figures(headlines).to_html(index=False, border=0)
    remarks = "<br>".join(map(escape, _remarks(headlines, findings)))
    return f"<div><h4>Results of {escape(study)}</h4>{table}<p>{remarks}</p></div>"

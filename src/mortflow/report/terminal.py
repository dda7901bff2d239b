"""The headline estimates that a run ends by printing."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from mortflow.engine.findings import KINDS
from mortflow.errors import quoted

MOST_LINES, MOST_KINDS = 40, 5
# The columns that tell whether a finding is serious.
TELLING = ("method", "code", "severity", "touches")
BASES = {
    "carried": "beyond the dates that the data measure",
    "modelled": "from a model, since no data measure it",
}


def read_rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file)


def count_serious(findings: Iterable[Sequence[str]]) -> Counter[str]:
    """The errors, and the warnings that concern what is published, by code. Rows have TELLING."""
    # A warning with a method that touches nothing is about that method's own results.
    return Counter(
        code
        for method, code, severity, touches in findings
        if touches or severity == "error" or not method
    )


def serious_findings(folder: Path, record: Mapping[str, Any]) -> list[tuple[str, int]]:
    """Their titles and counts. Older results have no counts on `record`, nor what each touches."""
    if "serious" in record:
        counts = Counter(record["serious"])
    else:
        rows = read_rows(folder / "findings.csv")
        counts = count_serious([row.get(name, "any") for name in TELLING] for row in rows)
    return [
        (k.title, counts[code])
        for code, k in KINDS.items()
        if counts[code] and k.severity != "info"
    ]


def is_index(page: Path) -> bool:
    """Whether this is our index of studies, and not a user's page of that name."""
    return page.is_file() and b"<title>Mortality studies</title>" in page.read_bytes()[:1000]


def _figure(text: str) -> str:
    value = float(text)
    return (
        f"{value:.3f}"
        if value < 2
        else f"{value:.2f}"
        if value < 10
        else f"{value:.1f}"
        if value < 100
        else f"{value:.0f}"
    )


def summary(folder: Path, record: Mapping[str, Any]) -> str:
    lines, region = [""], None
    for number, row in enumerate(read_rows(folder / "headlines.csv")):
        if row["region"] != region:
            if number > MOST_LINES:
                lines.append(f"The other regions are in {folder / 'headlines.csv'}")
                break
            region = row["region"]
            lines.append(quoted(region)[1:-1])
        limits = f"({_figure(row['lower'])} to {_figure(row['upper'])})" if row["lower"] else ""
        date = f"{float(row['date']):.1f}" if row["date"] else ""
        figures = f"{_figure(row['value']):>6} {limits:<17} {date:<6}"
        basis = "".join(f"({name})" for name in BASES if name in row["flags"])
        lines.append(
            (
                f"  {row['measure']:<14} {row['sex']:<6} {figures}  {row['method']} "
                f"{row['variant']}{basis}"
            ).rstrip()
        )
    lines += [f"{name}: {says}" for name, says in BASES.items() if f"({name})" in "".join(lines)]
    if region is None:
        lines.append("There are no headline estimates. The report has the details and the reasons.")
    lines += [
        f"! {title} ({count:,})" for title, count in serious_findings(folder, record)[:MOST_KINDS]
    ]
    for note in folder.glob("figures/*.txt"):
        lines.append(f"! {note.read_text('utf-8').strip()}")
    if (chapter := folder / "chapter.docx").exists():
        lines.append(f"Chapter: {chapter}")
    report = folder / "report.html"
    return "\n".join([*lines, f"Report: {report}" if report.exists() else f"Tables: {folder}"])

"""The page that leads to several studies' reports."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mortflow.export import unguard
from mortflow.files import read_json
from mortflow.report import html, wording
from mortflow.report.terminal import read_rows, serious_findings

SHOWN = ("5q0", "45q15", "e0", "mmr")


def write(
    abouts: Sequence[str], headlines: Sequence[str], findings: Sequence[str], page: str
) -> None:
    studies = []
    for about, own, found in zip(abouts, map(Path, headlines), map(Path, findings), strict=True):
        link = own.with_name("report.html").relative_to(Path(page).parent).as_posix()
        studies.append(
            read_json(about)
            | _first_region(own)
            | {"link": quote(link), "warnings": serious_findings(found)[:3]}
        )
    html.write("index.html", {"studies": studies}, page)


def _first_region(path: Path) -> dict[str, Any]:
    rows = [row for row in islice(read_rows(path), 100) if row["measure"] in SHOWN]
    figures: dict[wording.Measure, list[str]] = {}
    for row in (row for row in rows if row["region"] == rows[0]["region"]):
        value = wording.scaled(row["measure"], float(row["value"]))
        figures.setdefault(wording.measure(row["measure"]), []).append(
            f"{wording.SEXES[row['sex']].lower()} {value}"
        )
    return {"region": unguard(rows[0]["region"]) if rows else "", "figures": figures}

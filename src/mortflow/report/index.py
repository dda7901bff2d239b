"""The page that leads to several studies' reports."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mortflow.audit import names
from mortflow.report import html, wording
from mortflow.report.export import unguard
from mortflow.report.terminal import is_index, read_rows, serious_findings

SHOWN = ("5q0", "45q15", "e0", "mmr")


def write(folders: Mapping[Path, dict[str, Any]], page: Path) -> None:
    """`folders` has each study's title, source and count of regions. A user's page is left."""
    if page.exists() and not is_index(page):
        return
    studies = []
    for folder, about in folders.items():
        # A run with `--only-tables` leaves no report.
        report = folder / "report.html"
        link = (
            (report if report.exists() else folder / "headlines.csv")
            .relative_to(page.parent)
            .as_posix()
        )
        study = about | {"link": quote(link), "region": "", "figures": {}, "warnings": []}
        # Another study's files may have been deleted, or saved again by a spreadsheet.
        with suppress(OSError, LookupError, ValueError):
            study |= _first_region(folder / "headlines.csv")
            study["warnings"] = serious_findings(folder, about)[:3]
        studies.append(study)
    html.write("index.html", {"studies": studies}, page)


def _first_region(path: Path) -> dict[str, Any]:
    rows = [row for row in islice(read_rows(path), 100) if row["measure"] in SHOWN]
    figures: dict[wording.Measure, list[str]] = {}
    for row in (row for row in rows if row["region"] == rows[0]["region"]):
        value = wording.scaled(row["measure"], float(row["value"]))
        figures.setdefault(wording.measure(row["measure"]), []).append(
            f"{names.sex(row['sex']).lower()} {value}"
        )
    return {"region": unguard(rows[0]["region"]) if rows else "", "figures": figures}

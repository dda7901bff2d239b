"""A run is a study, or some regions and rounds of one, and is named by its folder of results."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import unquote

from mortflow.base.text import round_label, tidy
from mortflow.errors import InputError
from mortflow.inputs.study.study import NAME
from mortflow.locale import tr

# For Snakemake's wildcard.
PATTERN = rf"{NAME}(?:/parts/[^/]+)?"
WORK = ".work"
LONGEST_NAME = 240
TABLES = (
    "estimates.csv",
    "estimates.parquet",
    "life_tables.csv",
    "life_tables.parquet",
    "findings.csv",
    "headlines.csv",
    "published.csv",
    "trends.csv",
    "trends.parquet",
    "evidence.csv",
    "by_area.csv",
    "life_tables_single.csv",
    "comparisons.csv",
    "projections.csv",
)
REPORT = "report.html"
RESULTS = (*TABLES, REPORT, "chapter.docx", "tables.xlsx", "provenance.json")
# In a run's work folder: what ingest planned, what it found wrong, and the request last published.
MANIFEST, PROBLEMS, RECEIPT = "manifest.json", "problems.txt", "published"


def _escape(text: str) -> str:
    """Letters and digits stay; all else is percent-encoded, which any file system can hold."""
    return "".join(
        c if c.isalnum() or c in "-_" else "".join(f"%{b:02X}" for b in c.encode()) for c in text
    )


@dataclass(frozen=True)
class Run:
    study: str
    regions: tuple[str, ...] = ()
    rounds: tuple[str, ...] = ()

    @classmethod
    def of(cls, study: str, regions: Iterable[object], rounds: Iterable[object]) -> "Run":
        names, labels = {tidy(str(r)) for r in regions}, {round_label(str(r)) for r in rounds}
        run = cls(study, tuple(sorted(names)), tuple(sorted(labels)))
        if len(os.fsencode(run.folder.rpartition("/")[2])) > LONGEST_NAME:
            raise InputError(
                [
                    tr(
                        "That is too many regions and rounds to name a folder. Choose fewer at a "
                        "time."
                    )
                ]
            )
        return run

    @classmethod
    def from_folder(cls, folder: str) -> "Run":
        study, _, part = folder.partition("/parts/")
        pairs = [item.partition("=") for item in part.split("+")] if part else []
        if any(key not in ("region", "round") for key, _, _ in pairs):
            raise InputError(
                [
                    tr(
                        "{folder} is not a part. Write it as "
                        "{study}/parts/region=NAME+round=LABEL.",
                        folder=folder,
                        study=study,
                    )
                ]
            )
        chosen = (
            [unquote(value) for key, _, value in pairs if key == k] for k in ("region", "round")
        )
        return cls.of(study, *chosen)

    @property
    def folder(self) -> str:
        items = [f"region={_escape(r)}" for r in self.regions] + [
            f"round={_escape(r)}" for r in self.rounds
        ]
        return f"{self.study}/parts/{'+'.join(items)}" if items else self.study

"""Tries another model family, or leaves points out, without touching the study."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mortflow import api
from mortflow.app.study_file import StudyFile, text
from mortflow.audit import names
from mortflow.demography.constants import FAMILIES
from mortflow.engine.frames import select
from mortflow.inputs.study import settings
from mortflow.report import answer, best_estimate, wording
from mortflow.report.rows import Row, records
from mortflow.results import Results

EXCLUDE = ["settings", "best_estimate", "exclude"]
_LABELS = ("region", "method", "variant", "round", "sex", "age")


class Point(NamedTuple):
    key: str
    name: str
    left_out: bool


def regions(results: Results) -> list[str]:
    """From the top down."""
    areas = results.by_area.sort_values("depth", kind="stable")
    return list(dict.fromkeys(areas.region)) or [""]


def _of_region(table: pd.DataFrame, region: str) -> pd.DataFrame:
    return select(table, region=region).astype({"age": float})


def _key(labels: Row) -> str:
    # A point stays left out when the family changes.
    labels = labels | {"variant": ""} if labels.get("variant") in FAMILIES else labels
    return json.dumps({name: str(labels[name]) for name in _LABELS if labels.get(name)})


def _single_points(study: StudyFile) -> list[str | None]:
    """For each of the study's exclusions, its key if it is of one point, as this page writes."""
    given = dict(settings.flatten(study.given.get("settings"))).get("best_estimate.exclude", [])
    return [
        _key(own)
        if {"method", "round", "sex"} <= own.keys() <= {*_LABELS} and "[" not in str(own)
        else None
        for own in given
    ]


def points(study: StudyFile, results: Results, region: str) -> dict[str, list[Point]]:
    """By source: the points that count, and those that this page has left out."""
    found: dict[str, dict[str, Point]] = {}
    excluded, is_alone = _single_points(study), len(results.by_area) == 1
    for row in records(select(_of_region(results.evidence, region), indicator=("5q0", "45q15"))):
        # An exclusion with no region is for them all, and is all that a single region needs.
        everywhere = _key(row | {"region": ""})
        key = everywhere if is_alone or everywhere in excluded else _key(row)
        if not row["left_out"] or key in excluded:
            age = "" if row["age"] is None else wording.span(row["age"])
            labels = ", ".join(filter(None, (row["round"], names.sex(row["sex"]).lower(), age)))
            name = f"{labels}: {row['indicator']} {wording.number(row['value'], 3)}"
            point = Point(key, name, key in excluded)
            found.setdefault(best_estimate.source_of(row), {})[point.key] = point
    return {source: list(own.values()) for source, own in found.items()}


def change(study: StudyFile, family: str, left_out: list[str], offered: set[str]) -> None:
    """`offered` are the points that the page showed. Any other exclusion stays."""
    if family != study.load().settings["family"]:
        study.set(["settings", "family"], family)
    had = _single_points(study)
    for number in reversed(range(len(had))):
        if had[number] in offered - {*left_out}:
            study.remove(EXCLUDE, number)
    for key in sorted({*left_out} & offered - {*had}):
        entry = {n: int(own) if n == "age" else text(own) for n, own in json.loads(key).items()}
        study.append(EXCLUDE, entry)


def estimate(study: StudyFile) -> Results:
    """With the unsaved changes, from a copy of the study file that lies beside it for a moment."""
    with tempfile.NamedTemporaryFile(dir=study.path.parent, prefix=".trial-", delete=False) as file:
        path = Path(file.name)
    try:
        study.save(path)
        return api.estimate(path)
    finally:
        path.unlink()


def grid(results: Results, region: str) -> answer.Grid | None:
    rows = answer.leading(_of_region(results.headlines, region))
    return None if rows.empty else answer.grid(rows)

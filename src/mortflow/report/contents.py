"""A study's audited results, as the report and the workbook read them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.parquet as pq

from mortflow.audit.headlines import PREFERENCES
from mortflow.base.files import read_json
from mortflow.engine import columns, schemas
from mortflow.inputs.as_given import input_rows
from mortflow.report.rows import Row, Rows

_HEADLINE_COLUMNS = ["region", "measure", "sex", "value", "lower", "upper", "date"]
_HEADLINE_COLUMNS += ["method", "variant", "why", "flags"]


class Headline(NamedTuple):
    value: float
    lower: float | None
    upper: float | None
    date: float | None
    # The method, its variant, and why it is preferred.
    source: tuple[str, str, str]
    flags: str


@dataclass
class Contents:
    """Each table is read when first asked for, so a large study's estimates never are."""

    about: dict[str, Any]
    paths: Mapping[str, Any]
    # The only regions whose results are read in detail, if not all.
    only: list[str] | None = None

    def _read(self, name: str) -> Rows:
        return Rows.read(self.paths[name], self.only)

    @cached_property
    def areas(self) -> dict[str, Row]:
        """Each region's place among the areas, and how its measures differ from its parent's."""
        wanted = [n for n in schemas.BY_AREA.names if n in schemas.AREAS.names or "differs" in n]
        tables = (columns.read_table(path).select(wanted) for path in self.paths["by_area"])
        return {row["region"]: row for table in tables for row in columns.to_rows(table)}

    @cached_property
    def tops(self) -> list[str]:
        """The areas that hold others, and are in none."""
        parents = {area["parent"] for area in self.areas.values()}
        return [r for r, area in self.areas.items() if r in parents and not area["parent"]]

    @property
    def regions(self) -> list[str]:
        return self.about["regions"]

    def count(self, name: str) -> int:
        return sum(pq.read_metadata(path).num_rows for path in self.paths[name])

    @cached_property
    def headlines(self) -> Rows:
        return self._read("headlines")

    @cached_property
    def by_measure(self) -> dict[tuple[str, str], dict[str, Headline]]:
        """The headlines by measure and sex, and then region: compact enough for any study."""
        found: dict[tuple[str, str], dict[str, Headline]] = {}
        sources: dict[tuple[str, str, str], tuple[str, str, str]] = {}
        for path in self.paths["headlines"]:
            for region, measure, sex, *figures, method, variant, why, flags in zip(
                *columns.to_lists(columns.read_table(path).select(_HEADLINE_COLUMNS)), strict=True
            ):
                source = sources.setdefault((method, variant, why), (method, variant, why))
                headline = Headline._make((*figures, source, flags))
                found.setdefault((measure, sex), {})[region] = headline
        keys = ((name, sex) for name in PREFERENCES for sex in ("both", "female", "male"))
        return {key: found[key] for key in keys if key in found}

    @cached_property
    def published(self) -> Rows:
        return Rows.read(self.paths["published"])

    @cached_property
    def life_tables(self) -> dict[str, Rows]:
        return self._read("life_tables").by("region")

    @cached_property
    def trends(self) -> dict[str, Rows]:
        return self._read("trends").by("region")

    @cached_property
    def evidence(self) -> dict[str, Rows]:
        return self._read("evidence").by("region")

    @cached_property
    def _estimates(self) -> dict[tuple[str, str], Rows]:
        return self._read("estimates").by("region", "method")

    def estimates(self, region: str, method: str) -> Rows:
        return self._estimates.get((region, method), Rows())

    def inputs(self, kind: str) -> Rows:
        """An input table's totals, under the headers that users give it."""
        tables = (columns.read_table(path) for path in self._input_paths(kind))
        return Rows(row for table in tables for row in input_rows(kind, table))

    def _input_paths(self, kind: str) -> list[str]:
        return [path for path in self.paths["tables"] if Path(path).stem == kind]

    @cached_property
    def reference(self) -> Rows:
        return Rows(sorted(Rows.read(self._input_paths("reference")), key=lambda row: row["date"]))

    def reference_at(self, row: Row, indicator: str) -> float | None:
        """The first reference series' value at an estimate's date, if the series spans it."""
        series = self.reference.where(region=row["region"], sex=row["sex"], indicator=indicator)
        for points in series.by("source").values():
            if row["date"] is not None and points[0]["date"] <= row["date"] <= points[-1]["date"]:
                return float(np.interp(row["date"], points.column("date"), points.column("value")))
        return None

    @cached_property
    def _round_dates(self) -> dict[str, float]:
        return {row["round"]: row["date"] for row in Rows.read(self._input_paths("rounds"))}

    def latest(self, rows: Rows) -> Rows:
        """The rows of the latest round. A projected round, which has no table, comes last."""
        rounds = rows.by("round")
        return (
            rounds[max(rounds, key=lambda r: (self._round_dates.get(r, np.inf), r))]
            if rounds
            else rows
        )


def load(inputs: Mapping[str, Any]) -> Contents:
    return Contents(read_json(inputs["about"]), inputs)

"""The audit's two jobs. Each yields its finished part of the results, a table at a time.

The pooled areas' rows change whenever any one area does, so they are a part of their own. In a
study with areas, that part also has all the headlines, and the published figures that no shard
could match.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mortflow.audit import (
    bearing,
    by_area,
    comparisons,
    consistency,
    finding_texts,
    finishing,
    headlines,
    life_table_checks,
)
from mortflow.engine import columns, frames, grouping, schemas
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.engine.job import Outputs
from mortflow.locale import speaking
from mortflow.methods.arrays import Array

# Gives all of a job's tables of one name, such as `estimates`.
Read = Callable[[str], Iterable[pa.Table]]
# These are of all the rounds, whichever are chosen.
OF_EVERY_ROUND = ("trends", "evidence", "projections")
# What a shard's audit hands on to that of the areas.
OWN_HEADLINES, UNMATCHED = "own_headlines", "unmatched"


class _Part:
    """The rows of the regions and rounds that the run is to have."""

    def __init__(self, settings: dict[str, Any], read: Read) -> None:
        self.settings, self._read, self.labels = settings, read, Labels()
        self._of_tables: list[Finding] = []

    def rows(self, name: str) -> Columns:
        rows = columns.from_tables(self._read(name), schemas.GIVEN[name], self.labels)
        if self.settings["rounds"] and name not in OF_EVERY_ROUND:
            rounds = self.labels.codes(["", *self.settings["rounds"]])
            rows = grouping.rows(rows, np.isin(rows["round"], rounds))
        if self.settings["left_out"]:
            left_out = self.labels.codes(self.settings["left_out"])
            rows = grouping.rows(rows, ~np.isin(rows["region"], left_out))
        return rows

    def frame(self, name: str) -> pd.DataFrame:
        return frames.of_columns(self.rows(name), schemas.GIVEN[name], self.labels)

    def looked_at(self, estimates: Columns, figures: pd.DataFrame) -> pd.DataFrame:
        """Most estimates are a method's working, which only a published figure can be of."""

        def among(indicators: Iterable[str]) -> Array:
            return self.labels.translate(estimates["indicator"], dict.fromkeys(indicators, 1)) > 0

        summaries = among([*headlines.INDICATORS, *consistency.SUMMARIES]) & (
            estimates["age"] == NO_AGE
        )
        wanted = summaries | among([*consistency.BY_AGE, *figures.indicator])
        return frames.of_columns(grouping.rows(estimates, wanted), schemas.ESTIMATES, self.labels)

    def as_they_are(self, estimates: Columns, headlines: pd.DataFrame, pooled: Array) -> Outputs:
        """The tables that the stages wrote, in order, with the rows to publish marked.

        `pooled` are the regions whose rows to publish are in another part.
        """
        if self.settings["outputs"] == "summary":
            estimates = grouping.rows(estimates, estimates["age"] == NO_AGE)
        yield "estimates", finishing.finished("estimates", estimates, self.labels)
        for name in ("life_tables", "life_tables_single", "comparisons", *OF_EVERY_ROUND):
            rows = self.rows(name)
            if name == "life_tables":
                self._of_tables = list(life_table_checks.findings(rows, self.labels))
            if name.startswith("life_tables"):
                rows["preferred"] = self._is_behind(rows, headlines, pooled)
            elif name == "trends":
                rows["preferred"] = ~np.isin(rows["region"], pooled)
            yield name, finishing.finished(name, rows, self.labels)

    def _is_behind(self, tables: Columns, headlines: pd.DataFrame, pooled: Array) -> Array:
        """The best tables; or with classical headlines, the one that each e0 is from."""
        if self.settings["headlines"] == "best":
            is_best = np.isin(tables["variant"], self.labels.codes(("best", "area")))
            return is_best & ~np.isin(tables["region"], pooled)
        chosen = frames.select(headlines, measure="e0")
        chosen = frames.to_columns(chosen, schemas.HEADLINES, self.labels)
        return grouping.find(chosen, tables, ("region", "round", "variant", "sex")) >= 0

    def finished(self, name: str, frame: pd.DataFrame) -> tuple[str, pa.Table]:
        rows = frames.to_columns(frame, schemas.RESULTS[name], self.labels)
        return name, finishing.finished(name, rows, self.labels)

    def handed_on(self, frame: pd.DataFrame, schema: pa.Schema) -> pa.Table:
        return columns.to_table(frames.to_columns(frame, schema, self.labels), schema, self.labels)

    def findings(self, own: Sequence[Finding], chosen: pd.DataFrame) -> tuple[str, pa.Table]:
        """The stages' findings and the audit's own, in words."""
        schema = schemas.STAGE_FINDINGS
        parts = [
            self.rows("findings"),
            columns.findings_columns([*own, *self._of_tables], self.labels),
        ]
        found = frames.of_columns(columns.stack(parts, schema), schema, self.labels)
        found["touches"] = bearing.touches(found, chosen, self.frame("evidence"))
        with speaking(self.settings["language"]):
            return self.finished("findings", finding_texts.worded(found))


def audit_shard(settings: dict[str, Any], read: Read) -> Outputs:
    part = _Part(settings, read)
    rows, figures, rounds = part.rows("estimates"), part.frame("published"), part.frame("rounds")
    estimates = part.looked_at(rows, figures)
    summaries = estimates[estimates.age.isna() & estimates.value.notna()]

    family = summaries.region.map(settings["families"]).astype(object).fillna(settings["family"])
    best_first = settings["headlines"] == "best"
    offered = summaries.assign(family=family)[best_first | (summaries.method != "best_estimate")]
    chosen = headlines.classical(offered, rounds, last_resorts=best_first)
    if best_first:
        chosen = headlines.with_best(chosen, headlines.latest_best(summaries, rounds))
    yield from part.as_they_are(rows, chosen, part.rows("pooled")["region"])
    compared = comparisons.compare(figures, estimates)
    if settings["has_areas"]:
        unmatched = compared.recomputed.isna().to_numpy()
        compared = compared[~unmatched]
        yield UNMATCHED, part.handed_on(figures[unmatched], schemas.FIGURES)
        yield OWN_HEADLINES, part.handed_on(chosen, schemas.HEADLINES)
    else:
        no_areas = frames.of_tables([], schemas.AREAS)
        table = by_area.table(settings["regions"], no_areas, chosen, summaries)
        yield part.finished("by_area", table)
        yield part.finished("headlines", chosen)
    yield part.finished("published", compared)
    contradictions = [*consistency.sex_reversals(summaries), *consistency.disagreements(estimates)]
    # A pooled area's own best estimate will give way to the pooled one.
    is_pooled = chosen.region.isin(part.frame("pooled").region) & (chosen.method == "best_estimate")
    to_publish = chosen.assign(method=chosen.method.mask(is_pooled, "area_estimate"))
    yield part.findings([*contradictions, *comparisons.findings(compared)], to_publish)


def audit_areas(
    settings: dict[str, Any], read: Read, shards: Sequence[Mapping[str, pa.Table]]
) -> Outputs:
    part = _Part(settings, read)
    rows = part.rows("estimates")
    figures = frames.of_tables((shard[UNMATCHED] for shard in shards), schemas.FIGURES)
    estimates = part.looked_at(rows, figures)
    summaries = estimates[estimates.age.isna() & estimates.value.notna()]

    chosen = frames.of_tables((shard[OWN_HEADLINES] for shard in shards), schemas.HEADLINES)
    if settings["headlines"] == "best":
        chosen = headlines.with_best(chosen, headlines.latest_pooled(summaries))
    yield from part.as_they_are(rows, chosen, pooled=np.zeros(0, int))
    areas = frames.of_tables(read("areas"), schemas.AREAS)
    yield part.finished("by_area", by_area.table(settings["regions"], areas, chosen, summaries))
    yield part.finished("headlines", chosen)
    compared = comparisons.compare(figures, estimates)
    yield part.finished("published", compared)
    yield part.findings(comparisons.findings(compared), chosen)

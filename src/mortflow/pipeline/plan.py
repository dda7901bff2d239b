"""Cuts a study's tables into shards, and works out which jobs there are, with their settings."""

from collections import ChainMap
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from mortflow.base.text import natural
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.declarations import (
    POOLED,
    STAGES,
    TABLES,
    THEMES,
    Declaration,
    stages_of,
    taken,
)
from mortflow.engine.grouping import Columns
from mortflow.engine.series import EVERY_FIELD
from mortflow.inputs.areas import hierarchy
from mortflow.inputs.data import Data
from mortflow.locale import speaking
from mortflow.methods.arrays import Array
from mortflow.pipeline import graph, selection, shards
from mortflow.pipeline.graph import AUDIT, AUDIT_AREAS, WHOLE
from mortflow.pipeline.runs import Run

# Is given each table's kind, its shard and its rows.
Keep = Callable[[str, str, pa.Table], None]


class Plan:
    """`settings` has each job's, by its name and shard, in an order that can be run."""

    def __init__(self, data: Data, run: Run, keep: Keep) -> None:
        self.data, self._keep, self.layout = data, keep, graph.Layout()
        self.settings: dict[tuple[str, str], dict[str, Any]] = {}
        # Before any regions are chosen, so that a part runs the methods that the whole does.
        self._had = data.has
        if data.areas:
            self._keep_whole()
        with speaking(data.language):
            self.regions = sorted(selection.select(data, run), key=natural)
        split = partial(
            shards.split,
            replicates=data.settings["uncertainty.replicates"],
            most_rounds=int(np.bincount(data.units()["region"]).max(initial=1)),
        )
        self._chosen_shards = split(self.regions)
        # The other areas are computed as far as their points, with which the chosen are pooled.
        others = split(data.names("region").difference(self.regions))
        self.shards = self._chosen_shards | {f"{name}_rest": own for name, own in others.items()}
        self._split_tables()
        for theme in THEMES:
            its_shards = {POOLED: [WHOLE], "best_estimate": self._chosen_shards}
            for shard in its_shards.get(theme, self.shards):
                self._plan_theme(theme, shard)
        for shard, regions in self._chosen_shards.items():
            self._plan_audit(AUDIT, shard, regions, run)
        if data.areas:
            self._plan_audit(AUDIT_AREAS, WHOLE, [*self.regions, *data.areas], run)

    def _add(self, kind: str, shard: str, rows: Columns, schema: pa.Schema) -> None:
        self._keep(kind, shard, columns.to_table(rows, schema, self.data.labels))

    def _keep_whole(self) -> None:
        """What the stages that pool the areas read, whichever regions are chosen."""
        data, rounds = self.data, self.data.rounds()
        listed, ranks = hierarchy.as_columns(data.areas, data.labels), data.labels.ranks()
        self._add("areas", WHOLE, listed, schemas.AREAS)
        given = ChainMap({"rounds": rounds}, data.roundless, data.tables)
        kinds = [kind for kind in graph.SOURCES[POOLED].tables if kind in given]
        for kind in kinds:
            table = given[kind]
            wanted = np.isin(table["region"], listed["region"])
            wanted &= (table["cluster"] < 0) | (kind == "rounds")
            if data.withheld and kind in data.tables:
                wanted &= ~data.withheld.rows(kind, table)
            order = _order(table, ranks)
            rows = grouping.rows(table, order[wanted[order]])
            self._add(kind, WHOLE, rows, schemas.INPUTS[kind])
        self.layout.tables |= {kind: [WHOLE] for kind in ("areas", *kinds)}

    def _split_tables(self) -> None:
        data = self.data
        for kind in data.tables:
            regions = data.tables.regions(kind)
            self._split(kind, regions, partial(data.tables.rows, kind), in_series=True)
        rounds = data.rounds()
        below_a_top = data.labels.codes(r for r, area in data.areas.items() if area.parent)
        pooled = grouping.rows(rounds, np.isin(rounds["region"], below_a_top))
        for kind, table in {
            "censuses": _censuses(data),
            "rounds": rounds,
            "pooled": pooled,
        }.items():
            self._split(kind, table["region"], partial(grouping.rows, table), in_series=True)
        noticed = columns.findings_columns(list(dict.fromkeys(data.log.findings)), data.labels)
        for kind, table in {**data.roundless, **data.figures, "findings": noticed}.items():
            self._split(kind, table["region"], partial(grouping.rows, table), in_series=False)
        # What the report may show beside the estimates.
        self.shown = [
            graph.table_path(kind, shard)
            for kind in (*data.tables, "rounds", "reference")
            for shard in self.layout.tables.get(kind, ())
            if shard in self._chosen_shards
        ]

    def _split(
        self, kind: str, regions: Array, rows_at: Callable[[Array], Columns], in_series: bool
    ) -> None:
        """`regions` has each row's. The other columns are fetched a shard at a time.

        Rows of no known region go with the first shard.
        """
        names, labels = list(self.shards), self.data.labels
        numbers = {region: n for n, own in enumerate(self.shards.values()) for region in own}
        of_row = labels.translate(regions, numbers, default=0)
        ends = np.cumsum(np.bincount(of_row, minlength=len(names)))
        places = np.split(np.argsort(of_row, kind="stable"), ends[:-1])
        parts = {shard: rows for shard, rows in zip(names, places, strict=True) if len(rows)}
        ranks = labels.ranks()

        def add(shard: str) -> None:
            table = rows_at(parts[shard])
            if in_series:
                table = grouping.rows(table, _order(table, ranks))
            self._add(kind, shard, table, schemas.GIVEN[kind])

        with ThreadPoolExecutor(2) as pool:
            list(pool.map(add, parts))
        self.layout.tables.setdefault(kind, []).extend(parts)

    def _add_job(self, job: str, shard: str, settings: dict[str, Any]) -> None:
        self.layout.jobs.setdefault(job, []).append(shard)
        self.settings[job, shard] = settings

    def _plan_theme(self, theme: str, shard: str) -> None:
        stages = {
            name: self._settings_of(stage, self.shards.get(shard) or list(self.data.areas))
            for name, stage in stages_of(theme).items()
            if self._runs(stage, shard)
        }
        if stages:
            self._add_job(theme, shard, {"stages": stages, "surveys": self.data.surveys})

    def _runs(self, stage: Declaration, shard: str) -> bool:
        """Whether the study has all that a stage needs, and the shard the first of those."""
        if stage.needs.unmet(self._had):
            return False
        if "points" in stage.needs[0]:
            return any(self._runs(STAGES[output.stage], shard) for output in taken(stage))
        tables = [term for term in stage.needs[0] if term in TABLES]
        return not tables or any(shard in self.layout.tables.get(kind, ()) for kind in tables)

    def _settings_of(self, stage: Declaration, regions: list[str]) -> dict[str, Any]:
        """Only those that it reads, so that no other change reruns its theme."""
        data, names = self.data, stage.all_settings
        by_region = {
            region: {name: value for name, value in data.regions[region].items() if name in names}
            for region in regions
            if region in data.regions
        }
        return {
            "settings": {name: data.settings[name] for name in names},
            "regions": {region: given for region, given in by_region.items() if given},
        }

    def _plan_audit(self, job: str, shard: str, regions: list[str], run: Run) -> None:
        data, chosen = self.data, set(self.regions)
        settings = {name: data.settings[name] for name in ("family", "headlines", "outputs")}
        settings |= {
            "families": {
                region: data.regions[region]["family"]
                for region in regions
                if "family" in data.regions.get(region, ())
            },
            "language": data.language,
            "has_areas": bool(data.areas),
            "rounds": run.rounds,
            "regions": sorted(chosen.intersection(regions)),
            # Areas that were computed only for the sake of those chosen.
            "left_out": sorted(set(regions) - chosen),
        }
        self._add_job(job, shard, settings)


def _order(table: Columns, ranks: Array) -> Array:
    """The order of a series' rows fixes its random draws, so it depends on their text alone."""
    keys = {name: ranks[table[name]] for name in EVERY_FIELD}
    keys |= {"age": np.nan_to_num(table["age"]).astype(np.int16), "cluster": table["cluster"]}
    return np.argsort(grouping.identity(keys, list(keys)), kind="stable")


def _censuses(data: Data) -> Columns:
    """Where there is a census, without its counts: the trend is read there whatever they are."""
    table = data.tables.get("population") or columns.stack([], schemas.INPUTS["censuses"])
    return grouping.rows(
        table, grouping.starts(grouping.identity(table, ("region", "round", "sex")))
    )

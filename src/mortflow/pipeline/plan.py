"""Cuts a study's tables into batches, and works out each job's inputs and settings."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mortflow.base.text import natural
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.declarations import STAGES
from mortflow.engine.grouping import Columns
from mortflow.engine.series import EVERY_FIELD
from mortflow.inputs.areas import hierarchy
from mortflow.inputs.data import Data
from mortflow.inputs.study import settings
from mortflow.locale import speaking
from mortflow.methods.arrays import Array
from mortflow.pipeline import batches, graph, selection
from mortflow.pipeline.graph import WHOLE
from mortflow.pipeline.runs import Run

AUDIT = "audit"
AUDITED = ("estimates", "life_tables", "life_tables_single", "findings", "trends", "evidence")


class PlannedJob(NamedTuple):
    stage: str
    name: str
    inputs: list[str]
    settings: dict[str, Any]

    def output(self, name: str) -> str:
        return f"stages/{self.stage}/{self.name}/{name}.parquet"


class Plan:
    """`keep` is given each batch's tables with their paths. `jobs` are in an order that can run."""

    def __init__(self, data: Data, run: Run, keep: Callable[[str, pa.Table], None]) -> None:
        self.data, self._keep, self.layout = data, keep, graph.Jobs()
        if data.areas:
            self._keep_whole()
        with speaking(data.language):
            self.regions = sorted(selection.select(data, run), key=natural)
        units = data.units()
        most_rounds = int(np.bincount(units["region"]).max(initial=1))
        replicates = data.settings["uncertainty.replicates"]
        self.shards = batches.shards(
            {*data.names("region"), *self.regions}, replicates, most_rounds
        )
        self.packs = batches.packs(data.names("round"))
        self.layout.changed = sorted(data.changed_settings)
        self._has = data.has
        for kind in data.tables:
            self._split(kind, data.tables.unit_columns(kind), partial(data.tables.rows, kind))
        for kind, table in {"censuses": _censuses(data), "rounds": units}.items():
            self._split(kind, table, partial(grouping.rows, table))
        # What the report shows beside the estimates.
        self.shown = [
            path
            for kind in self.layout.tables
            for shard in self.shards
            for path in self.layout.table(kind, shard)
        ]
        for kind, table in data.roundless.items():
            self._split_by_shard(kind, table, schemas.INPUTS[kind])
        if reference := data.figures.get("reference"):
            self.shown.append(self._add("reference", "all", reference, schemas.FIGURES))
        noticed = columns.findings_columns(list(dict.fromkeys(data.log.findings)), data.labels)
        self._split_by_shard("findings", noticed, schemas.STAGE_FINDINGS)
        if published := data.figures.get("published"):
            self._split_by_shard("published", published, schemas.FIGURES)
        self.jobs = [job for stage in graph.upstream() for job in self._stage_jobs(stage)]
        self.jobs += [self._audit_job(shard, run.rounds) for shard in self.shards]
        self.layout.stages[AUDIT] = list(self.shards)

    def _add(self, kind: str, batch: str, rows: Columns, schema: pa.Schema) -> str:
        path = f"tables/{batch}/{kind}.parquet"
        self._keep(path, columns.to_table(rows, schema, self.data.labels))
        return path

    def _keep_whole(self) -> None:
        """What the stages that pool the areas read, before any regions are chosen."""
        data, wanted = self.data, [k for s in STAGES.values() if s.across_regions for k in s.reads]
        listed = hierarchy.as_columns(data.areas, data.labels)
        self._add("areas", WHOLE, listed, schemas.AREAS)
        self.layout.whole = ["areas", "rounds", *sorted(data.tables.keys() & wanted)]
        ranks = data.labels.ranks()
        for kind in self.layout.whole[1:]:
            table = data.units() if kind == "rounds" else data.tables[kind]
            own = np.isin(table["region"], listed["region"])
            order = _order(table, ranks)
            own &= (table["cluster"] < 0) | (kind == "rounds")
            self._add(kind, WHOLE, grouping.rows(table, order[own[order]]), schemas.INPUTS[kind])

    def _shard_of(self, table: Columns) -> Array:
        """Each row's shard, by number. Rows of no known region go with the first."""
        numbers = {r: n for n, regions in enumerate(self.shards.values()) for r in regions}
        return self.data.labels.translate(table["region"], numbers, default=0)

    def _split_by_shard(self, kind: str, table: Columns, schema: pa.Schema) -> None:
        numbers = self._shard_of(table)
        for number, shard in enumerate(self.shards):
            self._add(kind, shard, grouping.rows(table, numbers == number), schema)
        self.layout.tables[kind] = list(self.shards)

    def _split(self, kind: str, units: Columns, rows_at: Callable[[Array], Columns]) -> None:
        """`units` has each row's region and round. The rest is fetched a batch at a time."""
        shards, packs = list(self.shards), sorted(set(self.packs.values()))
        places = {round_: packs.index(pack) for round_, pack in self.packs.items()}
        numbers = self._shard_of(units) * len(packs)
        numbers += self.data.labels.translate(units["round"], places)
        order = np.argsort(numbers, kind="stable")
        parts, ranks = {}, self.data.labels.ranks()
        for rows in np.split(order, np.flatnonzero(grouping.starts(numbers[order])))[1:]:
            shard, pack = divmod(numbers[rows[0]], len(packs))
            parts[f"{shards[shard]}-{packs[pack]}"] = rows

        def add(batch: str) -> None:
            table = rows_at(parts[batch])
            self._add(kind, batch, grouping.rows(table, _order(table, ranks)), schemas.INPUTS[kind])

        with ThreadPoolExecutor(2) as pool:
            list(pool.map(add, parts))
        self.layout.tables[kind] = list(parts)

    def _stage_jobs(self, name: str) -> Iterator[PlannedJob]:
        stage, layout = STAGES[name], self.layout
        fed = {batch for kind in stage.runs_on for batch in layout.tables.get(kind, ())}
        fed = {batch.partition("-")[0] for batch in fed} if stage.across_rounds else fed
        if stage.across_regions:
            fed = {WHOLE for kind in stage.runs_on if kind in layout.whole}
        wanted = not stage.only_with or self._has & {*stage.only_with}
        layout.stages[name] = sorted(fed) if wanted else []
        for job in layout.stages[name]:
            inputs = [path for kind in stage.reads for path in layout.table(kind, job)]
            for earlier, output, only_if in graph.upstream()[name]:
                inputs += layout.output(earlier, output, job, only_if)
            yield PlannedJob(name, job, inputs, self._settings(name, job))

    def _settings(self, stage: str, job: str) -> dict[str, Any]:
        """Only what the stage reads, so that no other change reruns it."""
        data, read = self.data, STAGES[stage].all_settings
        shard, _, pack = job.partition("-")
        regions = (
            region for region in self.shards.get(shard, data.areas) if region in data.regions
        )
        own = {r: {k: v for k, v in data.regions[r].items() if k in read} for r in regions}
        unread: dict[str, Any] = {} if "differentials.covariates" in read else {"references": {}}
        return {
            "outputs": STAGES[stage].outputs,
            "batch_size": STAGES[stage].batch_size,
            "across_regions": job == WHOLE,
            "settings": {key: data.settings[key] for key in read},
            "numeric": [key for key in read if key in settings.BY_SEX],
            "regions": {region: given for region, given in own.items() if given},
            "surveys": {
                round_: design | unread
                for round_, design in data.surveys.items()
                if self.packs.get(round_) == pack or job == WHOLE
            },
        }

    def _audit_job(self, shard: str, rounds: tuple[str, ...]) -> PlannedJob:
        data, layout = self.data, self.layout
        inputs = [path for name in AUDITED for path in layout.from_every_stage(name, shard)]
        for kind in ("findings", "rounds", "areas", "published"):
            inputs += layout.table(kind, shard)
        own = (region for region in self.shards[shard] if "family" in data.regions.get(region, ()))
        families = {region: data.regions[region]["family"] for region in own}
        given = {"rounds": rounds, "family": data.settings["family"], "families": families}
        given |= {name: data.settings[name] for name in ("headlines", "outputs")}
        given["language"] = data.language
        given["regions"] = sorted({*self.shards[shard]} & {*self.regions})
        return PlannedJob(AUDIT, shard, inputs, given)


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

"""Writes each batch's tables and each job's settings, touching only those that changed."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mortflow import columns, grouping, schemas, stamps
from mortflow.files import write_json
from mortflow.methods.arrays import Array
from mortflow.pipeline import batches, fingerprints
from mortflow.readers.log import Columns
from mortflow.stages.graph import COMMON_SETTINGS, OUTPUTS, STAGES
from mortflow.stages.series import EVERY_FIELD
from mortflow.study.data import Data
from mortflow.study.settings import BY_SEX

# A job's named inputs, as paths within the work folder.
Inputs = dict[str, list[str]]


@dataclass
class Batch:
    shard: str
    pack: str
    tables: dict[str, str] = field(default_factory=dict)


class Plan:
    """`jobs` holds the inputs of each stage's jobs, and `files` all that was written for them.

    `stamps` has the stamp of each of those files, and the one that each job's outputs must carry.
    """

    def __init__(self, data: Data, work: Path, rounds: tuple[str, ...]) -> None:
        self.data, self.work, self.files = data, work, list[str]()
        self.jobs: dict[str, dict[str, Inputs]] = {name: {} for name in (*STAGES, "audit")}
        self.stamps: dict[str, str] = {}
        self.batches: dict[str, Batch] = {}
        units = data.units()
        most_rounds = int(np.bincount(units["region"]).max())
        self.shards = batches.shards(
            data.names("region"), data.settings["uncertainty.replicates"], most_rounds
        )
        self.packs = batches.packs(data.names("round"))
        for kind in data.tables:
            self._write_table(kind, data.tables[kind])
        self._write_table("censuses", _censuses(data))
        self._write_table("rounds", units)
        # What the report shows beside the estimates.
        self.shown = [path for batch in self.batches.values() for path in batch.tables.values()]
        if reference := data.figures.get("reference"):
            self.shown.append(self._table("tables/reference.parquet", reference, schemas.FIGURES))
        for name in STAGES:
            self._plan_stage(name)
        self._plan_audits(rounds)

    def _table(self, path: str, rows: Columns, schema: Any) -> str:
        self.stamps[path] = columns.write_unless_same(
            columns.to_table(rows, schema, self.data.labels), self.work / path
        )
        self.files.append(path)
        return path

    def _settings(self, stage: str, job: str, content: dict[str, Any], inputs: Inputs) -> None:
        path = f"settings/{stage}/{job}.json"
        # The list of inputs is here so that a job reruns when one of them goes away.
        write_json(
            self.work / path, content | {"inputs": inputs, "versions": fingerprints.versions()}
        )
        self.files.append(path)
        self.stamps[path] = stamps.of_file(self.work / path)
        self.jobs[stage][job] = inputs | {"settings": [path]}
        stamp = stamps.of_job(self.jobs[stage][job], self.stamps.__getitem__)
        for output in schemas.RESULTS if stage == "audit" else OUTPUTS:
            self.stamps[self.outputs(stage, output, [job])[0]] = stamp

    def _shard_of(self, table: Columns) -> Array:
        """Each row's shard, by number. Rows of no known region go with the first."""
        numbers = {r: n for n, regions in enumerate(self.shards.values()) for r in regions}
        return self.data.labels.translate(table["region"], numbers, default=0)

    def _write_table(self, kind: str, table: Columns) -> None:
        shards, packs = list(self.shards), sorted(set(self.packs.values()))
        labels, rank = self.data.labels, self.data.labels.ranks()
        pack_of = labels.translate(
            table["round"], {r: packs.index(p) for r, p in self.packs.items()}
        )
        numbers = self._shard_of(table) * len(packs) + pack_of
        # The order of a series' rows fixes its random draws, so it depends on their text alone.
        keys = {"batch": numbers} | {name: rank[table[name]] for name in EVERY_FIELD}
        keys |= {"age": np.nan_to_num(table["age"]).astype(np.int16), "cluster": table["cluster"]}
        order = np.argsort(grouping.identity(keys, list(keys)), kind="stable")
        parts = {}
        for rows in np.split(order, np.flatnonzero(grouping.starts(numbers[order])))[1:]:
            shard, pack = divmod(numbers[rows[0]], len(packs))
            name = f"{shards[shard]}-{packs[pack]}"
            batch = self.batches.setdefault(name, Batch(shards[shard], packs[pack]))
            batch.tables[kind] = f"tables/{name}/{kind}.parquet"
            parts[batch.tables[kind]] = rows

        def write(path: str) -> None:
            self._table(path, grouping.rows(table, parts[path]), schemas.INPUTS[kind])

        with ThreadPoolExecutor(2) as pool:
            list(pool.map(write, parts))

    def outputs(self, stage: str, output: str, jobs: list[str]) -> list[str]:
        return [f"stages/{stage}/{job}/{output}.parquet" for job in jobs if job in self.jobs[stage]]

    def _members(self, shard: str) -> list[str]:
        return sorted(name for name, batch in self.batches.items() if batch.shard == shard)

    def _plan_stage(self, name: str) -> None:
        stage, data = STAGES[name], self.data
        read = (*COMMON_SETTINGS, *stage.settings)
        for job in self.shards if stage.across_rounds else sorted(self.batches):
            members = self._members(job) if stage.across_rounds else [job]
            shard = self.batches[members[0]].shard
            found = {
                source: self.outputs(source, "links", [*members, shard])
                if source in STAGES
                else [
                    self.batches[m].tables[source]
                    for m in members
                    if source in self.batches[m].tables
                ]
                for source in (*stage.runs_on, *stage.also_reads)
                if self._needed(name, source, members)
            }
            if not any(found[source] for source in stage.runs_on):
                continue
            inputs = {
                source: paths for source, paths in found.items() if paths and source not in STAGES
            }
            if links := [path for source in STAGES for path in found.get(source, ())]:
                inputs["links"] = links
            own = {
                r: {k: data.regions[r][k] for k in read if k in data.regions[r]}
                for r in self.shards[shard]
                if r in data.regions
            }
            pack = None if stage.across_rounds else self.batches[job].pack
            content = {
                "code": fingerprints.of_modules(f"mortflow.stages.{name}", "mortflow.stages.job"),
                "settings": {key: data.settings[key] for key in read},
                "numeric": [key for key in read if key in BY_SEX],
                "regions": {region: given for region, given in own.items() if given},
                "surveys": {
                    k: self._design(name, v)
                    for k, v in data.surveys.items()
                    if self.packs.get(k, "") == pack
                },
            }
            self._settings(name, job, content, inputs)

    def _needed(self, stage: str, source: str, members: list[str]) -> bool:
        """Some links matter only with certain tables or settings."""
        if (stage, source) == ("death_distribution", "age_distribution"):
            every = (self.data.settings, *self.data.regions.values())
            return any(s.get("life_table.denominator", "reported") != "reported" for s in every)
        return True

    @staticmethod
    def _design(stage: str, design: dict[str, Any]) -> dict[str, Any]:
        return design if stage == "child_differentials" else design | {"references": {}}

    def _plan_audits(self, rounds: tuple[str, ...]) -> None:
        data = self.data
        noticed = columns.findings_columns(list(dict.fromkeys(data.log.findings)), data.labels)
        noticed_in = self._shard_of(noticed)
        for number, shard in enumerate(self.shards):
            members = self._members(shard)
            inputs = {
                output: [
                    p for stage in STAGES for p in self.outputs(stage, output, [*members, shard])
                ]
                for output in ("estimates", "life_tables", "findings")
            }
            inputs["rounds"] = [self.batches[name].tables["rounds"] for name in members]
            own = grouping.rows(noticed, noticed_in == number)
            inputs["findings"].append(
                self._table(f"tables/{shard}/findings.parquet", own, schemas.FINDINGS)
            )
            if published := data.figures.get("published"):
                own = grouping.rows(published, self._shard_of(published) == number)
                inputs["published"] = [
                    self._table(f"tables/{shard}/published.parquet", own, schemas.FIGURES)
                ]
            content = {
                "code": fingerprints.of_modules("mortflow.audit.job"),
                "rounds": rounds,
                "families": {
                    r: data.regions[r]["family"]
                    for r in self.shards[shard]
                    if "family" in data.regions.get(r, ())
                },
                "family": data.settings["family"],
            }
            self._settings("audit", shard, content, dict(sorted(inputs.items())))


def _censuses(data: Data) -> Columns:
    """Where there is a census, without its counts: the trend is read there whatever they are."""
    table = data.tables.get("population") or columns.stack([], schemas.INPUTS["censuses"])
    return grouping.rows(
        table, grouping.starts(grouping.identity(table, ("region", "round", "sex")))
    )

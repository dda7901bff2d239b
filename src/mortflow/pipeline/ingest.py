"""The workflow's first job: read and check a study, then lay out the jobs for the rest."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import orjson
import pyarrow as pa

from mortflow.base.files import as_json, remove, write_if_changed, write_json
from mortflow.engine import columns, grouping, schemas
from mortflow.errors import InputError, RunError
from mortflow.inputs import data as study_data
from mortflow.inputs.data import Data
from mortflow.inputs.study.study import Study
from mortflow.pipeline import bundles, fingerprints, graph, ownership, requests
from mortflow.pipeline.plan import Plan
from mortflow.pipeline.provenance import provenance
from mortflow.pipeline.runs import MANIFEST, PROBLEMS, RECEIPT, Run
from mortflow.pipeline.workspace import Workspace
from mortflow.report import export

# Past this many regions neither the report nor the workbook repeats the input tables.
MOST_WITH_WORKED_TABLES = 200


class Ingested:
    """A study as read and planned. With a `work` folder, its tables are written there meanwhile.

    `files` holds the other files that the jobs read, and `stamps` the stamp that every file of the
    run has or must have, both by path.
    """

    def __init__(self, study: Study, run: Run, work: Path | None) -> None:
        self.stamps: dict[str, str] = {}
        self.files: dict[str, bytes] = {}
        self._work, data = work, study_data.read(study)
        plan = Plan(data, run, self._keep_table)
        self.layout, self.shards = plan.layout, len(plan.shards)
        self.tables = sorted(self.stamps)
        for (job, shard), settings in plan.settings.items():
            code = fingerprints.of_library() if job in graph.PARTS else fingerprints.of_stages()
            made_with = {"code": code, "versions": fingerprints.versions()}
            self._add_file(graph.settings_path(job, shard), as_json(settings | made_with))
            self.stamps[graph.output_path(job, shard)] = self.stamp_of(job, shard)
        in_detail = len(plan.regions) <= MOST_WITH_WORKED_TABLES
        about = _about(study, data, run, plan.regions, in_detail)
        self.layout.files = {
            "shown": plan.shown if in_detail else [],
            "saved": [
                self._add_file(f"saved/{kind}.csv", text)
                for kind, text in survey_tables(data, run).items()
            ],
            "about": [self._add_file("about.json", orjson.dumps(about))],
            "provenance": [
                self._add_file("provenance.json", as_json(provenance(study, data, run)))
            ],
        }

    def _keep_table(self, kind: str, shard: str, table: pa.Table) -> None:
        path = graph.table_path(kind, shard)
        stamp = self.stamps[path] = bundles.stamp_of_table(table)
        if self._work and bundles.stamp_of_file(self._work / path) != stamp:
            bundles.write(self._work / path, [(kind, table)], stamp)

    def _add_file(self, path: str, content: bytes) -> str:
        self.files[path], self.stamps[path] = content, hashlib.sha256(content).hexdigest()
        return path

    def stamp_of(self, job: str, shard: str = graph.WHOLE) -> str:
        return bundles.stamp_of_job(self.layout.inputs(job, shard), self.stamps.__getitem__)

    def is_made(self, work: Path, path: str) -> bool:
        return bundles.stamp_of_file(work / path) == self.stamps.get(path)


def ingest(config: Mapping[str, Any], folder: str, work: Path) -> None:
    """On bad input, leaves the problems in a file beside the manifest and raises."""
    space = Workspace(config)
    request = space.request(folder)
    remove(work / RECEIPT)
    try:
        read = Ingested(space.study(folder), Run.from_folder(folder), work)
    except InputError as error:
        write_if_changed(work / PROBLEMS, str(error).encode())
        raise
    if not requests.has_present_inputs(request):
        raise RunError(f"A file of {folder} changed while it was read. Run the study again.")
    for path, content in read.files.items():
        write_if_changed(work / path, content)
    _prune(work, read)
    manifest = {
        "request": request,
        "layout": asdict(read.layout),
        "files": [*read.tables, *read.files],
        "stamps": {job: read.stamp_of(job) for job in graph.PRESENTING},
    }
    write_json(work / MANIFEST, manifest)


def forecast(space: Workspace, folder: str) -> str:
    """Which jobs a run would start. It reads and checks the study, and writes nothing."""
    if space.is_current(folder):
        return f"{folder}: its results are up to date."
    ownership.check(space.out, folder, space.study(folder))
    read = Ingested(space.study(folder), Run.from_folder(folder), work=None)
    waiting = Counter(
        job
        for job, shards in read.layout.jobs.items()
        for shard in shards
        if not read.is_made(Path(space.work(folder)), graph.output_path(job, shard))
    )
    lines = [f"{folder}: a run would read the inputs, and then do these jobs."]
    for job, count in waiting.items():
        in_shards = read.shards > 1 and read.layout.jobs[job] != [graph.WHOLE]
        lines.append(f"  {job}, in {count} of {read.shards} shards" if in_shards else f"  {job}")
    last = graph.PRESENTING if space.wants_report(folder) else ["gather"]
    return "\n".join([*lines, *(f"  {job}" for job in (*last, "publish"))])


def _about(
    study: Study, data: Data, run: Run, regions: list[str], in_detail: bool
) -> dict[str, Any]:
    """What the report and the workbook know of a study, besides its results."""
    about = {key: getattr(study, key) for key in ("name", "title", "source", "notes", "language")}
    if in_detail:
        about["families"] = {
            region: (data.settings | data.regions.get(region, {}))["family"] for region in regions
        }
    about["outlines"] = data.outlines if len(regions) > 1 and not run.regions else {}
    return about | {"regions": regions, "code": fingerprints.of_library()}


def survey_tables(data: Data, run: Run) -> dict[str, bytes]:
    """The surveys' totals, as CSV tables that a study could name."""
    found = {}
    rounds = data.labels.codes(r for r in data.surveys if r in (run.rounds or data.surveys))
    for kind, table in data.tables.items() if data.surveys else ():
        rows = grouping.rows(table, np.isin(table["round"], rounds) & (table["cluster"] < 0))
        if len(rows["round"]) and kind != "child_loss":
            arrow = columns.to_table(rows, schemas.INPUTS[kind], data.labels)
            found[kind] = export.input_csv(kind, arrow)
    return found


def _prune(work: Path, read: Ingested) -> None:
    """Delete what belonged to regions, rounds and tables that are gone, or to older inputs."""
    for folder in ("tables", "settings", "saved", "computed"):
        for path in sorted((work / folder).rglob("*"), reverse=True):
            name = path.relative_to(work).as_posix()
            wanted = read.is_made(work, name) if folder == "computed" else name in read.stamps
            if not wanted and (path.is_file() or not any(path.iterdir())):
                remove(path)
    # Releases up to 1.1 kept their jobs' files in `stages`.
    for folder in ("staged", "stages"):
        remove(work / folder)

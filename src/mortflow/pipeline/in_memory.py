"""Runs a study's plan in this process, with no Snakemake and no files."""

from functools import partial
from importlib import import_module
from typing import Any

import pyarrow as pa

from mortflow.audit import job as audit
from mortflow.engine import job as engine
from mortflow.engine import schemas
from mortflow.inputs import data as study_data
from mortflow.inputs.study.study import Study
from mortflow.pipeline import graph
from mortflow.pipeline.plan import AUDIT, Plan, PlannedJob
from mortflow.pipeline.provenance import provenance
from mortflow.pipeline.runs import Run


def compute(study: Study, run: Run) -> tuple[dict[str, pa.Table], dict[str, Any]]:
    """The result tables by name, and their provenance."""
    data, made = study_data.read(study), dict[str, pa.Table]()
    plan = Plan(data, run, made.__setitem__)
    audits = [job for job in plan.jobs if job.stage == AUDIT]
    last = [job for job in plan.jobs if job.name == graph.WHOLE] + audits
    # Only one shard's replicates are held at a time.
    for shard in plan.shards:
        for job in plan.jobs:
            if job not in last and graph.overlapping(shard, [job.name]):
                _do(job, made)
        made = {path: table for path, table in made.items() if not path.endswith("/links.parquet")}
    for job in last:
        _do(job, made)
    results = {name: [made[job.output(name)] for job in audits] for name in schemas.RESULTS}
    whole = {name: pa.concat_tables(parts) for name, parts in results.items()}
    return whole, provenance(study, data, run)


def _do(job: PlannedJob, made: dict[str, pa.Table]) -> None:
    inputs = {name: [made[p] for p in own] for name, own in graph.by_name(job.inputs).items()}
    made |= {job.output(name): table for name, table in _work(job.stage)(job.settings, inputs)}


def _work(stage: str) -> engine.Job:
    if stage == AUDIT:
        return audit.run
    return partial(engine.run, import_module(f"mortflow.stages.{stage}").estimate)

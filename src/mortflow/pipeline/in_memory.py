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
from mortflow.pipeline import graph, selection
from mortflow.pipeline.plan import AUDIT, Plan
from mortflow.pipeline.provenance import provenance
from mortflow.pipeline.runs import Run


def compute(study: Study, run: Run) -> tuple[dict[str, pa.Table], dict[str, Any]]:
    """The result tables by name, and their provenance."""
    data, tables = study_data.read(study), dict[str, pa.Table]()
    selection.select(data, run)
    plan = Plan(data, run.rounds, tables.__setitem__)
    results: dict[str, list[pa.Table]] = {name: [] for name in schemas.RESULTS}
    for shard in plan.shards:
        # Only one shard's replicates are held at a time.
        made = dict(tables)
        for job in (job for job in plan.jobs if graph.overlapping(shard, [job.name])):
            inputs = {k: [made[p] for p in own] for k, own in graph.by_name(job.inputs).items()}
            for name, table in _work(job.stage)(job.settings, inputs):
                made[job.output(name)] = table
                if job.stage == AUDIT:
                    results[name].append(table)
    whole = {name: pa.concat_tables(parts) for name, parts in results.items()}
    return whole, provenance(study, data, run)


def _work(stage: str) -> engine.Job:
    if stage == AUDIT:
        return audit.run
    return partial(engine.run, import_module(f"mortflow.stages.{stage}").estimate)

"""What a job finds already imported when `warm_start` starts it."""

import gc
from importlib import import_module

from mortflow.engine.declarations import STAGES
from mortflow.pipeline.start_up import seldom_collect_garbage

# Matplotlib is left out, since at most one job needs it.
OF_THE_JOBS = ("pipeline.ingest", "pipeline.jobs", "audit.job", "pipeline.publish")

seldom_collect_garbage()
import_module("snakemake.iocontainers")
for name in (*OF_THE_JOBS, *(f"stages.{stage}" for stage in STAGES)):
    import_module(f"mortflow.{name}")
gc.freeze()

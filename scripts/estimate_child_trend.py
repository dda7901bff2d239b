from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import child_trend

snakemake: Snakemake

run_stage(child_trend.estimate, snakemake)

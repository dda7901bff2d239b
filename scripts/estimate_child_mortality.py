from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import child_mortality

snakemake: Snakemake

run_stage(child_mortality.estimate, snakemake)

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import adjusted_orphanhood

snakemake: Snakemake

run_stage(adjusted_orphanhood.estimate, snakemake)

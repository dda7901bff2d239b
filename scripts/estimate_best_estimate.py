from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import best_estimate

snakemake: Snakemake

run_stage(best_estimate.estimate, snakemake)

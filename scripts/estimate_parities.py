from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import parities

snakemake: Snakemake

run_stage(parities.estimate, snakemake)

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import death_distribution

snakemake: Snakemake

run_stage(death_distribution.estimate, snakemake)

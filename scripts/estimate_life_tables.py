from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import life_tables

snakemake: Snakemake

run_stage(life_tables.estimate, snakemake)

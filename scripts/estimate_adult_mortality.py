from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import adult_mortality

snakemake: Snakemake

run_stage(adult_mortality.estimate, snakemake)

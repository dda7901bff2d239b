from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import maternal_mortality

snakemake: Snakemake

run_stage(maternal_mortality.estimate, snakemake)

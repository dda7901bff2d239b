from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import graduation

snakemake: Snakemake

run_stage(graduation.estimate, snakemake)

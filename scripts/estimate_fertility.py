from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import fertility

snakemake: Snakemake

run_stage(fertility.estimate, snakemake)

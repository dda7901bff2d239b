from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import histories

snakemake: Snakemake

run_stage(histories.estimate, snakemake)

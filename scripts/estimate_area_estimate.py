from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import area_estimate

snakemake: Snakemake

run_stage(area_estimate.estimate, snakemake)

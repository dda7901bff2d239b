from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import age_adjustment

snakemake: Snakemake

run_stage(age_adjustment.estimate, snakemake)

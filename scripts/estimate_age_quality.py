from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import age_quality

snakemake: Snakemake

run_stage(age_quality.estimate, snakemake)

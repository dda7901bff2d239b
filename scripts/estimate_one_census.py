from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import one_census

snakemake: Snakemake

run_stage(one_census.estimate, snakemake)

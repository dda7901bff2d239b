from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import household_maternal

snakemake: Snakemake

run_stage(household_maternal.estimate, snakemake)

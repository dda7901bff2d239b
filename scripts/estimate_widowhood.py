from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import widowhood

snakemake: Snakemake

run_stage(widowhood.estimate, snakemake)

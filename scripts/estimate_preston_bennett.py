from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import preston_bennett

snakemake: Snakemake

run_stage(preston_bennett.estimate, snakemake)

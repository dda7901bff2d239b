from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import small_area

snakemake: Snakemake

run_stage(small_area.estimate, snakemake)

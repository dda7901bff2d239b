from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import run_stage
from mortflow.stages import reverse_survival

snakemake: Snakemake

run_stage(reverse_survival.estimate, snakemake)

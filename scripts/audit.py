from snakemake.iocontainers import Snakemake

from mortflow.audit import job
from mortflow.pipeline.jobs import run_job

snakemake: Snakemake

run_job(job.run, snakemake)

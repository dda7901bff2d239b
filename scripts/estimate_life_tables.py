from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import job, life_tables

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(life_tables.estimate, dict(snakemake.input.items()), dict(snakemake.output.items()))

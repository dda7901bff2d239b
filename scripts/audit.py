from snakemake.iocontainers import Snakemake

from mortflow.audit import job
from mortflow.pipeline.logs import logged

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(dict(snakemake.input.items()), dict(snakemake.output.items()))

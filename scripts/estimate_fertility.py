from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import fertility, job

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(fertility.estimate, dict(snakemake.input.items()), dict(snakemake.output.items()))

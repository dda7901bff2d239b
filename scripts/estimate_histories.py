from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import histories, job

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(histories.estimate, dict(snakemake.input.items()), dict(snakemake.output.items()))

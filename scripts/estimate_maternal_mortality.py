from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import job, maternal_mortality

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(
        maternal_mortality.estimate, dict(snakemake.input.items()), dict(snakemake.output.items())
    )

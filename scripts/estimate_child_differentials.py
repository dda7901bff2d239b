from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import child_differentials, job

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(
        child_differentials.estimate, dict(snakemake.input.items()), dict(snakemake.output.items())
    )

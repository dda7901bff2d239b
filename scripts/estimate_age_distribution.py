from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import age_distribution, job

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(
        age_distribution.estimate, dict(snakemake.input.items()), dict(snakemake.output.items())
    )

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.stages import adult_mortality, job

snakemake: Snakemake

with logged(snakemake.log[0]):
    job.run(adult_mortality.estimate, dict(snakemake.input.items()), dict(snakemake.output.items()))

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.pipeline.publish import publish

snakemake: Snakemake

with logged(snakemake.log[0]):
    given = snakemake.input
    publish(given.staged, given.saved, given.provenance, snakemake.output.provenance)

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.ingest import ingest
from mortflow.pipeline.logs import logged

snakemake: Snakemake

with logged(snakemake.log[0]):
    ingest(snakemake.input.request, snakemake.output.manifest)

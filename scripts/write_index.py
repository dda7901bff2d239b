from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.report import index

snakemake: Snakemake

with logged(snakemake.log[0]):
    given = snakemake.input
    index.write(given.about, given.headlines, given.findings, snakemake.output.page)

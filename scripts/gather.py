from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import reporting
from mortflow.report.export import gather

snakemake: Snakemake

with reporting(snakemake) as given:
    gather(given, snakemake.output.tables)

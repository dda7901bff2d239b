from snakemake.iocontainers import Snakemake

from mortflow.export import gather
from mortflow.pipeline.logs import logged
from mortflow.pipeline.publish import stamped

snakemake: Snakemake

given = dict(snakemake.input.items())
with logged(snakemake.log[0]), stamped(given, snakemake.output.stamp):
    gather(given, snakemake.output.tables)

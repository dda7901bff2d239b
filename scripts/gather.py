from snakemake.iocontainers import Snakemake

from mortflow.export import gather
from mortflow.pipeline.logs import logged

snakemake: Snakemake

with logged(snakemake.log[0]):
    gather(dict(snakemake.input.items()), list(snakemake.output))

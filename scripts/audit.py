from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import compute
from mortflow.report.export import as_a_part

snakemake: Snakemake

compute("audit", snakemake, then=as_a_part)

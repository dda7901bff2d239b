from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import compute
from mortflow.report.export import with_regions

snakemake: Snakemake

compute("audit_areas", snakemake, then=with_regions)

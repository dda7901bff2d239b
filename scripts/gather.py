from snakemake.iocontainers import Snakemake

from mortflow.base.files import write_json
from mortflow.pipeline.jobs import presenting
from mortflow.report.export import gather

snakemake: Snakemake

with presenting("gather", snakemake) as parts:
    write_json(snakemake.output.checksums, gather(parts, snakemake.output.tables))

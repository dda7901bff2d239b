from snakemake.iocontainers import Snakemake

from mortflow.base.files import write_json
from mortflow.pipeline.jobs import presenting
from mortflow.report.export import gather, serious_counts

snakemake: Snakemake

with presenting("gather", snakemake) as parts:
    checksums, serious = gather(parts, snakemake.output.tables), serious_counts(parts)
    write_json(snakemake.output.gathered, {"checksums": checksums, "serious": serious})

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.pipeline.publish import stamped
from mortflow.report import contents, workbook

snakemake: Snakemake

given = dict(snakemake.input.items())
with logged(snakemake.log[0]), stamped(given, snakemake.output.stamp):
    workbook.write(contents.load(given), snakemake.output.workbook)

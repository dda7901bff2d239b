from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import reporting
from mortflow.report import contents, workbook

snakemake: Snakemake

with reporting(snakemake) as given:
    workbook.write(contents.load(given), snakemake.output.workbook)

from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.report import contents, workbook

snakemake: Snakemake

with logged(snakemake.log[0]):
    workbook.write(contents.load(dict(snakemake.input.items())), snakemake.output.workbook)

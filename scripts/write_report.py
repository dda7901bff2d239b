from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.report import contents, page

snakemake: Snakemake

with logged(snakemake.log[0]):
    study = contents.load(dict(snakemake.input.items()))
    page.write(study, snakemake.input.provenance, snakemake.output.page, snakemake.output.figures)

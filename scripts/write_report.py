from snakemake.iocontainers import Snakemake

from mortflow.pipeline.jobs import reporting
from mortflow.report import contents, page

snakemake: Snakemake

with reporting(snakemake) as given:
    study = contents.load(given)
    page.write(study, snakemake.input.provenance, snakemake.output.page, snakemake.output.figures)

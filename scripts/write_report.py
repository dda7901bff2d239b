from snakemake.iocontainers import Snakemake

from mortflow.pipeline.logs import logged
from mortflow.pipeline.publish import stamped
from mortflow.report import contents, page

snakemake: Snakemake

given = dict(snakemake.input.items())
with logged(snakemake.log[0]), stamped(given, snakemake.output.stamp):
    study = contents.load(given)
    page.write(study, snakemake.input.provenance, snakemake.output.page, snakemake.output.figures)

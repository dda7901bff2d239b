from snakemake.iocontainers import Snakemake

from mortflow.locale import speaking
from mortflow.pipeline.jobs import reporting
from mortflow.report import contents, page

snakemake: Snakemake

with reporting(snakemake) as given:
    study = contents.load(given)
    with speaking(study.about["language"]):
        page.write(study, given["provenance"], snakemake.output.page, snakemake.output.figures)

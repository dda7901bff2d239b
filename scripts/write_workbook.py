from snakemake.iocontainers import Snakemake

from mortflow.locale import speaking
from mortflow.pipeline.jobs import reporting
from mortflow.report import contents, workbook

snakemake: Snakemake

with reporting(snakemake) as given:
    study = contents.load(given)
    with speaking(study.about["language"]):
        workbook.write(study, snakemake.output.workbook)

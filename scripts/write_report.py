from snakemake.iocontainers import Snakemake

from mortflow.base.files import read_json
from mortflow.locale import speaking
from mortflow.pipeline.bundles import Bundle
from mortflow.pipeline.jobs import presenting
from mortflow.report import documents, drawing
from mortflow.report.contents import Contents

snakemake: Snakemake

with (
    presenting("write_report", snakemake) as parts,
    drawing.drawers(snakemake.resources.drawers) as drawers,
):
    shown = [Bundle(path) for path in snakemake.input.get("shown", ())]
    study = Contents(read_json(snakemake.input.about[0]), parts, shown)
    provenance = read_json(snakemake.input.provenance[0])
    with speaking(study.about["language"]):
        made = snakemake.output
        documents.write(study, provenance, made.page, made.chapter, made.figures, drawers)

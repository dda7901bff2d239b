"""Writes the report, the chapter and their figures, from one description of the content."""

from concurrent.futures import Executor
from typing import Any

from mortflow.base.files import replacing
from mortflow.report import fonts, html, page, word
from mortflow.report.chapter import outline
from mortflow.report.chapter.blocks import Exhibit
from mortflow.report.contents import Contents
from mortflow.report.figures import Figures
from mortflow.report.finding_groups import LEADING, Findings
from mortflow.report.worked_tables import Table

# Findings of one kind that the page lists; findings.csv has them all.
LISTED = 60


def write(
    study: Contents,
    provenance: dict[str, Any],
    report: str,
    chapter: str,
    figures_folder: str,
    drawers: Executor,
) -> None:
    study.only = None if study.is_small else study.leads
    findings, figures = (
        Findings(study, LISTED, len(study.regions) > 1),
        Figures(study.regions, drawers),
    )
    sections = outline.sections(study, findings.sections[LEADING])
    for block in (block for section in sections for block in section.blocks):
        if isinstance(block, Exhibit) and not isinstance(block.content, Table):
            figures.of(block.content, block.region)
    context = page.context(study, provenance, sections, findings, figures)
    word.write(study.about, provenance, sections, figures, chapter)
    with replacing(figures_folder) as folder:
        folder.mkdir()
        if advice := fonts.advice(figures.save(folder)):
            (folder / fonts.NOTE).write_text(advice + "\n", encoding="utf-8")
    html.write("report.html", context | {"fonts": advice}, report)

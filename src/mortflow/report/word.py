"""chapter.docx: the chapter's sections, with Word's own headings, captions and tables."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from docx.shared import Cm, Emu

from mortflow.locale import language, tr
from mortflow.report import word_styles, word_xml, zips
from mortflow.report.chapter.blocks import Block, Bullets, Exhibit, Heading, Paragraph, Section
from mortflow.report.chapter.outline import ANNEX, METHODS
from mortflow.report.figures import Figures
from mortflow.report.word_xml import field, parsed, run, styled
from mortflow.report.worked_tables import Table

# With their captions, one upright picture fits on a page, or two that are wider than high.
TALLEST_UPRIGHT, TALLEST_WIDE = Cm(20), Cm(10.5)


def write(
    about: Mapping[str, Any],
    provenance: Mapping[str, Any],
    sections: Sequence[Section],
    figures: Figures,
    path: str,
) -> None:
    writer = _Writer(figures)
    writer.paragraph("Title", run(about["title"]))
    if chosen := [*provenance["selection"]["regions"], *provenance["selection"]["rounds"]]:
        writer.text("Normal", tr("This is part of the study: {names}.", names=", ".join(chosen)))
    writer.text("Normal", about["notes"])
    writer.text("Note", about["source"] and tr("Data: {source}", source=about["source"]))
    for section in sections:
        new_page = "<w:pageBreakBefore/>" if section.anchor == ANNEX else ""
        writer.paragraph("Heading1", run(section.title), new_page)
        for block in section.blocks:
            writer.block(block)
        if section.anchor == METHODS:
            version = provenance["versions"]["mortflow"]
            writer.text(
                "Normal", tr("The estimates were made with mortflow {version}.", version=version)
            )

    document = writer.document
    document.sections[0].footer.paragraphs[0]._p.extend(parsed("r", field("PAGE", "1")))
    facts = document.core_properties
    facts.title, facts.language = zips.legal(about["title"])[:250], language()
    facts.author = facts.comments = facts.last_modified_by = ""
    facts.created = facts.modified = datetime(2000, 1, 1)
    document.save(archive := io.BytesIO())
    zips.save(archive, path)


class _Writer:
    def __init__(self, figures: Figures) -> None:
        self.document, self._figures = word_styles.new_document(), figures
        self._end, self._bookmarks = self.document.element.body.sectPr, 0

    def _add(self, tag: str, content: str) -> None:
        self._end.addprevious(parsed(tag, content))

    def paragraph(self, style: str, runs: str, options: str = "") -> None:
        self._add("p", styled(style, options) + runs)

    def text(self, style: str, text: str) -> None:
        if text:
            self.paragraph(style, run(text))

    def block(self, block: Block) -> None:
        if isinstance(block, Heading):
            self.text(f"Heading{block.level}", block.text)
        elif isinstance(block, Paragraph):
            cited = (field(f"REF {e.anchor} \\h", f"{e.label} {e.number}") for e in block.cites)
            ending = run(" (") + run(", ").join(cited) + run(").") if block.cites else ""
            self.paragraph("Normal", run(block.text) + ending)
        elif isinstance(block, Exhibit):
            self._exhibit(block)
        else:
            for item in block.items:
                self.text("ListBullet" if isinstance(block, Bullets) else "Bibliography", item)

    def _exhibit(self, exhibit: Exhibit) -> None:
        self._bookmarks += 1
        number = field(f"SEQ {exhibit.label} \\* ARABIC", str(exhibit.number))
        label = (
            f'<w:bookmarkStart w:id="{self._bookmarks}" w:name="{exhibit.anchor}"/>'
            f'{run(f"{exhibit.label} ")}{number}<w:bookmarkEnd w:id="{self._bookmarks}"/>'
        )
        self.paragraph("Caption", label + run(f". {exhibit.title}"))
        if isinstance(exhibit.content, Table):
            self._add("tbl", word_xml.table(exhibit.content, has_note=bool(exhibit.note)))
        else:
            self._picture(self._figures.of(exhibit.content, exhibit.region).files["png"], exhibit)
        if exhibit.note or exhibit.is_table:
            self.paragraph("Note" if exhibit.note else "TableText", run(exhibit.note))

    def _picture(self, png: bytes, exhibit: Exhibit) -> None:
        paragraph = self.document.add_paragraph(style="Picture")
        paragraph.paragraph_format.keep_with_next = bool(exhibit.note)
        shape = paragraph.add_run().add_picture(io.BytesIO(png))
        tallest = TALLEST_UPRIGHT if shape.height > shape.width else TALLEST_WIDE
        scale = min(1, word_styles.TEXT_WIDTH / shape.width, tallest / shape.height)
        shape.width, shape.height = Emu(int(scale * shape.width)), Emu(int(scale * shape.height))
        shape._inline.docPr.set("descr", zips.legal(exhibit.title))

"""chapter.docx: the chapter's sections, with Word's own headings, captions and tables."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm, Emu

from mortflow.locale import language, tr
from mortflow.report import word_styles, zips
from mortflow.report.chapter.blocks import Block, Bullets, Exhibit, Heading, Paragraph, Section
from mortflow.report.chapter.outline import ANNEX
from mortflow.report.figures import Figures
from mortflow.report.worked_tables import Cell, Table

# It leaves room on the page for a caption and a note.
TALLEST_PICTURE = Cm(20)
# A table with more rows than this may break across pages.
MOST_ROWS_KEPT_TOGETHER = 30
# A column is given the width of its longest text, up to so many letters.
WIDEST_COLUMN = 38


def write(
    about: Mapping[str, Any],
    provenance: Mapping[str, Any],
    sections: Sequence[Section],
    figures: Figures,
    path: str,
) -> None:
    writer = _Writer(figures)
    writer.paragraph("Title", _run(about["title"]))
    if chosen := [*provenance["selection"]["regions"], *provenance["selection"]["rounds"]]:
        writer.text("Normal", tr("This is part of the study: {names}.", names=", ".join(chosen)))
    writer.text("Normal", about["notes"])
    writer.text("Note", about["source"] and tr("Data: {source}", source=about["source"]))
    for section in sections:
        new_page = "<w:pageBreakBefore/>" if section.anchor == ANNEX else ""
        writer.paragraph("Heading1", _run(section.title), new_page)
        for block in section.blocks:
            writer.block(block)
        if section.anchor == "methods-used":
            version = provenance["versions"]["mortflow"]
            writer.text(
                "Normal", tr("The estimates were made with mortflow {version}.", version=version)
            )

    document = writer.document
    document.sections[0].footer.paragraphs[0]._p.extend(_parsed("r", _field("PAGE", "1")))
    facts = document.core_properties
    facts.title, facts.language = zips.legal(about["title"])[:250], language()
    facts.author = facts.comments = facts.last_modified_by = ""
    facts.created = facts.modified = datetime(2000, 1, 1)
    document.save(archive := io.BytesIO())
    zips.save(archive, path)


class _Writer:
    """Paragraphs and tables are given to python-docx as XML, which is many times quicker."""

    def __init__(self, figures: Figures) -> None:
        self.document, self._figures = word_styles.new_document(), figures
        self._end, self._bookmarks = self.document.element.body.sectPr, 0

    def _add(self, tag: str, content: str) -> None:
        self._end.addprevious(_parsed(tag, content))

    def paragraph(self, style: str, runs: str, options: str = "") -> None:
        self._add("p", _styled(style, options) + runs)

    def text(self, style: str, text: str) -> None:
        if text:
            self.paragraph(style, _run(text))

    def block(self, block: Block) -> None:
        if isinstance(block, Heading):
            self.text(f"Heading{block.level}", block.text)
        elif isinstance(block, Paragraph):
            cited = (_field(f"REF {e.anchor} \\h", f"{e.label} {e.number}") for e in block.cites)
            ending = _run(" (") + _run(", ").join(cited) + _run(").") if block.cites else ""
            self.paragraph("Normal", _run(block.text) + ending)
        elif isinstance(block, Exhibit):
            self._exhibit(block)
        else:
            for item in block.items:
                self.text("ListBullet" if isinstance(block, Bullets) else "Bibliography", item)

    def _exhibit(self, exhibit: Exhibit) -> None:
        self._bookmarks += 1
        number = _field(f"SEQ {exhibit.label} \\* ARABIC", str(exhibit.number))
        label = (
            f'<w:bookmarkStart w:id="{self._bookmarks}" w:name="{exhibit.anchor}"/>'
            f'{_run(f"{exhibit.label} ")}{number}<w:bookmarkEnd w:id="{self._bookmarks}"/>'
        )
        self.paragraph("Caption", label + _run(f". {exhibit.title}"))
        if isinstance(exhibit.content, Table):
            self._add("tbl", _table(exhibit.content, has_note=bool(exhibit.note)))
        else:
            self._picture(self._figures.of(exhibit.content, exhibit.region).files["png"], exhibit)
        if exhibit.note or exhibit.is_table:
            self.paragraph("Note" if exhibit.note else "TableText", _run(exhibit.note))

    def _picture(self, png: bytes, exhibit: Exhibit) -> None:
        paragraph = self.document.add_paragraph(style="Picture")
        paragraph.paragraph_format.keep_with_next = bool(exhibit.note)
        shape = paragraph.add_run().add_picture(io.BytesIO(png))
        scale = min(1, word_styles.TEXT_WIDTH / shape.width, TALLEST_PICTURE / shape.height)
        shape.width, shape.height = Emu(int(scale * shape.width)), Emu(int(scale * shape.height))
        shape._inline.docPr.set("descr", zips.legal(exhibit.title))


def _parsed(tag: str, content: str) -> Any:
    return parse_xml(f"<w:{tag} {nsdecls('w')}>{content}</w:{tag}>")


def _styled(style: str, options: str = "") -> str:
    return f'<w:pPr><w:pStyle w:val="{style}"/>{options}</w:pPr>'


def _run(text: str) -> str:
    return f'<w:r><w:t xml:space="preserve">{escape(zips.legal(text))}</w:t></w:r>'


def _field(instruction: str, shown: str) -> str:
    """Word works it out again when asked to update its fields."""
    return f'<w:fldSimple w:instr=" {instruction} ">{_run(shown)}</w:fldSimple>'


def _widths(table: Table) -> list[int]:
    """In twentieths of a point. Numbers never wrap, and words share the rest."""
    wanted = []
    for header, *cells in zip(table.headers, *table.rows, strict=True):
        longest = min(max(len(str(cell)) for cell in cells), WIDEST_COLUMN)
        wanted.append(2 + max(longest, *map(len, header.split()), 1))
    page, letter = Emu(word_styles.TEXT_WIDTH).twips, 92
    widths = [letter * letters for letters in wanted]
    words = [at for at, of_numbers in enumerate(table.columns_of_numbers()) if not of_numbers]
    spare = page - sum(widths)
    flexible = (
        words if spare < 0 and sum(widths[at] for at in words) > -2 * spare else range(len(widths))
    )
    total = sum(widths[at] for at in flexible)
    return [w + spare * w // total if at in flexible else w for at, w in enumerate(widths)]


def _table(table: Table, has_note: bool) -> str:
    widths = _widths(table)
    styles = ["TableNumber" if numbers else "TableText" for numbers in table.columns_of_numbers()]
    is_short, lines = len(table.rows) <= MOST_ROWS_KEPT_TOGETHER, []
    rows: list[Sequence[Cell]] = [table.headers, *table.rows]
    for number, row in enumerate(rows):
        is_kept = has_note if number == len(table.rows) else is_short or number < 2
        options = "<w:keepNext/>" if is_kept else ""
        cells = (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>'
            f"<w:p>{_styled(style, options)}{_run(str(cell))}</w:p></w:tc>"
            for cell, width, style in zip(row, widths, styles, strict=True)
        )
        repeated = "" if number else "<w:tblHeader/>"
        lines.append(f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>")
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        '<w:tblPr><w:tblStyle w:val="RuledTable"/><w:tblW w:w="5000" w:type="pct"/>'
        '<w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(lines)}"
    )

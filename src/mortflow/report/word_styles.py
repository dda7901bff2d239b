"""The chapter's page and styles. An office restyles it all by changing these styles in Word."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from mortflow.locale import language

PAGE_WIDTH, PAGE_HEIGHT, MARGIN = Cm(21), Cm(29.7), Cm(2.5)
TEXT_WIDTH = PAGE_WIDTH - 2 * MARGIN
INK, NAVY, GREY = RGBColor(0, 0, 0), RGBColor(0x1F, 0x3A, 0x5F), RGBColor(0x44, 0x44, 0x44)
# Every computer has it, or one with the same widths.
FONT = "Arial"
TABLE_POINTS = 9
# Each style's size, colour, and space before and after, in points.
_TEXT = {
    "Normal": (11, INK, 0, 8),
    "Title": (22, NAVY, 0, 10),
    "Heading 1": (16, NAVY, 22, 8),
    "Heading 2": (13, NAVY, 14, 5),
    "Heading 3": (11, NAVY, 10, 4),
    "Caption": (10, INK, 10, 4),
    "List Bullet": (11, INK, 0, 6),
    "Note": (9, GREY, 3, 12),
    "Picture": (11, INK, 0, 6),
    "Bibliography": (10, INK, 0, 5),
    "Table Text": (TABLE_POINTS, INK, 1, 1),
    "Table Number": (TABLE_POINTS, INK, 1, 1),
    "Table Heading": (TABLE_POINTS, INK, 1, 1),
}
RULE = 'w:val="single" w:sz="6" w:space="0" w:color="000000"'
_RULED_TABLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="RuledTable">
<w:name w:val="Ruled Table"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders><w:top {RULE}/><w:bottom {RULE}/>
</w:tblBorders><w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/>
</w:tblCellMar></w:tblPr>
</w:style>"""
# Word 2013 and later. Without it Word opens the file in its compatibility mode.
_WORD_VERSION = "15"


def new_document() -> Any:
    document: Any = docx.Document()
    page, styles = document.sections[0], document.styles
    page.page_width, page.page_height = PAGE_WIDTH, PAGE_HEIGHT
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = MARGIN
    for name, (size, colour, before, after) in _TEXT.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        # A theme's font would overrule this one.
        for themed in style.element.xpath(".//w:rFonts"):
            themed.getparent().remove(themed)
        style.font.size, style.font.color.rgb, style.font.name = Pt(size), colour, FONT
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        spacing.line_spacing = 1.25 if name in ("Normal", "List Bullet") else 1
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["Table Heading"].paragraph_format.keep_with_next = styles["Table Heading"].font.bold = (
        True
    )
    styles["Picture"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Footer"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    hanging = styles["Bibliography"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Cm(0.8), Cm(-0.8)
    for crowded in styles["List Bullet"].element.xpath(".//w:contextualSpacing"):
        crowded.getparent().remove(crowded)
    styles.element.append(parse_xml(_RULED_TABLE))
    for spoken in styles.element.xpath("./w:docDefaults//w:lang"):
        spoken.set(qn("w:val"), {"en": "en-GB"}.get(language(), language()))
    for mode in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), _WORD_VERSION)
    return document

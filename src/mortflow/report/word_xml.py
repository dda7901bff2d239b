"""Pieces of a Word document, as XML. Given whole to python-docx, they are many times quicker."""

from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu

from mortflow.locale import tr
from mortflow.report import word_styles, zips
from mortflow.report.worked_tables import Table

# A table with more rows than this may break across pages.
MOST_ROWS_KEPT_TOGETHER = 30
SMALLEST_POINTS = 6
# Widths are in twentieths of a point: a cell's margins, and letters of the tables' bold type.
MARGINS, USUAL_LETTER = 150, 110
LETTERS = {
    letter: width
    for letters, width in (
        (" .,ijlI", 50),
        ("-()ft", 60),
        ("0123456789", 100),
        ("ABCDGHKNOQRUw", 140),
        ("%MWm▲▼", 170),
    )
    for letter in letters
}
PAGE = Emu(word_styles.TEXT_WIDTH).twips
_KEPT, _INDENTED = "<w:keepNext/>", '<w:ind w:left="100"/>'


def parsed(tag: str, content: str) -> Any:
    return parse_xml(f"<w:{tag} {nsdecls('w')}>{content}</w:{tag}>")


def styled(style: str, options: str = "") -> str:
    return f'<w:pPr><w:pStyle w:val="{style}"/>{options}</w:pPr>'


def run(text: str, font: str = "") -> str:
    properties = f"<w:rPr>{font}</w:rPr>" if font else ""
    return f'<w:r>{properties}<w:t xml:space="preserve">{escape(zips.legal(text))}</w:t></w:r>'


def field(instruction: str, shown: str) -> str:
    """Word works it out again when asked to update its fields."""
    return f'<w:fldSimple w:instr=" {instruction} ">{run(shown)}</w:fldSimple>'


def table(shown: Table, has_note: bool) -> str:
    of_numbers, headers = shown.columns_of_numbers(), _headers(shown)
    widths, squeeze = _widths(shown, headers[-1], of_numbers)
    # A table that is too wide for the page gets smaller type. Sizes are in half points.
    size = max(int(2 * word_styles.TABLE_POINTS * squeeze), 2 * SMALLEST_POINTS)
    font = f'<w:sz w:val="{size}"/>' if squeeze < 1 else ""
    # Words are set a little apart from any numbers before them.
    placing = [
        '<w:jc w:val="right"/>' if is_number else _INDENTED if after_number else ""
        for is_number, after_number in zip(of_numbers, [False, *of_numbers], strict=False)
    ]
    lines = []
    if len(headers) == 2:
        spans = zip(headers[0], [*headers[0][1:], ""], strict=True)
        centred = '<w:jc w:val="center"/>'
        cells = [
            _cell(
                run(text, font),
                "TableHeading",
                centred,
                '<w:gridSpan w:val="2"/>' if after is None else "",
            )
            for text, after in spans
            if text is not None
        ]
        lines.append(_row(cells, is_header=True))
    ruled = f'<w:tcBorders><w:bottom {word_styles.RULE}/></w:tcBorders><w:vAlign w:val="bottom"/>'
    cells = [
        _cell(run(text or "", font), "TableHeading", options, ruled)
        for text, options in zip(headers[-1], placing, strict=True)
    ]
    lines.append(_row(cells, is_header=True))
    for number, row in enumerate(shown.rows, 1):
        is_kept = (
            has_note if number == len(shown.rows) else len(shown.rows) <= MOST_ROWS_KEPT_TOGETHER
        )
        kept = _KEPT if is_kept else ""
        cells, bold = [], "<w:b/>" if number - 1 in shown.totals else ""
        for cell, is_number, options in zip(row, of_numbers, placing, strict=True):
            style, options = ("TableNumber", kept) if is_number else ("TableText", kept + options)
            cells.append(_cell(run(str(cell), bold + font), style, options))
        lines.append(_row(cells, is_header=False))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tblPr><w:tblStyle w:val="RuledTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{"".join(lines)}'
    )


def _cell(runs: str, style: str, of_text: str, of_cell: str = "") -> str:
    paragraph = f"<w:p>{styled(style, of_text)}{runs}</w:p>"
    return f"<w:tc><w:tcPr>{of_cell}</w:tcPr>{paragraph}</w:tc>"


def _row(cells: list[str], is_header: bool) -> str:
    repeated = "<w:tblHeader/>" if is_header else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"


def _headers(shown: Table) -> list[Sequence[str | None]]:
    """Several figures with intervals get two rows, with each one's name over its two columns."""
    interval = tr("95% interval")
    if shown.headers.count(interval) < 2:
        return [shown.headers]
    upper, lower = list[str | None](), []
    for text, after in zip(shown.headers, [*shown.headers[1:], ""], strict=True):
        upper.append(text if after == interval else None if text == interval else "")
        lower.append(tr("Value") if after == interval else text)
    return [upper, lower]


def _width(text: str) -> int:
    return MARGINS + sum(LETTERS.get(letter, USUAL_LETTER) for letter in text)


def _widths(
    shown: Table, headers: Sequence[str | None], of_numbers: list[bool]
) -> tuple[list[int], float]:
    """Numbers never wrap, and no word is broken. Columns of words then take what they can use.

    Also returns how far the letters must shrink for that, or 1.
    """
    least, wanted = [], []
    for header, is_number, *cells in zip(headers, of_numbers, *shown.rows, strict=True):
        texts = [str(cell) for cell in cells]
        pieces = texts if is_number else [word for text in texts for word in text.split()]
        least.append(max(map(_width, [*pieces, *(header or "").split(), ""])))
        wanted.append(max(least[-1], *map(_width, texts)))
    if sum(least) < PAGE < sum(wanted):
        share = (PAGE - sum(least)) / (sum(wanted) - sum(least))
        return [int(low + share * (high - low)) for low, high in zip(least, wanted, strict=True)], 1
    widths, margins = least if sum(least) >= PAGE else wanted, MARGINS * len(least)
    squeeze = min((PAGE - margins) / max(sum(least) - margins, 1), 1)
    widths = [MARGINS + int((width - MARGINS) * squeeze) for width in widths]
    return [width * PAGE // sum(widths) for width in widths], squeeze

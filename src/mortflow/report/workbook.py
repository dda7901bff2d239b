"""tables.xlsx: the figures to publish, and then the worked tables, ruled for printing."""

import tempfile
import textwrap
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cache, partial
from typing import Any

import pandas as pd
import xlsxwriter

from mortflow.audit import names
from mortflow.engine.declarations import METHODS
from mortflow.engine.findings import RANK
from mortflow.locale import tr
from mortflow.report import (
    best_estimate,
    best_life_table,
    long_sheets,
    summaries,
    to_publish,
    wording,
    zips,
)
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Findings
from mortflow.report.long_sheets import LINE, WIDEST_COLUMN, LongSheet, row_height
from mortflow.report.worked_tables import Figure, Table, WorkedTables

# A larger study's workbook has its figures to publish and its findings only.
MOST_ESTIMATES = 100_000
FINDINGS_OF_A_KIND = 500
A4 = 9
# The letters of room that are added to each column.
PADDING = 3
# Of a sheet's first table, from 1: its title, with its header and its figures below.
FIRST_ROW = 4


def write(study: Contents, path: str) -> None:
    in_full = "families" in study.about and study.count("estimates") <= MOST_ESTIMATES
    # The largest first, while least else is held.
    life_tables = to_publish.life_tables(study)
    whole = [to_publish.headlines(study), life_tables]
    if not in_full:
        whole.append(to_publish.every_headline(study))
    with tempfile.TemporaryFile() as archive:
        with xlsxwriter.Workbook(archive, {"constant_memory": True}) as book:
            # With a fixed date, the same results give the same bytes.
            facts = {"title": study.about["title"][:250], "created": datetime(2000, 1, 1)}
            book.set_properties(facts)
            writer = _Writer(book)
            for sheet in whole:
                writer.long_sheet(sheet)
            _working(study, writer, in_full)
        zips.save(archive, path, writer.fillings)


def _working(study: Contents, writer: "_Writer", in_full: bool) -> None:
    title = study.about["title"]
    if in_full:
        by_year = [summaries.by_year(study, projected) for projected in (False, True)]
        writer.sheet(tr("Best estimate"), title, "", by_year)
        writer.sheet(tr("Headlines"), title, "", [summaries.headlines(study)], always=True)
        read = _of_regions(study.top_down, partial(best_life_table.tables, study))
        writer.sheet(tr("Indicators"), title, wording.modelled_note(), read)
    writer.long_sheet(_findings(study))
    writer.sheet(tr("Published"), tr("Published figures"), "", [summaries.published(study)])
    for method, about in METHODS.items() if in_full else ():
        regions = study.regions_with(method)
        if not regions or method in ("uncorrected_estimate", "area_estimate"):
            continue
        make: Callable[[str], Iterable[Table]] = WorkedTables(study, method).tables
        name = tr(method.replace("_", " ").capitalize())
        if method == "best_estimate":
            make, name = partial(best_estimate.tables, study), tr("Behind the best estimate")
        source = tr("Method: {source}", source=tr(about["source"]))
        writer.sheet(name, tr(about["title"]), source, _of_regions(regions, make))


def _of_regions(regions: Iterable[str], make: Callable[[str], Iterable[Table]]) -> list[Table]:
    return [
        Table(f"{names.region(region)}: {table.title}", table.headers, table.rows)
        for region in regions
        for table in make(region)
    ]


def _findings(study: Contents) -> LongSheet:
    sections = Findings(study, FINDINGS_OF_A_KIND, name_regions=True).sections.values()
    groups = sorted(
        (group for section in sections for group in section),
        key=lambda group: (not any(group.touches), RANK[group.code]),
    )
    rows = [[tr(g.kind.severity), g.code, *example] for g in groups for example in g.examples]
    headers = [tr("Severity"), tr("Code"), tr("Where"), tr("Message"), tr("Figures touched")]
    name, note = tr("Findings"), tr("findings.csv has them all.")
    table = pd.DataFrame(rows, columns=headers, dtype=object)
    return LongSheet(name, name, note, table, {}, tr("The most serious first"))


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self.book = book
        # For each long sheet's file in the archive, what puts its rows in.
        self.fillings: dict[str, Callable[[bytes], Iterable[bytes]]] = {}
        self.style = cache(
            lambda **options: book.add_format(
                {"font_name": "Times New Roman", "font_size": 11, "valign": "top"} | options
            )
        )
        self.text_style, self.number_style = cache(self._text_style), cache(self._number_style)

    def long_sheet(self, whole: LongSheet) -> None:
        """Only its pattern is written now."""
        for part in long_sheets.within_limits(whole):
            self.sheet(part.name, part.title, part.note, [part.pattern()])
            sheets, header = self.book.worksheets(), FIRST_ROW
            sheets[-1].autofilter(header, 0, header + len(part.rows), len(part.rows.columns) - 1)
            sheets[-1].repeat_rows(header)
            file = f"xl/worksheets/sheet{len(sheets)}.xml"
            self.fillings[file] = partial(part.filled, first_row=FIRST_ROW + 2)

    def sheet(
        self, name: str, title: str, note: str, tables: Iterable[Table], always: bool = False
    ) -> None:
        tables = [table for table in tables if table.rows]
        if not tables and not always:
            return
        sheet, widths, row = self.book.add_worksheet(name[:31]), dict[int, int](), FIRST_ROW - 1
        sheet.hide_gridlines(2)
        # One table's header would mislead over another, so with several only the title stays.
        alike = len({tuple(table.headers) for table in tables}) == 1
        sheet.freeze_panes(row + 2 if alike else 2, 1)
        sheet.set_paper(A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        # Text always goes through write_string, so that it never becomes a formula or a link.
        sheet.write_string(0, 0, title, self.style(bold=True, font_size=14))
        sheet.write_string(1, 0, note, self.style(italic=True))
        for table in tables:
            sheet.write_string(row, 0, table.title, self.style(bold=True))
            for column, header in enumerate(table.headers):
                align = "right" if isinstance(table.rows[0][column], Figure) else "left"
                sheet.write_string(
                    row + 1,
                    column,
                    header,
                    self.style(
                        bold=True,
                        top=1,
                        bottom=1,
                        text_wrap=True,
                        align=align,
                        valign="bottom",
                        indent=int(column > 0 and align == "left"),
                    ),
                )
                longest = max(len(str(cells[column])) for cells in table.rows[:100])
                widths[column] = max(widths.get(column, 9), longest, *map(len, header.split()))
            # Not every program makes a row high enough for its wrapped headers.
            wrapped = (
                textwrap.wrap(text, widths[at] + PADDING) for at, text in enumerate(table.headers)
            )
            if (lines := max(map(len, wrapped))) > 1:
                sheet.set_row(row + 1, LINE * lines)
            for number, cells in enumerate(table.rows, row + 2):
                self._row(sheet, number, cells, last=cells is table.rows[-1])
            row += len(table.rows) + 4
        for column, width in widths.items():
            sheet.set_column(column, column, min(width, WIDEST_COLUMN) + PADDING)

    def _row(self, sheet: Any, row: int, cells: list[Any], last: bool) -> None:
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        if longest > WIDEST_COLUMN:
            sheet.set_row(row, row_height(longest))
        for column, cell in enumerate(cells):
            if not isinstance(cell, Figure):
                style = self.text_style(column > 0, last, len(cell) > WIDEST_COLUMN)
                sheet.write_string(row, column, cell, style)
            elif cell.value is not None:
                style = self.number_style(cell.decimals, cell.separators, last)
                sheet.write_number(row, column, cell.value, style)
            elif last:
                sheet.write_blank(row, column, None, self.style(bottom=1))

    def _text_style(self, indented: bool, last: bool, wrapped: bool) -> Any:
        placing = {"align": "left", "indent": int(indented), "text_wrap": wrapped}
        return self.style(bottom=int(last), num_format="@", **placing)

    def _number_style(self, decimals: int, separators: bool, last: bool) -> Any:
        pattern = ("#,##0" if separators else "0") + ("." + "0" * decimals if decimals else "")
        return self.style(bottom=int(last), num_format=pattern)

"""tables.xlsx: the worked tables, ruled as a thesis prints them."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cache, partial
from typing import Any

import xlsxwriter

from mortflow.base.files import replacing
from mortflow.engine.declarations import METHODS
from mortflow.locale import tr
from mortflow.report import best_estimate, best_life_table, summaries
from mortflow.report.contents import Contents
from mortflow.report.finding_groups import Findings
from mortflow.report.worked_tables import Figure, Table, WorkedTables

# A larger study's workbook has its headlines and findings only.
MOST_ESTIMATES = 100_000
FINDINGS_OF_A_KIND = 500
A4 = 9


def write(study: Contents, path: str) -> None:
    in_full = "families" in study.about and study.count("estimates") <= MOST_ESTIMATES
    with (
        replacing(path) as unfinished,
        xlsxwriter.Workbook(unfinished, {"constant_memory": True}) as book,
    ):
        # With a fixed date, the same results give the same bytes.
        book.set_properties({"title": study.about["title"][:250], "created": datetime(2000, 1, 1)})
        writer = _Writer(book)
        note = (
            ""
            if in_full
            else tr(
                "The study is too large for its worked tables: run it with --region NAME for them."
            )
        )
        if in_full:
            by_year = [summaries.by_year(study, projected) for projected in (False, True)]
            writer.sheet(tr("Best estimate"), study.about["title"], "", by_year)
        headlines = summaries.headlines(study) if in_full else summaries.regions(study)
        writer.sheet(tr("Headlines"), study.about["title"], note, [headlines], always=True)
        if in_full:
            read = [
                Table(f"{region}: {table.title}", table.headers, table.rows)
                for region in study.regions
                for table in best_life_table.tables(study, region)
            ]
            writer.sheet(tr("Indicators"), study.about["title"], "", read)
        writer.sheet(
            tr("Findings"), tr("Findings"), tr("findings.csv has them all."), [_findings(study)]
        )
        writer.sheet(tr("Published"), tr("Published figures"), "", [summaries.published(study)])
        for method, about in METHODS.items() if in_full else ():
            regions = study.regions_with(method)
            if not regions or method in ("uncorrected_estimate", "area_estimate"):
                continue
            make: Callable[[str], Iterable[Table]] = WorkedTables(study, method).tables
            name = tr(method.replace("_", " ").capitalize())
            if method == "best_estimate":
                make, name = partial(best_estimate.tables, study), tr("Behind the best estimate")
            tables = [Table(f"{r}: {t.title}", t.headers, t.rows) for r in regions for t in make(r)]
            source = tr("Method: {source}", source=tr(about["source"]))
            writer.sheet(name, tr(about["title"]), source, tables)


def _findings(study: Contents) -> Table:
    groups = Findings(study, FINDINGS_OF_A_KIND, name_regions=True).groups
    rows: list[Any] = [
        [tr(g.kind.severity), g.code, *example] for g in groups for example in g.examples
    ]
    return Table(
        tr("The most serious first"), [tr("Severity"), tr("Code"), tr("Where"), tr("Message")], rows
    )


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self.book = book
        self.style = cache(
            lambda **options: book.add_format(
                {"font_name": "Times New Roman", "font_size": 11} | options
            )
        )
        self.text_style, self.number_style = cache(self._text_style), cache(self._number_style)

    def sheet(
        self, name: str, title: str, note: str, tables: Iterable[Table], always: bool = False
    ) -> None:
        tables = [table for table in tables if table.rows]
        if not tables and not always:
            return
        sheet, widths, row = self.book.add_worksheet(name[:31]), dict[int, int](), 3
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
                        indent=int(column > 0 and align == "left"),
                    ),
                )
                longest = max(len(str(cells[column])) for cells in table.rows[:100])
                widths[column] = max(widths.get(column, 9), longest, *map(len, header.split()))
            for number, cells in enumerate(table.rows, row + 2):
                self._row(sheet, number, cells, last=cells is table.rows[-1])
            row += len(table.rows) + 4
        for column, width in widths.items():
            sheet.set_column(column, column, min(width + 3, 120))

    def _row(self, sheet: Any, row: int, cells: list[Any], last: bool) -> None:
        for column, cell in enumerate(cells):
            if not isinstance(cell, Figure):
                sheet.write_string(row, column, cell, self.text_style(column > 0, last))
            elif cell.value is not None:
                style = self.number_style(cell.decimals, cell.separators, last)
                sheet.write_number(row, column, cell.value, style)
            elif last:
                sheet.write_blank(row, column, None, self.style(bottom=1))

    def _text_style(self, indented: bool, last: bool) -> Any:
        return self.style(bottom=int(last), num_format="@", indent=int(indented))

    def _number_style(self, decimals: int, separators: bool, last: bool) -> Any:
        pattern = ("#,##0" if separators else "0") + ("." + "0" * decimals) * bool(decimals)
        return self.style(bottom=int(last), num_format=pattern)

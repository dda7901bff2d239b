"""A grid's parts: its header, its rows of figures, and the captions around them."""

import numpy as np

from mortflow.base.text import mentions
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.log import Places
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import headers, places
from mortflow.inputs.tables.layout.body import Body, Label
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import vocabulary
from mortflow.inputs.words.captions import Caption
from mortflow.locale import N_, tr


class Outline:
    def __init__(self, cells: Cells, source: Source) -> None:
        self.cells, self.source, head = cells, source, cells.head()
        kind, spec = source.kind, source.spec
        header = headers.find(head, kind, spec)
        if not kind.is_figures:
            if "region" not in spec.columns and not spec.region:
                header = places.with_other_places(header, cells)
            header = places.with_levels(header, cells, spec.columns.get("region"))
        self.header = headers.settle(header, kind, spec, source.name)
        self.body = Body(self.cells, self.header, kind)
        if not len(self.body.rows):
            cure = tr("Fill it in, or take it out of the study.")
            raise refuse(self.source.name, tr("it has a header but no figures"), cure)
        # A study that names its column of regions gets just those, and no areas above them.
        places.name_regions(self.body, Places() if "region" in spec.columns else source.log.places)
        self._describe()
        self._describe_hidden()
        self._describe_assumptions()
        # What is said of the whole table, from the nearest to the furthest.
        lines = (" ".join(filter(None, row)) for row in reversed(head[: self.header.first_row]))
        self.captions = [
            *(Caption(N_("the subheading"), self.body.line(at)) for at in self.body.subheadings),
            *self._unused_columns(),
            *(Caption(N_("the title"), line) for line in (*lines, *cells.titles) if line.strip()),
            Caption(N_("the sheet's name"), self.cells.sheet),
            Caption(N_("the file's name"), spec.path.name),
        ]

    def heading(self, column: int) -> Caption:
        """All that stands over one column."""
        below = (self.body.cell(at, column) for at in self.body.subheadings)
        return Caption(N_("the header"), " ".join([self.header.texts[column], *below]).strip())

    def _unused_columns(self) -> list[Caption]:
        """A column that says the same on every row is a caption. Places may not be mixed."""
        found, rows = [], self.body.rows
        of_places = vocabulary.HEADERS["region"] | vocabulary.RESIDENCE_HEADERS
        regions = self.body.labels.get("region")
        for at, text in enumerate(self.header.texts):
            is_place = mentions(text, of_places) and not self.source.kind.is_figures
            if at in self.header.meanings:
                continue
            ends = self.body.cell(rows[0], at), self.body.cell(rows[-1], at)
            if not is_place and (not ends[0] or ends[1] not in (ends[0], "")):
                continue
            label = Label.of(self.body.columns[at])
            codes = label.codes[rows].astype(np.int64)
            used = [label.texts[code] for code in np.unique(codes) if code]
            if len(used) == 1:
                found.append(Caption(N_("the column {text}, with", text=quoted(text)), used[0]))
            elif (
                is_place
                and "region" not in self.source.spec.columns
                and not self.source.spec.region
            ):
                region = (regions.codes[rows] if regions else 0 * codes)[codes > 0]
                pairs = np.unique(codes[codes > 0] * len(self.cells) + region)
                if len(pairs) > len(np.unique(region)) and any(map(_has_letters, used)):
                    what = tr(
                        "the column {text} names several places ({used}), which would be "
                        "mixed in one region",
                        text=quoted(text),
                        used=listed(map(quoted, used), 3),
                    )
                    cure = tr(
                        "Give this table `columns: {{region: {text}}}`, or keep one with "
                        "`where: {{{text}: {used}}}`.",
                        text=quoted(text),
                        used=quoted(used[0]),
                    )
                    raise refuse(self.source.name, what, cure)
        return found

    def _describe_hidden(self) -> None:
        sheet, hidden = self.cells.sheet, self.cells.hidden_sheets
        if sheet in hidden:
            self.source.doubt(
                N_("this sheet is hidden in the workbook; check that it is the one meant")
            )
        elif hidden:
            self.source.doubt(
                N_(
                    "hidden sheets were not read ({hidden}); `sheet:` names one",
                    hidden=listed(hidden),
                )
            )
        read = self.body.row_numbers[self.body.rows]
        rows = np.unique(read[np.isin(read - 1, self.cells.hidden_rows)])
        if len(rows):
            self.source.doubt(
                N_(
                    "the hidden rows {rows} were read with the others; delete them if they are "
                    "not meant",
                    rows=listed(rows.astype(int)),
                )
            )
        if columns := sorted(self.header.meanings.keys() & set(self.cells.hidden_columns)):
            names = listed(quoted(self.header.texts[at]) for at in columns)
            self.source.doubt(
                N_(
                    "the hidden columns {names} were read; delete them if they are not meant",
                    names=names,
                )
            )

    def _describe(self) -> None:
        header, count = self.header, len(self.body.rows)
        where = tr(
            "{how}, header on row {row_numbers}",
            how=self.cells.how,
            row_numbers=self.cells.row_numbers[header.last_row],
        )
        self.source.say(
            tr(
                "{count:,} rows of {name} from {where}",
                count=count,
                name=self.source.kind.name,
                where=where,
            )
        )
        for at, (name, whose) in header.meanings.items():
            if header.texts[at] != name:
                self.source.say(
                    tr(
                        "{texts} is {name}{text}",
                        texts=quoted(header.texts[at]),
                        name=name,
                        text=f" ({whose})" if whose else "",
                    )
                )
        for remark in self.body.remarks:
            self.source.say(remark)

    def _describe_assumptions(self) -> None:
        header = self.header
        if header.guessed_age is not None:
            message = N_(
                "column {number} is taken as the ages, going by its cells; `columns:` names "
                "another",
                number=header.guessed_age + 1,
            )
            self.source.inferred(message)
        if unused := listed(map(quoted, header.unused)):
            self.source.inferred(
                N_("the columns {unused} are not used; `columns:` can name them", unused=unused)
            )
        if encoding := self.cells.guessed_encoding:
            labels = (text for label in self.body.labels.values() for text in label.texts)
            self.source.log.code_page(self.source.name, self.source.kind.method, encoding, labels)


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))

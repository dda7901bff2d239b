"""One table file, opened: its header, its body, its decimal mark, and how it was understood."""

import numpy as np

from mortflow.errors import InputError, Problem, listed, quoted, refuse
from mortflow.readers import cells, headers, numbers, vocabulary
from mortflow.readers.body import Body, Label
from mortflow.readers.captions import Caption
from mortflow.readers.kinds import NOT_COUNTS, Kind
from mortflow.readers.log import Log
from mortflow.readers.specs import TableSpec
from mortflow.text import mentions


class TableFile:
    def __init__(self, name: str, kind: Kind, spec: TableSpec, log: Log) -> None:
        self.kind_name, self.kind, self.spec, self.log = name, kind, spec, log
        self.cells = cells.read(spec, lambda rows: headers.find(rows, kind, spec).score(kind), name)
        self.name, head = self.cells.name, self.cells.head()
        self.header = headers.settle(headers.find(head, kind, spec), kind, spec, self.name)
        self.body = Body(self.cells, self.header, kind)
        if not len(self.body.rows):
            cure = "Fill it in, or take it out of the study."
            raise refuse(self.name, "it has a header but no figures", cure)
        self._describe()
        self._describe_hidden()
        self._describe_assumptions()
        self.decimal = spec.decimal or self._decimal_mark()
        # What is said of the whole table, from the nearest to the furthest.
        lines = (" ".join(filter(None, row)) for row in reversed(head[: self.header.first_row]))
        self.captions = [
            *(Caption("the subheading", self.body.line(at)) for at in self.body.subheadings),
            *self._unused_columns(),
            *(Caption("the title", line) for line in lines if line.strip()),
            Caption("the sheet's name", self.cells.sheet),
            Caption("the file's name", spec.path.name),
        ]

    def say(self, how: str) -> None:
        self.log.read(self.name, how)

    def inferred(self, message: str) -> None:
        self.log.inferred(self.name, self.kind.method, message)

    def doubt(self, message: str) -> None:
        self.log.doubt(self.name, self.kind.method, message)

    def heading(self, column: int) -> Caption:
        """All that stands over one column."""
        below = (self.body.cell(at, column) for at in self.body.subheadings)
        return Caption("the header", " ".join([self.header.texts[column], *below]).strip())

    def _unused_columns(self) -> list[Caption]:
        """A column that says the same on every row is a caption. Places may not be mixed."""
        found, rows = [], self.body.rows
        places = vocabulary.HEADERS["region"] | vocabulary.RESIDENCE_HEADERS
        regions = self.body.labels.get("region")
        for at, text in enumerate(self.header.texts):
            is_place = mentions(text, places) and not self.kind.is_figures
            if at in self.header.meanings:
                continue
            ends = self.body.cell(rows[0], at), self.body.cell(rows[-1], at)
            if not is_place and (not ends[0] or ends[1] not in (ends[0], "")):
                continue
            label = Label.of(self.body.columns[at])
            codes = label.codes[rows].astype(np.int64)
            used = [label.texts[code] for code in np.unique(codes) if code]
            if len(used) == 1:
                found.append(Caption(f"the column {quoted(text)}, with", used[0]))
            elif is_place and "region" not in self.spec.columns and not self.spec.region:
                region = (regions.codes[rows] if regions else 0 * codes)[codes > 0]
                pairs = np.unique(codes[codes > 0] * len(self.cells) + region)
                if len(pairs) > len(np.unique(region)) and any(map(_has_letters, used)):
                    what = (
                        f"the column {quoted(text)} names several places "
                        f"({listed(map(quoted, used), 3)}), which would be mixed in one region"
                    )
                    cure = f"Give this table `columns: {{region: {quoted(text)}}}`."
                    raise refuse(self.name, what, cure)
        return found

    def _describe_hidden(self) -> None:
        sheet, hidden = self.cells.sheet, self.cells.hidden_sheets
        if sheet in hidden:
            self.doubt("this sheet is hidden in the workbook; check that it is the one meant")
        elif hidden:
            self.doubt(f"hidden sheets were not read ({listed(hidden)}); `sheet:` names one")
        rows = np.intersect1d(
            np.add(self.cells.hidden_rows, 1), self.body.rows + self.body.first_row
        )
        if len(rows):
            self.doubt(
                f"the hidden rows {listed(rows.astype(int))} were read with the others; delete "
                "them if they are not meant"
            )
        if columns := sorted(self.header.meanings.keys() & set(self.cells.hidden_columns)):
            names = listed(quoted(self.header.texts[at]) for at in columns)
            self.doubt(f"the hidden columns {names} were read; delete them if they are not meant")

    def _describe(self) -> None:
        header, count = self.header, len(self.body.rows)
        source = f"{self.cells.how}, header on row {header.last_row + 1}"
        self.say(f"{count:,} rows of {self.kind_name} from {source}")
        for at, (name, whose) in header.meanings.items():
            if header.texts[at] != name:
                self.say(f"{quoted(header.texts[at])} is {name}{f' ({whose})' if whose else ''}")
        for remark in self.body.remarks:
            self.say(remark)

    def _describe_assumptions(self) -> None:
        header = self.header
        if unused := listed(map(quoted, header.unused)):
            self.inferred(f"the columns {unused} are not used; `columns:` can name them")
        if encoding := self.cells.guessed_encoding:
            labels = (text for label in self.body.labels.values() for text in label.texts)
            self.log.code_page(self.name, self.kind.method, encoding, labels)

    def _decimal_mark(self) -> str:
        scanned, separator = self.body.numbers, self.cells.separator
        doubtful = [(at, int(n.ambiguous()[0])) for at, n in scanned.items() if len(n.ambiguous())]
        mark, inferred = numbers.decimal_mark(list(scanned.values()), separator)
        if doubtful and (inferred or mark is None):
            column, row = doubtful[0]
            text = self.body.cell(row, column).strip()
            if all(self.header.meanings[at][0] in NOT_COUNTS for at, _ in doubtful):
                # Rates and proportions do not run into thousands.
                mark = "," if "," in text and separator != "," else "."
            elif mark is None:
                what = f"{quoted(text)} could have decimals or thousands, and nothing settles it"
                cure = 'Give this table `decimal: "."` or `decimal: ","` in the study file.'
                place = (row + self.body.first_row, self.header.texts[column])
                raise InputError([Problem(self.name, what, cure, *place)])
            value = scanned[column].read(mark)[0][row]
            self.inferred(f"{quoted(text)} is read as {value:.10g}; `decimal:` sets another")
        if mark == ",":
            self.say("the decimal mark is a comma")
        return mark or "."


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))

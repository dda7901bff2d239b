"""One table file, opened: its header, its body, its decimal mark, and how it was understood."""

from mortflow.errors import InputError, Problem, listed, quoted, refuse
from mortflow.readers import cells, headers, numbers, sexes
from mortflow.readers.body import Body
from mortflow.readers.kinds import NOT_COUNTS, Kind
from mortflow.readers.log import Log
from mortflow.readers.specs import TableSpec
from mortflow.text import words


class TableFile:
    def __init__(self, name: str, kind: Kind, spec: TableSpec, log: Log) -> None:
        self.kind_name, self.kind, self.spec, self.log = name, kind, spec, log
        self.cells = cells.read(spec, lambda rows: headers.find(rows, kind, spec).score(kind), name)
        self.name, head = self.cells.name, self.cells.head()
        self.header = headers.settle(headers.find(head, kind, spec), kind, spec, self.name)
        self.title = " ".join(cell for row in head[: self.header.first_row] for cell in row)
        self.body = Body(self.cells, self.header, kind)
        if not len(self.body.rows):
            cure = "Fill it in, or take it out of the study."
            raise refuse(self.name, "it has a header but no figures", cure)
        self._describe()
        self._describe_assumptions()
        self.decimal = spec.decimal or self._decimal_mark()

    def say(self, how: str) -> None:
        self.log.read(self.name, how)

    def inferred(self, message: str) -> None:
        self.log.inferred(self.name, self.kind.method, message)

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
        header, column = self.header, self.kind.sex_column
        wide = any(whose for _, whose in header.meanings.values())
        if column and not (wide or self.spec.sex or column in self.body.labels):
            named = [word for word in words(self.title).split() if sexes.is_sex_word(word)]
            how = f"there is no {column} column, so the rows are for both sexes"
            if named and len(self.kind.numbers) == 1:
                self.inferred(f"{how}, though the title says {named[0]}; `sex:` sets another")
            else:
                self.say(how)
        if unused := listed(map(quoted, header.unused)):
            self.inferred(f"the columns {unused} are not used; `columns:` can name them")
        if encoding := self.cells.guessed_encoding:
            labels = (text for label in self.body.labels.values() for text in label.texts)
            accented = [quoted(text) for text in (*header.texts, *labels) if not text.isascii()]
            giving = f", giving {listed(accented[:3])}" if accented else ""
            self.inferred(f"read as {encoding}{giving}; `encoding:` sets another")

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

"""A table whose `cells:` say where its figures and labels are. No layout is guessed."""

from collections.abc import Iterator, Mapping
from itertools import count, cycle, islice, takewhile
from typing import Any

from mortflow.base.text import suggestion
from mortflow.errors import InputError, listed, quoted, refuse
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout import headers, labelled_cells
from mortflow.inputs.tables.layout.labelled_cells import MEASURE, WITHIN, Block, is_number, text_of
from mortflow.inputs.tables.layout.ranges import Range
from mortflow.inputs.tables.source import Source
from mortflow.locale import N_, tr

# The keys of an entry that are not labels.
OF_THE_RANGE = ("range", "every", "sideways", "times", "blank")
Entry = Mapping[str, Any]


def as_table(cells: Cells, source: Source) -> Cells:
    if source.spec.where or source.spec.across:
        what = tr("`cells:` cannot be given with `where:` or `across:`")
        raise refuse(source.name, what, tr("Point at just the figures that you want."))
    sheet = _Sheet(labelled_cells.grid_of(cells), source)
    shared = {key: value for key, value in source.spec.cells.items() if key != "figures"}
    blocks = [b for entry in source.spec.cells["figures"] for b in sheet.blocks(entry, shared)]
    figures = [cell for block in blocks for cell in block.cells()]
    source.say(N_("`cells:` points at {count:,} figures", count=len(figures)))
    labelled_cells.list_unused(sheet.grid, [*figures, *sheet.labels_read], source)
    return labelled_cells.as_table(cells, sheet.grid, blocks, [], source)


class _Sheet:
    def __init__(self, grid: list[list[str]], source: Source) -> None:
        self.grid, self.source, self.width = grid, source, len(grid[0]) if grid else 0
        self.labels_read: set[tuple[int, int]] = set()

    def _refuse(self, what: str, cure: str) -> InputError:
        return refuse(self.source.name, what, cure)

    def text(self, row: int, column: int) -> str:
        is_inside = row < len(self.grid) and column < self.width
        return text_of(self.grid[row][column]) if is_inside else ""

    def has_numbers(self, cells: Range) -> bool:
        rows = self.grid[cells.rows.start : cells.rows.stop]
        return any(
            any(map(is_number, row[cells.columns.start : cells.columns.stop])) for row in rows
        )

    def blocks(self, entry: Entry, shared: Entry) -> Iterator[Block]:
        """The entry's own labels move with its range. Those for all the entries stay."""
        self._check_keys({**shared, **entry})
        if not (first := Range.parse(str(entry["range"]).upper())):
            what = tr("{text} is not a range of cells", text=quoted(entry["range"]))
            raise self._refuse(what, tr("Write it as B5:D21."))
        if not self.has_numbers(first):
            what = tr("`cells:` points at {range}, where there is no number", range=first)
            raise self._refuse(what, tr("Check the range, and the `sheet:`."))
        for down, right in islice(self._repeats(first, entry), entry.get("times")):
            figures = first.moved(down, right)
            block = Block(
                [row for row in figures.rows if row < len(self.grid)],
                [column for column in figures.columns if column < self.width],
                blank=str(entry.get("blank", shared.get("blank", ""))),
            )
            block.by_column[MEASURE] = [self.source.kind.numbers[0]] * len(block.columns)
            for name, given in {**shared, **entry}.items():
                if name not in OF_THE_RANGE:
                    shift = (down, right) if name in entry else (0, 0)
                    self._label(block, figures, name, given, shift)
            yield self._without_empty_lines(self._without_empty_lines(block, False).turned(), True)

    def _repeats(self, first: Range, entry: Entry) -> Iterator[tuple[int, int]]:
        """How far down and right each repeat lies. They end where there are no more numbers."""

        def steps(key: str) -> Iterator[int]:
            return count(0, entry[key]) if key in entry else iter([0])

        for down in takewhile(lambda n: self.has_numbers(first.moved(n, 0)), steps("every")):
            for right in steps("sideways"):
                if not self.has_numbers(first.moved(down, right)):
                    break
                yield down, right

    def _check_keys(self, entry: Entry) -> None:
        kind = self.source.kind
        known = [*OF_THE_RANGE, MEASURE, *kind.place, *kind.labels]
        for key in entry.keys() - set(known):
            what = tr("`cells:` names {key}, which this table does not take", key=quoted(key))
            raise self._refuse(what, suggestion(key, known))
        needed = [*kind.required_labels, *([MEASURE] if len(kind.numbers) > 1 else [])]
        if lacking := [name for name in needed if name not in entry]:
            what = tr(
                "`cells:` has no {lacking} for {range}",
                lacking=listed(lacking),
                range=entry["range"],
            )
            cure = tr("Give it as cells, such as A5:A21, or as a value.")
            if MEASURE in lacking:
                cure = tr("Give `column:` as one of {names}.", names=listed(kind.numbers))
            raise self._refuse(what, cure)

    def _range(self, given: object) -> Range | None:
        """A text such as DHS2015 is a value, since the sheet has no such cell."""
        found = Range.parse(given)
        is_cells = found and (":" in str(given) or found.columns.start < self.width)
        return found if is_cells else None

    def _label(
        self, block: Block, figures: Range, name: str, given: Any, shift: tuple[int, int]
    ) -> None:
        values = given if isinstance(given, list) else [given]
        if all(ranges := [self._range(value) for value in values]):
            read = [self._texts(cells.moved(*shift), figures, name) for cells in ranges if cells]
            is_by_row = any(by_row for by_row, _ in read if by_row is not None)
            size = len(block.rows if is_by_row else block.columns)
            if len({by_row for by_row, _ in read} - {None}) > 1:
                what = tr("the cells for {name} run both down and across", name=name)
                raise self._refuse(what, tr("Give an entry for each row or each column."))
            lines = zip(*(islice(cycle(texts), size) for _, texts in read), strict=True)
            texts = [(WITHIN if name == "region" else " ").join(parts) for parts in lines]
        else:
            is_by_row = len(figures.columns) == 1 or (
                name == "age" and len(values) == len(figures.rows)
            )
            size = len(block.rows if is_by_row else block.columns)
            texts = [str(value).removeprefix("'") for value in islice(cycle(values), size)]
        block.by_column.pop(name, None)
        (block.by_row if is_by_row else block.by_column)[name] = self._understood(name, texts)

    def _texts(self, cells: Range, figures: Range, name: str) -> tuple[bool | None, list[str]]:
        """Whether the labels go with the rows (None for one cell), and the text for each."""
        self.labels_read |= {(row, column) for row in cells.rows for column in cells.columns}
        rows = [[self.text(row, column) for column in cells.columns] for row in cells.rows]
        if len(cells.rows) == len(cells.columns) == 1:
            return None, rows[0]
        ways = [(True, cells.rows, figures.rows), (False, cells.columns, figures.columns)]
        beside = [
            way for way in ways if way[1].start <= way[2].start and way[2].stop <= way[1].stop
        ]
        ways = beside or [way for way in ways if len(way[1]) == len(way[2])]
        if not (ways := [way for way in ways if len(way[1]) > 1]):
            what = tr(
                "the cells for {name}, {cells}, do not line up with the figures in {figures}",
                name=name,
                cells=cells,
                figures=figures,
            )
            raise self._refuse(what, tr("Give one cell, or one for each of their rows or columns."))
        is_by_row, own, wanted = ways[0]
        texts: list[str] = []
        for line in rows if is_by_row else zip(*rows, strict=True):
            texts.append(" ".join(filter(None, line)) or (texts[-1] if texts else ""))
        start = wanted.start - own.start if beside else 0
        return is_by_row, texts[start : start + len(wanted)]

    def _understood(self, name: str, texts: list[str]) -> list[str]:
        kind, rounds = self.source.kind, self.source.rounds
        if name == "round":
            return [labelled_cells.round_in(text, rounds) or text for text in texts]
        for text in dict.fromkeys(texts) if name == MEASURE else ():
            meaning = headers.meaning_of(text, kind, self.source.spec)
            if not meaning or meaning[0] not in kind.numbers:
                what = tr(
                    "`column:` is {text}, which is none of this table's figures", text=quoted(text)
                )
                raise self._refuse(what, suggestion(text, kind.numbers))
        return texts

    def _without_empty_lines(self, block: Block, is_turned: bool) -> Block:
        """Without the block's rows that hold nothing, such as those between groups."""

        def is_filled(line: int) -> bool:
            pairs = ((other, line) if is_turned else (line, other) for other in block.columns)
            return any(self.text(*pair) for pair in pairs)

        def has_own_age(at: int) -> bool:
            ages = block.by_row.get("age")
            return bool(ages and ages[at] and (at == 0 or ages[at] != ages[at - 1]))

        kept = [at for at, line in enumerate(block.rows) if is_filled(line) or has_own_age(at)]
        block.rows = [block.rows[at] for at in kept]
        block.by_row = {name: [texts[at] for at in kept] for name, texts in block.by_row.items()}
        return block.turned() if is_turned else block

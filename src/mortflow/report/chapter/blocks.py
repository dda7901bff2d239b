"""The parts that a section is made of. A paragraph is a plain string."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from mortflow.locale import N_
from mortflow.report.chart import Chart
from mortflow.report.maps import Map
from mortflow.report.worked_tables import Table


class Heading(NamedTuple):
    text: str
    # The section's own title is level 1.
    level: int = 2


class Bullets(NamedTuple):
    items: list[str]


class References(NamedTuple):
    items: list[str]


@dataclass
class Exhibit:
    """A table or a figure. `number` counts those with the same `label`."""

    content: Table | Chart | Map
    title: str
    note: str = ""
    # The region, if the figure is of one.
    region: str | None = None
    number: int = 0

    @classmethod
    def of(
        cls, content: Table | Chart | Map, note: str = "", region: str | None = None
    ) -> "Exhibit":
        if isinstance(content, Chart):
            return cls(content, content.title, content.note, region)
        return cls(content, content.title, note, region)

    @property
    def is_table(self) -> bool:
        return isinstance(self.content, Table)

    @property
    def label(self) -> str:
        # The words alone have other senses, and so other translations.
        numbered = N_("Table {number}") if self.is_table else N_("Figure {number}")
        return numbered.worded(number="").strip()

    @property
    def anchor(self) -> str:
        return f"{'table' if self.is_table else 'figure'}_{self.number}"

    @property
    def is_empty(self) -> bool:
        if isinstance(self.content, Table):
            return not self.content.rows
        return isinstance(self.content, Chart) and not self.content.panels


class Paragraph(NamedTuple):
    """`text` lacks its last full stop if it `cites` the exhibits that follow it."""

    text: str
    cites: list[Exhibit]


Draft = str | Heading | Bullets | References | Exhibit
Block = Paragraph | Heading | Bullets | References | Exhibit


class Section(NamedTuple):
    anchor: str
    title: str
    blocks: list[Block]


def sentences(*texts: str) -> str:
    return " ".join(filter(None, texts))


def finished(drafts: Iterable[tuple[str, str, Iterable[Draft]]]) -> Iterator[Section]:
    """Without all that is empty, and with the exhibits numbered and cited."""
    numbers = Counter[bool]()
    for anchor, title, draft in drafts:
        kept = _without_empty(draft)
        blocks: list[Block] = []
        for place, block in enumerate(kept):
            if isinstance(block, Exhibit):
                numbers[block.is_table] += 1
                block.number = numbers[block.is_table]
            if isinstance(block, str):
                following = takewhile(lambda other: isinstance(other, Exhibit), kept[place + 1 :])
                cites = [other for other in following if isinstance(other, Exhibit)]
                blocks.append(Paragraph(block.removesuffix(".") if cites else block, cites))
            else:
                blocks.append(block)
        if blocks:
            yield Section(anchor, title, blocks)


def _without_empty(draft: Iterable[Draft]) -> list[Draft]:
    kept: list[Draft] = []
    for block in reversed(list(draft)):
        if isinstance(block, Heading):
            is_empty = not kept or (isinstance(kept[-1], Heading) and kept[-1].level <= block.level)
        elif isinstance(block, Exhibit):
            is_empty = block.is_empty
        else:
            is_empty = not (block if isinstance(block, str) else block.items)
        if not is_empty:
            kept.append(block)
    return kept[::-1]

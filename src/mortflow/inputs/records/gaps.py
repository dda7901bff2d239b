"""Answers that a file lacks on such a scale that some of its tables would be wrong."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mortflow.engine import grouping
from mortflow.engine.columns import Labels
from mortflow.engine.grouping import Columns
from mortflow.locale import Message
from mortflow.methods.arrays import Array


class Part(NamedTuple):
    """A table, or one period or one column of it."""

    kind: str
    variant: str | None = None
    column: str | None = None


class Gap(NamedTuple):
    """Where more than `most` of the answers are lacking, a region loses these parts.

    `message` may use `{share}`. A gap with no parts only warns, and only up to the share `until`.
    """

    method: str
    message: Message
    most: float
    parts: tuple[Part, ...]
    until: float = np.inf


class Gaps:
    """Each gap's lacking and expected answers, by domain."""

    def __init__(self) -> None:
        self._sums: dict[Gap, list[Array]] = {}

    def add(self, gap: Gap, domain: Array, lacking: Array, expected: Array) -> None:
        sums = np.stack([np.bincount(domain, x, 1) for x in (lacking, expected)])
        self._sums.setdefault(gap, []).append(sums)

    def withhold(
        self, tables: dict[str, Columns], regions: Array, labels: Labels
    ) -> Iterator[tuple[str, str, Message]]:
        """Take the parts out of the tables, and yield each region, method and message."""
        for gap, blocks in self._sums.items():
            sums = np.zeros((2, len(labels.texts) + 1))
            for block in blocks:
                for of_domain in regions:
                    np.add.at(sums.T, of_domain[: block.shape[1]], block.T)
            share = (sums[0] / sums[1])[:-1]
            lost = np.flatnonzero((share > gap.most) & (share <= gap.until))
            for part in (part for part in gap.parts if part.kind in tables and len(lost)):
                table = tables[part.kind]
                rows = np.isin(table["region"], lost)
                rows &= part.variant is None or table["variant"] == labels.code(part.variant)
                if part.column:
                    table[part.column][rows] = np.nan
                else:
                    tables[part.kind] = grouping.rows(table, ~rows)
            for region in lost.tolist():
                message = Message(gap.message.text, gap.message.figures | {"share": share[region]})
                yield labels.texts[region], gap.method, message

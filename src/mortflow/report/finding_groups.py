"""Findings grouped by kind, the most serious first, however many there are."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mortflow.engine import columns, schemas
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.findings import BIT, KINDS, FindingKind
from mortflow.locale import tr
from mortflow.report import wording

WORST = 5


@dataclass
class Group:
    code: str
    kind: FindingKind
    by_region: Counter[str] = field(default_factory=Counter)
    # (where, message) for the first few
    examples: list[tuple[str, str]] = field(default_factory=list)

    @property
    def count(self) -> int:
        return self.by_region.total()

    @property
    def regions(self) -> int:
        return len(self.by_region.keys() - {""})

    @property
    def worst(self) -> list[tuple[str, int]]:
        """The regions with the most, unless all have about as many."""
        most = [item for item in self.by_region.most_common(WORST + 1) if item[0]][:WORST]
        return most if self.regions > WORST and most[0][1] > min(self.by_region.values()) else []


class Findings:
    """`serious` holds the bits of each region's errors and warnings.

    The examples of each kind are those of the study and of the regions that come `first`, and then
    one from each region, the worst first.
    """

    def __init__(
        self, paths: Iterable[str], most: int, name_regions: bool, first: Sequence[str] = ()
    ) -> None:
        self._most, self._name_regions, self._first = most, name_regions, ["", *first]
        self._groups = [Group(code, kind) for code, kind in KINDS.items()]
        self._offered: defaultdict[str, list[tuple[list[int], str, str]]] = defaultdict(list)
        self.serious: dict[str, int] = {}
        for path in paths:
            self._add_shard(path)
        self.groups = [group for group in self._groups if group.count]
        for group in self.groups:
            offered = sorted(self._offered[group.code], key=lambda example: example[0])
            group.examples = [example[1:] for example in offered[:most]]

    def _add_shard(self, path: str) -> None:
        labels = Labels()
        found = columns.from_tables([columns.read_table(path)], schemas.FINDINGS, labels)
        for group in self._groups:
            rows = np.flatnonzero(found["code"] == labels.code(group.code))
            codes, starts, which, counts = np.unique(
                found["region"][rows], return_index=True, return_inverse=True, return_counts=True
            )
            regions = [labels.texts[code] for code in codes.tolist()]
            group.by_region.update(dict(zip(regions, counts.tolist(), strict=True)))
            later = ~np.isin(codes, labels.codes(self._first))[which]
            ranks = np.stack([later, np.arange(len(rows)) - starts[which], -counts[which]])
            for at in np.lexsort(ranks[::-1])[: self._most]:
                text = {n: labels.texts[own[rows[at]]] for n, own in found.items() if n != "age"}
                where = self._where(text, found["age"][rows[at]])
                self._offered[group.code].append((ranks[:, at].tolist(), where, text["message"]))
            for region in regions if group.kind.severity != "info" else ():
                self.serious[region] = self.serious.get(region, 0) | BIT[group.code]

    def _where(self, text: dict[str, str], age: int) -> str:
        parts = (
            text["region"] * self._name_regions,
            text["round"],
            wording.within_sentence(wording.title(text["method"])),
            wording.sex(text["sex"]).lower(),
            "" if age == NO_AGE else tr("age {ages}", ages=age),
        )
        return ", ".join(filter(None, parts))

"""Findings grouped by kind, the most serious first, however many there are."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from mortflow.engine import columns, schemas
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.declarations import METHODS
from mortflow.engine.findings import BIT, KINDS, FindingKind
from mortflow.report import wording


@dataclass
class Group:
    code: str
    kind: FindingKind
    count: int = 0
    regions: int = 0
    # (where, message) for the first few
    examples: list[tuple[str, str]] = field(default_factory=list)


class Findings:
    """`serious` holds the bits of each region's errors and warnings."""

    def __init__(self, paths: Iterable[str], most: int, name_regions: bool) -> None:
        self._most, self._name_regions = most, name_regions
        self._groups = [Group(code, kind) for code, kind in KINDS.items()]
        self.serious: dict[str, int] = {}
        for path in paths:
            self._add_shard(path)
        self.groups = [group for group in self._groups if group.count]

    def _add_shard(self, path: str) -> None:
        labels = Labels()
        found = columns.from_tables([columns.read_table(path)], schemas.FINDINGS, labels)
        for group in self._groups:
            rows = np.flatnonzero(found["code"] == labels.code(group.code))
            regions = [labels.texts[code] for code in labels.used(found["region"][rows])]
            group.count += len(rows)
            group.regions += len(regions)
            for at in rows[: self._most - len(group.examples)]:
                text = {
                    name: labels.texts[codes[at]] for name, codes in found.items() if name != "age"
                }
                group.examples.append((self._where(text, found["age"][at]), text["message"]))
            for region in regions if group.kind.severity != "info" else ():
                self.serious[region] = self.serious.get(region, 0) | BIT[group.code]

    def _where(self, text: dict[str, str], age: int) -> str:
        method = METHODS.get(text["method"], {}).get("title", "")
        parts = (
            text["region"] * self._name_regions,
            text["round"],
            method[:1].lower() + method[1:],
            wording.SEXES[text["sex"]].lower(),
            "" if age == NO_AGE else f"age {age}",
        )
        return ", ".join(filter(None, parts))

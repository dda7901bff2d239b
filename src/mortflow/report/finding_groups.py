"""Findings grouped by kind, the most serious first, however many there are."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mortflow import columns, schemas
from mortflow.columns import NO_AGE, Labels
from mortflow.findings import BIT, KINDS, Kind
from mortflow.report import wording


@dataclass(frozen=True)
class Group:
    code: str
    kind: Kind
    count: int
    regions: int
    # (where, message) for the first few
    examples: list[tuple[str, str]]


class Findings:
    def __init__(self, paths: Iterable[str]) -> None:
        self.labels = Labels()
        self.columns = columns.read(paths, schemas.FINDINGS, self.labels)

    def groups(self, most: int, name_regions: bool) -> list[Group]:
        found = []
        for code, kind in KINDS.items():
            rows = np.flatnonzero(self.columns["code"] == self.labels.code(code))
            if len(rows):
                regions = len(np.unique(self.columns["region"][rows]))
                found.append(
                    Group(
                        code,
                        kind,
                        len(rows),
                        regions,
                        [self._example(at, name_regions) for at in rows[:most]],
                    )
                )
        return found

    def _example(self, at: int, name_region: bool) -> tuple[str, str]:
        text = {
            name: self.labels.texts[codes[at]]
            for name, codes in self.columns.items()
            if name != "age"
        }
        age, method = (
            self.columns["age"][at],
            wording.methods().get(text["method"], {}).get("title", ""),
        )
        parts = (
            text["region"] * name_region,
            text["round"],
            method[:1].lower() + method[1:],
            wording.SEXES[text["sex"]].lower(),
            "" if age == NO_AGE else f"age {age}",
        )
        return ", ".join(filter(None, parts)), text["message"]

    def serious_by_region(self) -> dict[str, int]:
        """For each region, the bits of its errors and warnings."""
        bits = np.zeros(len(self.labels.texts), np.int64)
        for code, kind in KINDS.items():
            if kind.severity != "info":
                bits[self.columns["region"][self.columns["code"] == self.labels.code(code)]] |= BIT[
                    code
                ]
        return dict(zip(self.labels.texts, bits.tolist(), strict=False))

"""Weighted sums by cluster, region and cell, which is all that is kept of the records."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np

from mortflow.engine import grouping, schemas
from mortflow.engine.columns import Labels
from mortflow.engine.grouping import Columns
from mortflow.methods.arrays import Array

Key = TypeVar("Key", bound=Hashable)
# variant, sex, group, age, upper
Cell = tuple[str, int, str, float | None, float | None]
_CELLS = 1 << 24


class Numbering(Generic[Key]):
    """Numbers keys in the order that they are met."""

    def __init__(self) -> None:
        self.numbers: dict[Key, int] = {}

    def __len__(self) -> int:
        return len(self.numbers)

    def of(self, keys: Iterable[Key]) -> Array:
        return np.array([self.numbers.setdefault(key, len(self.numbers)) for key in keys], np.int64)

    @property
    def keys(self) -> list[Key]:
        return list(self.numbers)


def combinations(numbering: Numbering[tuple[int, ...]], codes: Sequence[Array]) -> Array:
    """The number of each record's combination of codes."""
    columns = {str(place): column for place, column in enumerate(codes)}
    _, first, which = np.unique(
        grouping.identity(columns, list(columns)), return_index=True, return_inverse=True
    )
    return numbering.of(zip(*(column[first].tolist() for column in codes), strict=True))[which]


def _summed(keys: Array, values: dict[str, Array]) -> tuple[Array, dict[str, Array]]:
    distinct, which = np.unique(keys, return_inverse=True)
    return distinct, {
        name: np.bincount(which, column, len(distinct)) for name, column in values.items()
    }


class Table:
    """One kind's sums. A domain is a cluster's part of one combination of regions."""

    def __init__(self) -> None:
        self.cells: Numbering[Cell] = Numbering()
        self._blocks: list[tuple[Array, dict[str, Array]]] = []

    def ages(self, bounds: Sequence[float], sex: int, variant: str = "", group: str = "") -> Array:
        """The cells of one series, whose age groups lie between successive bounds."""
        return self.cells.of((variant, sex, group, a, b) for a, b in pairwise(bounds))

    def add(self, domain: Array, cell: Array, **values: Array) -> None:
        self._blocks.append(_summed(domain * _CELLS + cell, values))
        if sum(len(keys) for keys, _ in self._blocks[1:]) > max(len(self._blocks[0][0]), 500_000):
            self._merge()

    def _merge(self) -> tuple[Array, dict[str, Array]]:
        keys = np.concatenate([keys for keys, _ in self._blocks])
        values = {
            name: np.concatenate([v[name] for _, v in self._blocks]) for name in self._blocks[0][1]
        }
        self._blocks = [_summed(keys, values)]
        return self._blocks[0]

    def columns(self, kind: str, regions: Array, clusters: Array | None, labels: Labels) -> Columns:
        """The totals of every region and cell, and their parts by cluster.

        `regions` has a row for All and for each `by` variable, with each domain's region or -1. A
        sum named `x@2` stands in for `x` in row 2.
        """
        keys, sums = self._merge()
        domain, cell, count = keys // _CELLS, keys % _CELLS, len(self.cells)
        width = 1 + (0 if clusters is None else int(clusters.max()) + 1)
        blocks = []
        for row, of_domain in enumerate(regions):
            used = of_domain[domain] >= 0
            values = {n: sums.get(f"{n}@{row}", sums[n])[used] for n in sums if "@" not in n}
            place = (of_domain[domain[used]] * count + cell[used]) * width
            every = (
                np.unique(of_domain[of_domain >= 0])[:, None] * count + np.arange(count)
            ).ravel()
            padded = {
                name: np.append(column, np.zeros(len(every))) for name, column in values.items()
            }
            blocks.append(_summed(np.append(place, every * width), padded))
            if clusters is not None:
                blocks.append(_summed(place + 1 + clusters[domain[used]], values))
        place = np.concatenate([keys for keys, _ in blocks])
        cell = place // width % count
        variant, sex, group, age, upper = zip(*self.cells.keys, strict=True)
        found = {
            name: np.full(len(place), np.nan) for name in schemas.VALUES[kind] if name not in sums
        }
        found |= {name: np.concatenate([v[name] for _, v in blocks]) for name in blocks[0][1]}
        return found | {
            "region": (place // width // count).astype(np.int32),
            "variant": labels.codes(variant)[cell],
            "sex": np.array(sex, np.int8)[cell],
            "group": labels.codes(group)[cell],
            "age": np.array(age, float)[cell],
            "upper": np.array(upper, float)[cell],
            "cluster": (place % width - 1).astype(np.int32),
        }

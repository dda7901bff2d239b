"""Regions laid side by side in arrays, so that many are solved at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mortflow.engine.grouping import padded
from mortflow.engine.series import layouts
from mortflow.methods.arrays import Array, only
from mortflow.methods.mortality_prior import Dates

# Regions go together if their numbers of points are alike to within this many.
LIKE_SIZES = 8
# The most regions times points squared in one group, which bounds the memory used.
GROUP_SIZE = 600_000


def places_by_region(codes: Array, regions: Array, among: Array) -> Array:
    """A row for each of the sorted `codes` with its places `among` these, and then -1."""
    places = among[np.isin(regions[among], codes)]
    return padded(places, np.searchsorted(codes, regions[places]), len(codes))


def distinct(values: Array) -> Array:
    """Each row's distinct values in order, padded with NaN."""
    values = np.sort(values, axis=-1)
    values = np.sort(only(values, np.diff(values, prepend=-np.inf) > 0), axis=-1)
    return values[:, : np.isfinite(values).sum(axis=-1).max()]


def numeric_columns(table: pd.DataFrame) -> dict[str, Array]:
    return {
        str(name): column.to_numpy()
        for name, column in table.items()
        if column.dtype.kind in "biuf"
    }


@dataclass(frozen=True)
class Group:
    """Some regions, each with the `places` of its points in a table, padded with -1.

    `group[column]` is a column of that table by region and point, with 0 as padding.
    """

    table: dict[str, Array]
    codes: Array
    places: Array

    @cached_property
    def used(self) -> Array:
        return self.places >= 0

    def laid_out(self, values: Array) -> Array:
        """Of any array with a row for each point."""
        rows = values[self.places] if len(values) else np.zeros(self.places.shape, values.dtype)
        rows[~self.used] = 0
        return rows

    def __getitem__(self, column: str) -> Array:
        return self.laid_out(self.table[column])

    @cached_property
    def dates_of_points(self) -> Dates:
        return Dates(self["years"], only(self["calendar"], self.used), self["hiv"])

    def only(self, wanted: Array) -> "Group":
        """The same regions, with those of the table's points for which `wanted` holds."""
        regions = self.table["region_code"]
        return Group(
            self.table, self.codes, places_by_region(self.codes, regions, np.flatnonzero(wanted))
        )


def groups_of_similar_size(points: pd.DataFrame, fitted: Array) -> Iterator[Group]:
    """Each with the `fitted` points of its regions.

    Those with given figures, an e0 or few deaths go apart, since each of those takes more passes.
    """
    table = numeric_columns(points)
    regions = table["region_code"]
    counts = np.bincount(regions, fitted)
    slower = [
        np.bincount(regions, fitted & table[n]) > 0
        for n in ("is_given", "beside_e0", "is_expectancy", "is_few")
    ]
    for codes, _ in layouts(np.ceil(counts / LIKE_SIZES), *slower, where=counts > 0):
        parts = int(np.ceil(len(codes) * counts[codes].max() ** 2 / GROUP_SIZE))
        for part in np.array_split(codes, min(parts, len(codes))):
            yield Group(table, part, places_by_region(part, regions, np.flatnonzero(fitted)))

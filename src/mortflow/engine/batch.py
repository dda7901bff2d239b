"""What a stage sees of a job: some regions' tables and settings, and where to put its results."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mortflow.engine import grouping, schemas
from mortflow.engine.columns import Labels, stack
from mortflow.engine.declarations import SETTINGS
from mortflow.engine.grouping import Columns
from mortflow.engine.series import AGELESS, UNIT_AND_SEX, Grid, Keys, Rows, take
from mortflow.engine.sheets import Collected, Sheet
from mortflow.methods.arrays import Array, join, only

# A table's columns, and the places in them of this batch's rows.
Source = tuple[dict[str, Array], Array]
# The replicates drawn so far of the kinds of table that are read again, by a digest of the counts.
Draws = dict[str, dict[bytes, Array]]


@dataclass(frozen=True)
class Linked:
    """An earlier stage's values, by replicate (the estimate first), series and age."""

    grid: Grid
    values: Array

    @property
    def keys(self) -> Keys:
        return self.grid.keys

    def matching(self, keys: Keys, on: tuple[str, ...] = UNIT_AND_SEX) -> Array:
        """The single value for each of these series, or NaN."""
        return take(self.values[..., 0], self.keys.find(keys, on), axis=1)


class Design(NamedTuple):
    """A survey's sample: each cluster's stratum, a record's mean weight, and its covariates."""

    strata: list[int]
    mean_weight: float
    references: dict[str, str]


def choices(settings: dict[str, Any]) -> str:
    """Those of a region's own settings that a whole batch must share, as a text."""
    shared = {name: value for name, value in settings.items() if not SETTINGS[name].get("by_sex")}
    return json.dumps(shared, sort_keys=True)


class Batch:
    """Regions that share all but their numeric settings, and few enough to hold in memory."""

    def __init__(
        self,
        sources: dict[str, Source],
        settings: dict[str, Any],
        by_region: dict[int, dict[str, Any]],
        surveys: dict[int, Design],
        results: Collected,
        draws: Draws,
    ) -> None:
        self._sources, self._by_region, self.draws = sources, by_region, draws
        self.settings, self.surveys, self.results = settings, surveys, results
        self.labels: Labels = results.labels
        self.replicates: int = settings["uncertainty.replicates"]

    def rows(self, kind: str, variant: str | None = None) -> Rows:
        """A table, which has no rows if the study lacks it."""
        return Rows.of(
            kind, self.columns(kind, **({} if variant is None else {"variant": variant}))
        )

    def columns(self, kind: str, **labels: str) -> Columns:
        """A table's rows with these labels, as they are."""
        columns, places = self._source(kind)
        for name, text in labels.items():
            places = places[columns[name][places] == self.labels.code(text)]
        return grouping.rows(columns, places)

    def _source(self, kind: str) -> Source:
        return self._sources.get(kind) or (stack([], schemas.GIVEN[kind]), np.zeros(0, int))

    def apart(self, regions: Array) -> Iterator["Batch"]:
        """These regions in batches, each with the settings of its own regions.

        What they report is thrown away, unless their `results` are set to this batch's.
        """
        alike: dict[str, list[int]] = {}
        for code in regions.tolist():
            alike.setdefault(choices(self._by_region.get(code, {})), []).append(code)
        for text, codes in alike.items():
            is_chosen = np.isin(np.arange(len(self.labels.texts)), codes)
            sources = {
                kind: (table, places[is_chosen[table["region"][places]]])
                for kind, (table, places) in self._sources.items()
            }
            yield Batch(
                sources,
                self.settings | json.loads(text),
                self._by_region,
                self.surveys,
                Collected(self.labels, self.replicates),
                self.draws,
            )

    def grid(self, kind: str, ages: Array = AGELESS, variant: str | None = None) -> Grid:
        return Grid(self.rows(kind, variant), ages)

    def linked(self, name: str, ages: Array = AGELESS) -> Linked:
        grid = self.grid("links", ages, name)
        values = grid["value"][None]
        if len(grid.keys) and self.replicates:
            values = np.moveaxis(join(values[0, ..., None], grid["draws"]), -1, 0)
        return Linked(grid, values)

    def linked_to(self, name: str, keys: Keys, ages: Array) -> Array:
        """An earlier stage's values by age, for the region and round of each of these series."""
        link = self.linked(name, ages)
        return take(link.values, link.keys.find(keys, schemas.UNIT), axis=1)

    def number(self, name: str, keys: Keys) -> Array:
        """A numeric setting for each series, by its region and sex; NaN where it is not set."""
        values = np.array(self.settings[name], float)[keys.sex]
        own = {code: given[name] for code, given in self._by_region.items() if name in given}
        if own:
            regions = np.array(sorted(own))
            table = np.array([own[code] for code in regions], float)
            at = np.flatnonzero(np.isin(keys.region, regions))
            values[at] = table[np.searchsorted(regions, keys.region[at]), keys.sex[at]]
        return values

    def mean_weight(self, keys: Keys) -> Array:
        """What one person counts for in each series: 1, unless it was tabulated from records."""
        rounds = keys.round.tolist() if self.surveys else []
        weights = [self.surveys[r].mean_weight if r in self.surveys else 1.0 for r in rounds]
        return np.array(weights) if weights else np.ones(len(keys))

    def _surveyed(self, keys: Keys) -> Array:
        return (
            np.isin(keys.round, list(self.surveys)) if self.surveys else np.zeros(len(keys), bool)
        )

    def case_weight(self, keys: Keys) -> Array:
        """What one independent case counts for: the mean weight, or a table's design effect."""
        return np.where(
            self._surveyed(keys),
            self.mean_weight(keys),
            self.number("uncertainty.design_effect", keys),
        )

    def sheet(self, method: str, variant: str | None, keys: Keys, ages: Array = AGELESS) -> Sheet:
        """Where to report on these series. With no `variant`, each keeps its own."""
        if variant is not None:
            keys = keys.but(variant=self.labels.code(variant))
        weight = only(self.mean_weight(keys), self._surveyed(keys))
        return Sheet(self.results, method, keys, ages, weight)

"""The areas' rows that reach no sum: those that the study leaves out, and impossible deaths."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mortflow.demography import age_groups, reported_deaths
from mortflow.engine import grouping
from mortflow.engine.columns import Labels
from mortflow.engine.declarations import SEXES
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Rows
from mortflow.inputs.packed_tables import PackedTables
from mortflow.inputs.study.study import Study
from mortflow.methods.arrays import BOTH, Array

# The table behind each name that `exclude` may give as a method or variant, besides each kind's own
# method. A correction of the deaths is not here: the deaths still count without it.
TABLES_BEHIND = {
    "observed": ("deaths",),
    "life_table": ("deaths",),
    "timaeus": ("parents", "siblings"),
    "birth_history": ("birth_history", "ages_at_death"),
    "sibling_history": ("sibling_history",),
}


class Withheld:
    def __init__(self, study: Study, tables: PackedTables, labels: Labels) -> None:
        self._labels, self._entries = labels, list(_entries_for_regions(study))
        self._impossible: dict[str, Columns] = {}
        if {"deaths", "population"} <= set(tables):
            deaths, census = (
                age_groups.abridge(Rows.of(kind, _totals(tables[kind])), kind)
                for kind in ("deaths", "population")
            )
            period = study.settings["death_distribution.deaths_are"]
            found = reported_deaths.against_population(
                deaths, census.matching_sexes(deaths), period
            )
            # Too many deaths most often mean that the people are in thousands.
            self._impossible = {
                "deaths": deaths.keys[found.too_many | found.too_few].columns(),
                "population": deaths.keys[found.too_many].columns(),
            }

    def rows(self, kind: str, table: Columns) -> Array:
        found = np.zeros(len(table["region"]), bool)
        if kind in self._impossible:
            found |= grouping.find(self._impossible[kind], table, UNIT) >= 0
        for entry in self._entries:
            if _is_of(kind, entry):
                found |= self._matches(table, entry)
        return found

    def _matches(self, table: Columns, entry: Mapping[str, list[Any]]) -> Array:
        matches = np.ones(len(table["region"]), bool)
        for name in entry.keys() & {*UNIT}:
            matches &= np.isin(table[name], self._labels.codes(entry[name]))
        if "sex" in entry:
            matches &= np.isin(table["sex"], [*map(SEXES.index, entry["sex"]), BOTH])
        if "age" in entry:
            matches &= np.isin(table["age"], entry["age"])
        return matches


def _totals(table: Columns) -> Columns:
    return grouping.rows(table, table["cluster"] < 0)


def _entries_for_regions(study: Study) -> Iterator[dict[str, list[Any]]]:
    """An entry for every region also leaves out the parents' sums, so those can be made."""
    everywhere = study.settings["best_estimate.exclude"]
    yield from (entry for entry in everywhere if "region" in entry)
    for region, settings in study.regions.items():
        for entry in settings.get("best_estimate.exclude", ()):
            if entry not in everywhere and region in entry.get("region", [region]):
                yield entry | {"region": [region]}


def _is_of(kind: str, entry: Mapping[str, list[Any]]) -> bool:
    """Whether an entry leaves out all that is made of these rows of a kind of table."""
    if kind in ("deaths", "population") and "age" in entry:
        return False
    method = KINDS[kind].method if kind in KINDS and kind != "deaths" else ""
    for key in entry.keys() & {"method", "variant"}:
        if not any(name == method or kind in TABLES_BEHIND.get(name, ()) for name in entry[key]):
            return False
    # The people are still the parent's, unless the entry names their table.
    return kind in entry.get("table", [] if kind == "population" else [kind])

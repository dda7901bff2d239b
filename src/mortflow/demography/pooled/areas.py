"""A study's nested areas, and their counts as arrays of area by age."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortflow.demography import age_groups
from mortflow.demography.age_groups import AGES, Abridged
from mortflow.engine import grouping
from mortflow.engine.batch import Batch
from mortflow.engine.series import Keys, take
from mortflow.methods import child_mortality
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, join, only
from mortflow.methods.pooling import Tree, family_sums


@dataclass(frozen=True)
class Counts:
    """One round and sex, in independent cases, with NaN where an area has none.

    `keys` has a series for each area. Children also have their `women`, and deaths the `date` that
    they refer to and whether age 0 is `split` from 1-4.
    """

    keys: Keys
    ages: Array
    events: Array
    exposure: Array
    women: Array | None = None
    date: Array | None = None
    split: Array | None = None


@dataclass(frozen=True)
class Areas:
    """Parents come before their areas."""

    batch: Batch
    codes: Array
    tree: Tree
    # Each area's share of its parent's people and of its births, or NaN.
    people: Array
    births: Array
    # The log of its children per adult, over its parent's, or NaN.
    youth: Array

    @classmethod
    def listed(cls, batch: Batch) -> "Areas":
        ranks, rows = batch.labels.ranks(), batch.columns("areas")
        rows = grouping.rows(rows, np.lexsort((ranks[rows["region"]], rows["depth"])))
        parent = grouping.find(rows, {"region": rows["parent"]}, ("region",))
        tree = Tree(parent, rows["depth"], ranks[rows["division"]])
        return cls(batch, rows["region"], tree, rows["people"], rows["births"], rows["youth"])

    def only(self, places: Array) -> "Areas":
        """Some in order, of which the first is above all the others."""
        parent = np.append(-1, np.searchsorted(places, self.tree.parent[places[1:]]))
        depth = self.tree.depth[places] - self.tree.depth[places[0]]
        tree = Tree(parent, depth, self.tree.division[places])
        of_parents = self.people[places], self.births[places], self.youth[places]
        return Areas(self.batch, self.codes[places], tree, *of_parents)

    @cached_property
    def top(self) -> Array:
        return self.tree.top()

    def place(self, regions: Array) -> Array:
        return grouping.find({"region": self.codes}, {"region": regions}, ("region",))

    def keys(self, round_: Array | int, sex: int, date: Array | float = np.nan) -> Keys:
        blank = np.full(len(self.codes), self.batch.labels.code(""))
        return Keys(self.codes, *[blank] * 5).but(round=round_, sex=sex, date=date)

    def _each(self, given: Keys) -> Iterator[Keys]:
        """Every area's series, for each round and sex that some have, and for both sexes."""
        for round_ in np.unique(given.round).tolist():
            own = given[given.round == round_]
            dates = take(own.date, own.find(self.keys(round_, BOTH), ("region",)))
            for areas, parents in self.tree.generations():
                dates[areas] = np.where(np.isnan(dates[areas]), dates[parents], dates[areas])
            sexes = set(own.sex.tolist())
            for sex in sorted(sexes | ({BOTH} if {MALE, FEMALE} <= sexes else set())):
                yield self.keys(round_, sex, dates)

    def _cases(self, given: Keys, values: Array, wanted: Keys, shared: bool = False) -> Array:
        """Both sexes are the sum of the two if they are not given, or the mean if `shared`."""
        weight = self.batch.mean_weight(given) * self.batch.number(
            "uncertainty.design_effect", given
        )
        own, male, female = (
            take(values / weight[:, None], given.find(wanted.but(sex=sex)))
            for sex in (wanted.sex, MALE, FEMALE)
        )
        summed = (wanted.sex == BOTH) & (given.find(wanted) < 0)
        return np.where(summed[:, None], (male + female) / (1 + shared), own)

    def children(self) -> Iterator[Counts]:
        grid = self.batch.grid("children", child_mortality.AGES)
        counted = np.isnan(grid["uncounted"])
        for keys in self._each(grid.keys):
            dead, born, women = (
                self._cases(grid.keys, only(grid[name], counted), keys, name == "women")
                for name in ("dead", "ever_born", "women")
            )
            yield Counts(keys, grid.ages, dead, born, women)

    def deaths(self) -> Iterator[Counts]:
        deaths, census = (
            age_groups.abridge(self.batch.rows(kind), kind) for kind in ("deaths", "population")
        )
        kind = self.batch.settings["death_distribution.deaths_are"]
        first, second = age_groups.successive(census.keys)
        # Each census again, filed under the one after it.
        earlier = replace(census[first], keys=census.keys[second])
        tables = [deaths, census] if kind == "last_12_months" else [deaths, census, earlier]
        for keys in self._each(deaths.keys) if len(census.keys) else ():
            own = [table[np.flatnonzero(table.keys.round == keys.round[0])] for table in tables]
            open_age = min(table.open_age[table.whole].min(initial=AGES[-1]) for table in own)
            end = int(np.searchsorted(AGES, open_age))
            events, *people = (_closed(self._cases(t.keys, _known(t), keys), end) for t in own)
            split = ~np.isin(self.codes, np.concatenate([t.keys.region[~t.split] for t in own]))
            exposure, years = people[0], np.ones(len(keys))
            if kind != "last_12_months":
                apart = census.keys.date[second] - census.keys.date[first]
                years = take(apart, earlier.keys.find(keys, ("region", "round")))
                exposure = self._summed(years[:, None] * np.sqrt(people[0] * people[1]))
                events = events * (years[:, None] if kind == "intercensal_annual" else 1)
            date = keys.date - np.where(np.isnan(years), years[self.top], years) / 2
            yield Counts(keys, AGES[: end + 1], events, exposure, date=date, split=split)

    def _summed(self, values: Array) -> Array:
        """With each parent's value as the sum of its areas', where they have any."""
        for areas, parents in reversed(list(self.tree.generations())):
            sums = family_sums(np.nan_to_num(values[areas]), parents)
            values[parents] = np.where(sums > 0, sums, values[parents])
        return values


def _known(table: Abridged) -> Array:
    return only(table.values[0], table.whole[:, None] | (table.open_age[:, None] > AGES))


def _closed(values: Array, end: int) -> Array:
    return join(values[:, :end], values[:, end:].sum(axis=-1, keepdims=True))

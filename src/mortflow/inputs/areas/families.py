"""A family is the areas of one division of one parent. They add up to it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from mortflow.engine import grouping, schemas
from mortflow.engine.columns import Labels
from mortflow.engine.kinds import NOT_COUNTS
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.areas.withheld import Withheld
from mortflow.inputs.packed_tables import PackedTables
from mortflow.methods.arrays import BOTH, Array

# The tables that show how large an area is, the most telling first, and the column that does.
SIZES = {
    "population": "population",
    "children": "women",
    "births": "women",
    "parents": "answers",
    "siblings": "answers",
    "spouses": "answers",
    "previous_births": "answers",
}
# Areas that hold less of their parent's own count than this are only some of its areas.
ALL_OF_THE_PARENT = 0.9
# Children are the people under this age, as in the dependency ratio.
END_OF_CHILDHOOD = 15


def counts_of(kind: str) -> list[str]:
    return [name for name in schemas.VALUES[kind] if name not in (*NOT_COUNTS, "uncounted")]


def of_both_sexes(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Rows that count everyone once: without those for both sexes where each sex has its own."""
    is_apart = rows.sex < BOTH
    return rows[is_apart | ~is_apart.groupby([rows[name] for name in by]).transform("any")]


class Generation:
    """The areas at one depth, and their counts. Names are held as their codes in `labels`.

    `partial` has, by kind, the sums that covered too little of an area to be its table. They still
    count towards its parent's.
    """

    def __init__(
        self,
        areas: dict[str, Area],
        depth: int,
        tables: PackedTables,
        withheld: Withheld,
        labels: Labels,
        partial: dict[str, pd.DataFrame],
    ) -> None:
        chosen = {region: area for region, area in areas.items() if area.depth == depth}
        members = pd.DataFrame(
            {
                "parent": labels.codes(area.parent for area in chosen.values()),
                "division": [area.division for area in chosen.values()],
            },
            index=pd.Index(labels.codes(chosen), name="area"),
        )
        self.members = members.assign(family=members.groupby(["parent", "division"]).ngroup())
        self.tables, self.withheld, self.labels = tables, withheld, labels
        self._partial = partial

    def rows(self, kind: str) -> pd.DataFrame:
        """The areas' counts that may be summed, each with its `area`, `family` and `parent`.

        `part` is the share of the area that a row is from.
        """
        table = self.tables[kind]
        wanted = np.isin(table["region"], self.members.index) & ~self.withheld.rows(kind, table)
        wanted &= np.isfinite(table[counts_of(kind)[0]]) & np.isnan(table.get("uncounted", np.nan))
        rows = pd.DataFrame(grouping.rows(table, wanted)).assign(part=1.0)
        if kind in self._partial:
            rows = pd.concat([rows, self._partial[kind][rows.columns]], ignore_index=True)
        rows = rows.rename(columns={"region": "area"})
        return rows.join(self.members[["family", "parent"]], on="area")

    def parents_rows(self, kind: str) -> pd.DataFrame:
        table = self.tables[kind]
        wanted = np.isin(table["region"], self.members.parent) & (table["cluster"] < 0)
        return pd.DataFrame(grouping.rows(table, wanted)).rename(columns={"region": "parent"})

    @cached_property
    def people(self) -> pd.DataFrame:
        """The areas' censuses, which may be none."""
        if "population" in self.tables:
            return self.rows("population")
        names = ["area", "family", "round", "date", "sex", "age", "upper", "cluster", "population"]
        return pd.DataFrame(columns=names, dtype=float)

    @cached_property
    def shares(self) -> pd.DataFrame:
        """Each area's share of its parent's `people` and `births`, or NaN if that is not known."""
        people = self._shares({kind: SIZES[kind] for kind in SIZES if kind in self.tables})
        births = self._shares({"children": "ever_born"} if "children" in self.tables else {})
        return pd.DataFrame({"people": people, "births": births.fillna(people)})

    @cached_property
    def youth(self) -> pd.Series:
        """The log of each area's children per adult, over its family's: a mean of its censuses."""
        rows = of_both_sexes(self.people[self.people.cluster < 0], ["area", "round"])
        in_childhood = (END_OF_CHILDHOOD - rows.age) / (rows.upper - rows.age)
        children = rows.population * in_childhood.clip(0, 1)
        rows = rows.assign(children=children, adults=rows.population - children)
        counts = rows.groupby(["family", "round", "area"])[["children", "adults"]].sum()
        counts = counts[(counts > 0).all(axis=1)]
        shares = counts / counts.groupby(["family", "round"]).transform("sum")
        return np.log(shares.children / shares.adults).groupby("area").mean()

    def _shares(self, columns: dict[str, str]) -> pd.Series:
        """From the table and round that most of a family have, and then the latest."""
        family = self.members.family
        if not (totals := [part for part in self._totals(columns) if len(part)]):
            return pd.Series(np.nan, family.index)
        table = pd.concat(totals)
        source = ["family", "preference", "round"]
        table["holders"] = table.groupby(source).area.transform("size")
        order = table.sort_values(["holders", "preference", "date"], ascending=[False, True, False])
        table = table.merge(order.drop_duplicates("family")[source]).set_index("area")

        # An area that has other rows is taken to be of the mean size. One with none holds nobody.
        usual = family.map(table.groupby("family").total.mean())
        has_rows = family.index.isin(self.tables.first_rows()["region"])
        size = table.total.reindex(family.index).fillna(usual * has_rows)
        whole = size.groupby(family).transform("sum")
        parents_own = family.map(table.groupby("family").parents_total.first())
        return (size / whole).mask(whole < ALL_OF_THE_PARENT * parents_own)

    def _totals(self, columns: dict[str, str]) -> Iterator[pd.DataFrame]:
        for preference, (kind, column) in enumerate(columns.items()):
            rows = self.people if kind == "population" else self.rows(kind)
            totals = _total(
                rows[(rows.cluster < 0) & (rows.part == 1)],
                column,
                ["area", "family", "parent", "round"],
            )
            own = _total(self.parents_rows(kind), column, ["parent", "round"])
            own = own.rename(columns={"total": "parents_total"}).drop(columns="date")
            yield totals.merge(own, how="left").assign(preference=preference)

    @cached_property
    def weights(self) -> pd.Series:
        """How much of its family each area is. Where nothing says, they are equal."""
        people, family = self.shares.people, self.members.family
        people = people.where(
            people > 0, people.where(people > 0).groupby(family).transform("mean")
        )
        people = people.fillna(1)
        return people / people.groupby(family).transform("sum")

    def names(self, codes: Array | pd.Index | pd.Series) -> list[str]:
        return [self.labels.texts[code] for code in codes]


def _total(rows: pd.DataFrame, column: str, by: list[str]) -> pd.DataFrame:
    rows = of_both_sexes(rows, by)
    if column == "women":
        # The same women are listed beside their sons and beside their daughters.
        rows = rows.assign(women=rows.women.where(rows.sex == BOTH, rows.women / 2))
    return rows.groupby(by, as_index=False).agg(total=(column, "sum"), date=("date", "first"))

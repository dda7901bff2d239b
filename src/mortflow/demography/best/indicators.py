"""All that is read from the best life table at each round, besides the four main measures."""

from typing import NamedTuple

import numpy as np

from mortflow.demography import age_groups
from mortflow.demography.best.fitted_tables import FittedTables
from mortflow.engine.batch import Batch
from mortflow.engine.series import Keys, take
from mortflow.methods import table_figures
from mortflow.methods.arrays import BOTH, Array, only
from mortflow.methods.best_table import AGES, MEASURES
from mortflow.methods.table_figures import Figures, Tables

PROBABILITIES = {
    "1q0": (0, 1), "5q0": (0, 5), "45q15": (15, 60), "4q1": (1, 5), "10q5": (5, 15),
    "10q15": (15, 25), "35q15": (15, 50), "20q60": (60, 80),
}  # fmt: skip
EXPECTANCIES = {"e0": 0, "e15": 15, "e60": 60, "e65": 65}
FURTHER = tuple(name for name in (*PROBABILITIES, *EXPECTANCIES) if name not in MEASURES)
# Those that need no evidence on children.
OF_ADULTS = ("45q15", "35q15")


class Limited(NamedTuple):
    """By region, date, three sexes and figure."""

    value: Array
    lower: Array
    upper: Array

    def only(self, figure: int | slice) -> "Limited":
        return Limited(*(part[..., figure] for part in self))


def named(tables: Tables, names: tuple[str, ...]) -> Figures:
    """`names` has the probabilities first."""
    return table_figures.joined(
        tables.probabilities([PROBABILITIES[name] for name in names if name in PROBABILITIES]),
        tables.expectancies([EXPECTANCIES[name] for name in names if name in EXPECTANCIES]),
    )


def limited(fitted: FittedTables, figures: Figures, further: Array | float = 0.0) -> Limited:
    return Limited(figures.value, *fitted.limits(figures, further))


def measures(fitted: FittedTables) -> Limited:
    return limited(fitted, named(fitted.tables, MEASURES))


def of_table(fitted: FittedTables) -> dict[str, Limited]:
    further = limited(fitted, named(fitted.tables, FURTHER))
    return {name: further.only(number) for number, name in enumerate(FURTHER)} | {
        "neonatal": limited(fitted, *fitted.neonatal()).only(0),
        "standardised_rate": limited(fitted, fitted.tables.standardised_rate()).only(0),
    }


class Counts(NamedTuple):
    """A table from birth to an open age, by region, round and three sexes; else NaN."""

    values: Array
    is_split: Array
    open_age: Array


class Censuses:
    """A batch's populations, and the deaths of the year that goes with each."""

    def __init__(self, batch: Batch) -> None:
        self._blank = batch.labels.code("")
        self._people = age_groups.abridge(batch.rows("population"), "population")
        self._deaths = age_groups.abridge(batch.rows("deaths"), "deaths")
        self._yearly = batch.settings["death_distribution.deaths_are"] == "last_12_months"

    def _counts(self, table: age_groups.Abridged, regions: Array, rounds: Array) -> Counts:
        region, round_, sex = np.broadcast_arrays(
            regions[:, None, None], rounds[..., None], np.arange(3)
        )
        blank = np.full(sex.size, self._blank)
        keys = Keys(
            region.ravel(), np.maximum(round_.ravel(), 0), 0.0 * blank, blank, sex.ravel(), blank
        )
        place = table.keys.find(keys).reshape(sex.shape)
        place = np.where(
            (take(table.whole & (table.start == 0), place) == 1) & (round_ >= 0), place, -1
        )
        values, split, open_age = (
            take(x, place) for x in (table.values[0], table.split, table.open_age)
        )
        # Both sexes are the sum of the two, if they are given.
        summed = (place[..., :BOTH] >= 0).all(axis=-1)
        values[summed, BOTH] = values[summed, :BOTH].sum(axis=1)
        split[summed, BOTH] = split[summed, :BOTH].min(axis=-1)
        open_age[summed, BOTH] = open_age[summed, :BOTH].min(axis=-1)
        return Counts(values, split == 1, open_age)

    def people(self, regions: Array, rounds: Array) -> Counts:
        return self._counts(self._people, regions, rounds)

    def reported_deaths(self, regions: Array, rounds: Array) -> Array:
        return only(
            self._counts(self._deaths, regions, rounds).values.sum(axis=-1), np.array(self._yearly)
        )


def with_population(
    fitted: FittedTables, census: Counts, reported: Array
) -> tuple[dict[str, Limited], Limited]:
    """The totals by name, and the deaths in each of the census's age groups."""
    deaths = _deaths(fitted, census)
    total, everyone = deaths.only(0), census.values.sum(axis=-1)
    totals = {
        "deaths": total,
        "crude_death_rate": Limited(*(part / everyone for part in total)),
        "share_reported": Limited(
            reported / total.value, reported / total.upper, reported / total.lower
        ),
    }
    return totals, deaths.only(slice(1, None))


def _deaths(fitted: FittedTables, census: Counts) -> Limited:
    """First in all, and then in the group of the census that starts at each of AGES."""
    people, is_counted = fitted.tables.spread_over_ages(*census), np.isfinite(census.open_age)
    by_sex = is_counted[..., :BOTH].all(axis=-1)
    # A census that is not by sex still needs each sex's errors, so half is put to each.
    only_both = ~by_sex & is_counted[..., BOTH]
    people[only_both, :BOTH] = people[only_both, BOTH:] / BOTH

    group = np.minimum(AGES, np.nan_to_num(census.open_age, nan=AGES[-1])[..., None])
    in_group = group[..., None, :] == AGES[:, None]
    in_all = np.ones_like(in_group[..., :1, :])
    figures = fitted.tables.deaths(people, np.concatenate([in_all, in_group], axis=-2))
    _add_sexes(figures.value, by_sex, census.open_age)
    # A sex with no census adds nothing to the other's errors.
    figures = figures._replace(
        gradient=np.nan_to_num(figures.gradient), shares=np.nan_to_num(figures.shares)
    )
    exists = is_counted[..., None] & (figures.value > 0)
    return Limited(*(only(part, exists) for part in limited(fitted, figures)))


def _add_sexes(deaths: Array, where: Array, open_age: Array) -> None:
    """Make the deaths of both sexes the sum of theirs, in place. The first figure is the total."""
    summed = deaths[where, :BOTH].sum(axis=1)
    group = np.minimum(AGES, open_age[where, BOTH, None])
    summed[:, 1:] = (summed[:, None, 1:] * (group[:, None, :] == AGES[:, None])).sum(axis=-1)
    deaths[where, BOTH] = summed

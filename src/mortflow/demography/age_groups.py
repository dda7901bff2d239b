"""Brings tables by age, in whatever groups they were given, to 0, 1-4, 5-9 and so on."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from mortflow.demography import constants
from mortflow.engine import grouping
from mortflow.engine.series import Keys, Rows, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import ungrouping
from mortflow.methods.arrays import BOTH, MALE, Array, join

OLDEST = 110
AGES = np.array([0, 1, *range(5, OLDEST + 1, 5)])
FIVES = np.arange(0, OLDEST + 1, 5)
# A wider group is not divided, and the series' five-year groups end where it starts.
WIDEST = 35


@dataclass(frozen=True)
class Abridged:
    """Values by replicate, series and AGES.

    They are NaN below `start`, the open group's at `open_age`, and zero beyond. Where 0-4 is not
    `split` it is filed under age 0. A series with a gap or no open group is not `whole`: its open
    age is where its run of five-year groups ends, and its open group is NaN. From `divided`, if
    that is finite, some groups were made from wider ones, of up to `widest` years.
    """

    kind: str
    keys: Keys
    values: Array
    start: Array
    open_age: Array
    split: Array
    whole: Array
    gap: Array
    divided: Array
    widest: Array

    def __getitem__(self, places: Array) -> "Abridged":
        names = ("keys", "start", "open_age", "split", "whole", "gap", "divided", "widest")
        own = {name: getattr(self, name)[places] for name in names}
        return Abridged(self.kind, values=self.values[:, places], **own)

    def with_values(self, values: Array) -> "Abridged":
        return replace(self, values=values)

    def matching_sexes(self, other: "Abridged") -> "Abridged":
        """With its sexes also added up, in the regions where the `other` has only both together."""
        is_unmatched = (other.keys.sex == BOTH) & (self.keys.find(other.keys) < 0)
        is_unmatched &= other.keys.find(other.keys.but(sex=MALE)) < 0
        male, female = self.keys.lacking_both()
        wanted = np.isin(self.keys.region[male], other.keys.region[is_unmatched])
        for feature in (self.start, self.open_age, self.split, self.whole):
            wanted &= feature[male] == feature[female]
        if not wanted.any():
            return self
        count, table = len(self.keys), self[np.append(np.arange(len(self.keys)), male[wanted])]
        table.values[:, count:] += self.values[:, female[wanted]]
        table.keys.sex[count:] = BOTH
        return table

    @cached_property
    def fives(self) -> Array:
        """The values on FIVES."""
        return join(self.values[..., :1] + self.values[..., 1:2], self.values[..., 2:])

    def report_breaks(self, sheet: Sheet, places: Array, needs_open_group: bool = True) -> None:
        """Say what these series lack. `places` has one, or -1, for each of the sheet's."""
        if not len(self.keys):
            return
        gap = np.where(places >= 0, self.gap[places], np.nan)
        sheet.find(
            "missing_input",
            np.isfinite(gap),
            N_(
                "The table of {subject} has a gap at age {age:.0f}. Supply the missing row, with 0 "
                "if there were none.",
                subject=self.kind,
            ),
            age=gap,
        )
        sheet.find(
            "missing_input",
            (places >= 0) & ~self.whole[places] & np.isnan(gap) & needs_open_group,
            N_(
                "The table of {subject} has no open age group. Write its last group as, say, 80+, "
                "or add one, with 0 if it is empty.",
                subject=self.kind,
            ),
        )

    def report_division(self, sheet: Sheet, places: Array) -> None:
        age = take(self.divided, places)
        sheet.find(
            "ages_divided",
            np.isfinite(age),
            N_(
                "From age {age:.0f} the table of {subject} has groups that are not the usual five "
                "years. They were divided along a smooth curve, keeping their totals, so go by the "
                "summary measures and not by single groups.",
                subject=self.kind,
            ),
            age=age,
        )


def _model_shape(column: str) -> Array:
    """By single year: the deaths, or else the people, of a middling model life table."""
    table = constants.family("west").table(np.array(BOTH), np.array(19.0)).columns()
    values = table["dx" if column in ("deaths", "rate") else "Lx"]
    widths = np.diff(AGES[: len(values)], append=OLDEST)
    return np.repeat(values / widths, widths)


def _divide(rows: Rows, column: str) -> tuple[Rows, Array]:
    """Cut groups at each multiple of five. Also gives each series' first cut and widest group."""
    age, upper, series = rows["age"], rows["upper"], rows.series
    crossing = upper > age // 5 * 5 + 5
    # Next to nobody is left out of a last group such as 80-99 or 100-104.
    last = np.diff(series, append=-1) != 0
    upper = np.where(last & (upper >= np.where(crossing, 100, 105)), np.inf, upper)
    wide = crossing & (upper - age <= WIDEST) & (upper <= OLDEST)
    divided = np.full((2, len(rows.keys)), np.nan)
    np.fmin.at(divided[0], series[wide], age[wide])
    np.fmax.at(divided[1], series[wide], (upper - age)[wide])
    found = [{"series": series, "age": age, "upper": upper, column: rows[column]}]
    if not wide.any():
        return replace(rows, columns=found[0]), divided

    found[0] = grouping.rows(found[0], ~wide)
    closed = np.flatnonzero(np.isfinite(divided[0, series]) & (upper <= OLDEST))
    alike: dict[bytes, list[Array]] = {}
    for own in np.split(closed, np.flatnonzero(np.diff(series[closed])) + 1):
        alike.setdefault(age[own].tobytes() + upper[own].tobytes(), []).append(own)
    # A rate stands for the deaths of the model's people.
    shape, people = _model_shape(column), _model_shape("population")
    for places in map(np.stack, alike.values()):
        starts, ends = (bound[places[0]].astype(int) for bound in (age, upper))
        sizes = [
            people[a:b].sum() if column == "rate" else 1 for a, b in zip(starts, ends, strict=True)
        ]
        years = ungrouping.spread(rows[column][places] * sizes, starts, ends, shape)
        for start, end in zip(starts[wide[places[0]]], ends[wide[places[0]]], strict=True):
            for a, b in pairwise([start, *range(start // 5 * 5 + 5, end, 5), end]):
                value = years[:, a:b].sum(axis=-1) / (people[a:b].sum() if column == "rate" else 1)
                bounds = {"age": np.full(len(value), a), "upper": np.full(len(value), b)}
                found.append({"series": series[places[:, 0]], column: value} | bounds)
    joined = {name: np.concatenate([part[name] for part in found]) for name in found[0]}
    joined = grouping.rows(joined, np.lexsort((joined["age"], joined["series"])))
    return replace(rows, series=joined["series"], columns=joined), divided


def abridge(rows: Rows, column: str, divide: bool = True) -> Abridged:
    """Add up counts, or average rates over the years of age. With `divide`, wide groups are cut."""
    undivided = rows, np.full((2, len(rows.keys)), np.nan)
    rows, divided = _divide(rows, column) if divide else undivided
    count, series, age, upper = len(rows.keys), rows.series, rows["age"], rows["upper"]
    first = np.flatnonzero(np.diff(series, prepend=-1))
    last = np.flatnonzero(np.diff(series, append=count))
    jumps = np.setdiff1d(np.flatnonzero(upper[:-1] != age[1:]), last)[::-1]
    gap = np.full(count, np.nan)
    gap[series[jumps]] = upper[jumps]

    group = np.minimum(age // 5, len(FIVES) - 1).astype(int)
    width = np.where(upper <= FIVES[group] + 5, upper - age, 0)
    covered = np.bincount(series * len(FIVES) + group, width, count * len(FIVES))
    start = (np.ceil(age[first] / 5) * 5).astype(int)
    broken = (covered.reshape(count, len(FIVES)) != 5) & (start[:, None] <= FIVES)
    broken[:, -1] = True
    open_age = FIVES[broken.argmax(axis=-1)]
    split = np.zeros(count, bool)
    split[series[upper == 1]] = True
    # Ages 2-4 cannot be told from 0-1 unless age 0 stands alone.
    place = np.searchsorted(AGES, np.minimum(age, open_age[series]), side="right") - 1
    place = np.where((place == 1) & ~split[series], 0, place)

    is_open = age >= open_age[series]
    whole = np.isinf(upper[last]) & np.isnan(gap)
    given = rows[column]
    if column == "rate":
        span = np.where(place == 0, np.where(split[series], 1, 5), np.where(place == 1, 4, 5))
        given = np.where(is_open, given, given * width / span)
        whole &= age[last] == open_age
    values = np.bincount(series * len(AGES) + place, given, count * len(AGES))
    values = values.reshape(count, len(AGES)).astype(float)
    values[(start[:, None] > AGES) | ((open_age[:, None] == AGES) & ~whole[:, None])] = np.nan
    return Abridged(
        rows.kind, rows.keys, values[None], start, open_age, split, whole, gap, *divided
    )


def close(fives: Array, open_age: int) -> Array:
    """Five-year groups up to an open age no higher than their own."""
    return join(
        fives[..., : open_age // 5], fives[..., open_age // 5 :].sum(axis=-1, keepdims=True)
    )


def single_years(rows: Rows, column: str, end: int) -> Array:
    """Series by single year of age under `end`; NaN where the table has wider groups."""
    single = (rows["upper"] == rows["age"] + 1) & (rows["age"] < end)
    values = np.full((len(rows.keys), end), np.nan)
    values[rows.series[single], rows["age"][single].astype(int)] = rows[column][single]
    return values


def successive(keys: Keys) -> tuple[Array, Array]:
    """The places of the earlier and later series of each pair of successive rounds."""
    rounds = keys.families(("region", "sex"))
    paired = rounds[:, 1:] >= 0
    return rounds[:, :-1][paired], rounds[:, 1:][paired]

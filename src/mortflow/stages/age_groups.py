"""Brings tables by age, in whatever groups they were given, to 0, 1-4, 5-9 and so on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortflow.methods.arrays import Array, join
from mortflow.stages.results import Sheet
from mortflow.stages.series import Keys, Rows

OLDEST = 110
AGES = np.array([0, 1, *range(5, OLDEST + 1, 5)])
FIVES = np.arange(0, OLDEST + 1, 5)


@dataclass(frozen=True)
class Abridged:
    """Values by replicate, series and AGES.

    They are NaN below `start`, the open group's at `open_age`, and zero beyond. Where 0-4 is not
    `split` it is filed under age 0. A series with a gap or no open group is not `whole`: its open
    age is where its run of five-year groups ends, and its open group is NaN.
    """

    kind: str
    keys: Keys
    values: Array
    start: Array
    open_age: Array
    split: Array
    whole: Array
    gap: Array

    def with_values(self, values: Array) -> "Abridged":
        return replace(self, values=values)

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
            f"The {self.kind} table has a gap at age {{age:.0f}}. Supply the missing row, with 0 "
            "if there were none.",
            age=gap,
        )
        sheet.find(
            "missing_input",
            (places >= 0) & ~self.whole[places] & np.isnan(gap) & needs_open_group,
            f"The {self.kind} table has no open age group. Write its last group as, say, 80+, or "
            "add one, with 0 if it is empty.",
        )


def abridge(rows: Rows, column: str, rates: bool = False) -> Abridged:
    """Add up counts, or with `rates` average them over the years of age."""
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
    if rates:
        span = np.where(place == 0, np.where(split[series], 1, 5), np.where(place == 1, 4, 5))
        given = np.where(is_open, given, given * width / span)
        whole &= age[last] == open_age
    values = np.bincount(series * len(AGES) + place, given, count * len(AGES))
    values = values.reshape(count, len(AGES)).astype(float)
    values[(start[:, None] > AGES) | ((open_age[:, None] == AGES) & ~whole[:, None])] = np.nan
    return Abridged(rows.kind, rows.keys, values[None], start, open_age, split, whole, gap)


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

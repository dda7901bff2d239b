"""The dates at which the best estimate is read."""

from dataclasses import dataclass

import numpy as np

from mortflow.demography.best import evidence
from mortflow.demography.best.region_groups import Group, places_by_region
from mortflow.demography.hiv import Hiv
from mortflow.engine.batch import Batch
from mortflow.engine.series import Keys, take
from mortflow.methods.arrays import Array, only
from mortflow.methods.mortality_prior import Dates

# The yearly series goes back to the earliest point, but within this many years of the latest round.
SHORTEST, LONGEST = 15, 30


@dataclass(frozen=True)
class Timeline:
    """The dates at which some regions are read: first those of `rounds`, then whole years."""

    codes: Array
    latest: Array
    rounds: Array
    dates: Array
    hiv: Array

    def for_the_curve(self, columns: slice | Array = slice(None)) -> Dates:
        every = Dates(
            np.nan_to_num(self.dates - self.latest[:, None]), np.floor(self.dates), self.hiv
        )
        return every.reshaped(slice(None), columns)

    def for_areas(self, codes: Array) -> "Timeline":
        """The dates of its one region, for each of these."""
        parts = self.latest, self.rounds, self.dates, self.hiv
        return Timeline(codes, *(np.repeat(part, len(codes), axis=0) for part in parts))

    @property
    def now(self) -> Dates:
        """The latest round alone."""
        column = (self.dates == self.latest[:, None]).argmax(axis=-1, keepdims=True)
        return Dates(*(np.take_along_axis(x, column, -1) for x in self.for_the_curve()))

    @property
    def is_held(self) -> Array:
        """Which of `rounds` are inquiries, and neither padding nor the year projected to."""
        return self.dates[:, self.of_rounds] <= self.latest[:, None]

    @property
    def of_rounds(self) -> slice:
        return slice(self.rounds.shape[-1])


def latest_dates(batch: Batch) -> Array:
    """The date of the last round, by the code of each region."""
    rounds, latest = batch.columns("rounds"), np.full(len(batch.labels.texts), -np.inf)
    np.maximum.at(latest, rounds["region"], rounds["date"])
    return latest


def timeline(batch: Batch, group: Group, rounds: Keys, latest: Array, hiv: Hiv) -> Timeline:
    now, target = latest[group.codes], batch.settings["best_estimate.project_to"]
    recent = np.flatnonzero(rounds.date > latest[rounds.region] - evidence.OLDEST_POINT)
    places = places_by_region(group.codes, rounds.region, recent)
    labels, dates = np.where(places >= 0, rounds.round[places], -1), take(rounds.date, places)
    last = np.floor(now)
    if target is not None:
        label = batch.labels.code(str(target))
        new = (target > now) & ~(labels == label).any(axis=-1)
        labels = np.column_stack([labels, np.where(new, label, -1)])
        dates, last = np.column_stack([dates, only(target, new)]), np.maximum(last, target)
    earliest = np.floor(np.fmin.reduce(only(group["refers_to"], group.used), axis=-1))
    first = np.clip(earliest, np.floor(now) - LONGEST, np.floor(now) - SHORTEST)
    years = first[:, None] + np.arange((last - first).max() + 1)
    dates = np.column_stack([dates, only(years, years <= last[:, None])])
    return Timeline(group.codes, now, labels, dates, hiv.burden(group.codes, dates))

"""The points offered to the best estimate: the error of each, and which of them count."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from mortflow.engine import grouping
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.grouping import Columns
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array
from mortflow.methods.synthesis import ADULT, CHILD, Points, log_odds

# A row of the table of errors is for the points that have its labels; an empty one is for any.
LABELS = ("method", "variant", "indicator", "sex", "age")
SIZES = ("bias", "bias_error", "by_source", "by_inquiry", "by_sex", "tilt", "own")
OLDEST_POINT = 100
CORRECTED = ("ggb", "seg", "ggb_seg", "brass_gb", "preston_coale")
# Reported deaths this close to the corrected ones, in log odds, are as good as complete.
NEARLY_COMPLETE = 0.08
# Why a point is left out, by its place here. The first is for those that are not.
REASONS = (
    "",
    "excluded by the study",
    "no row in the table of errors",
    "no usable date",
    "not a probability",
    "no deaths, and no counts to weigh that by",
    "the same answers are counted in other points",
    "the deaths are taken as complete",
    "the censuses show the deaths to be incomplete",
)
EXCLUDED, UNLISTED, UNDATED, IMPOSSIBLE, UNCOUNTED, REPEATED, COMPLETE, INCOMPLETE = range(1, 9)
Rows = Sequence[Mapping[str, Any]]


class Evidence:
    """A batch's points, as columns in an order that depends only on their texts."""

    def __init__(self, points: Columns, labels: Labels) -> None:
        rank = labels.ranks()
        names = ("region", "round", "method", "variant", "indicator", "sex", "group")
        keys = {name: rank[points[name]] for name in names} | {"age": points["age"]}
        self.columns = grouping.rows(points, np.argsort(grouping.identity(keys, list(keys))))
        self.labels = labels
        self.columns["left_out"] = np.zeros(len(points["value"]), int)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    @property
    def used(self) -> Array:
        return self["left_out"] == 0

    def is_(self, name: str, *texts: str) -> Array:
        return np.isin(self[name], self.labels.codes(texts))

    def leave_out(self, where: Array, reason: int) -> None:
        self["left_out"][where & self.used] = reason

    def any_in(self, where: Array, *names: str) -> Array:
        """For each point, whether `where` holds of any with the same labels."""
        return (
            grouping.find(grouping.rows({n: self[n] for n in names}, where), self.columns, names)
            >= 0
        )

    def matching(self, wanted: Mapping[str, Any]) -> Array:
        """The points with these labels. `method` may also be a kind of life table."""
        found = np.ones(len(self["value"]), bool)
        for name, options in wanted.items():
            if name == "age":
                found &= np.isin(self["age"], options)
            else:
                found &= self.is_(name, *options) | (name == "method") & self.is_(
                    "variant", *options
                )
        return found

    def look_up(self, errors: Rows, variant: Array) -> None:
        """Give each point its sizes, `source` and `rank` from the first row that is for it."""
        labelled = self.columns | {"variant": variant}
        _, first, which = np.unique(
            grouping.identity(labelled, LABELS), return_index=True, return_inverse=True
        )
        found = []
        for at in first.tolist():
            own = {name: self.labels.texts[labelled[name][at]] for name in LABELS[:-1]}
            own["age"] = "" if self["age"][at] == NO_AGE else str(self["age"][at])
            found.append(next((r for r in errors if all(r[n] in ("", own[n]) for n in LABELS)), {}))
        for name in (*SIZES, "rank"):
            self.columns[name] = np.array([float(row.get(name) or 0) for row in found])[which]
        for name in ("source", "basis"):
            self.columns[name] = self.labels.codes(row.get(name, "") for row in found)[which]
        self.leave_out(np.array([not row for row in found])[which], UNLISTED)

    def settle_deaths(self, complete: bool | None) -> tuple[Array, Array]:
        """Which points are of deaths taken as complete, and for which of them that is assumed."""
        observed = self.is_("variant", "observed")
        corrected = self.is_("variant", *CORRECTED)
        if complete is None:
            alone = ~self.any_in(self.used & ~observed & ~corrected, "region")
            short = alone & (self._shortfall(observed, corrected) > NEARLY_COMPLETE)
            self.leave_out(short & observed, INCOMPLETE)
            taken = alone & ~short
        else:
            taken = np.full(len(observed), complete)
        self.leave_out(taken & corrected, COMPLETE)
        return taken & observed, taken & observed & (complete is None)

    def _shortfall(self, observed: Array, corrected: Array) -> Array:
        """By how much, beyond chance, corrected adult mortality exceeds reported in each region."""
        adult = self.is_("indicator", "45q15") & (self["value"] > 0)
        reported, others = (
            grouping.rows(self.columns, w & adult) for w in (observed, corrected & self.used)
        )
        at = grouping.find(reported, others, ("region", "round", "sex"))
        gaps = log_odds(others["value"][at >= 0]) - log_odds(reported["value"][at[at >= 0]])
        regions, size = others["region"][at >= 0], len(self.labels.texts)
        gap = np.bincount(regions, gaps, size) / np.bincount(regions, minlength=size)
        deaths = np.bincount(reported["region"], reported["trials"] * reported["value"], size)
        return (gap - 2 / np.sqrt(deaths))[self["region"]]

    def count_once(self) -> None:
        """Of the points from one set of answers, keep the most direct and the most detailed."""
        inquiry = ("region", "round", "source")
        for rank, sex in product(np.unique(self["rank"]), (MALE, FEMALE)):
            of_sex = np.isin(self["sex"], (sex, BOTH))
            better = grouping.rows(self.columns, self.used & of_sex & (self["rank"] == rank))
            for name in ("round", "earlier_round"):
                same = grouping.find(better | {"round": better[name]}, self.columns, inquiry) >= 0
                self.leave_out(same & of_sex & (self["rank"] > rank), REPEATED)
        series = (*inquiry, "variant", "indicator")
        male, female = (
            self.any_in(self.used & (self["sex"] == s), *series) for s in (MALE, FEMALE)
        )
        self.leave_out((self["sex"] == BOTH) & male & female, REPEATED)
        pooled = self.any_in(self.used & (self["group"] == BOTH), *series, "sex")
        self.leave_out(pooled & (self["group"] != BOTH), REPEATED)

    def points(self, places: Array) -> Points:
        """`places` has a row of points for each region, padded with -1."""
        used = places >= 0
        inquiry = grouping.identity(self.columns, ("round", "source"))
        # The corrections of one table of deaths share its sampling error, and so its trials.
        answers = self.columns | {"period": self["variant"] * ~self.is_("method", "life_table")}
        names = ("region", "round", "source", "period", "sex", "group", "age", "indicator")
        alike = np.unique(grouping.identity(answers, names), return_inverse=True)[1]
        trials = self["trials"] / np.bincount(alike, self.used)[alike]
        given = self.columns | {
            "measure": np.where(self.is_("indicator", "5q0"), CHILD, ADULT),
            "inquiry": inquiry,
        }
        # A life table with nothing beside it can conflict only with other countries' habits.
        whole = self.any_in(self.used & self.is_("indicator", "e0"), "region", "source")
        given["beyond_doubt"] = whole & ~self.any_in(self.used & ~whole, "region")
        # Under a flat prior a measure with no deaths at all has no floor, so it gets half a death.
        own = self.used & self.is_("indicator", "5q0", "45q15")
        measure = np.unique(grouping.identity(given, ("region", "measure")), return_inverse=True)[1]
        total, seen = (
            np.bincount(measure, np.where(own, x, 0))[measure]
            for x in (self["trials"], self["value"])
        )
        value = np.where(seen > 0, self["value"], 0.5 / (total + 1))
        numbers = (
            "overcount",
            "beyond_doubt",
            "measure",
            "sex",
            "years",
            "source",
            "inquiry",
            *SIZES,
        )
        return Points(
            used=used,
            value=np.where(used, value[places], 0.5),
            trials=np.where(used, trials[places], np.inf),
            **{name: np.where(used, given[name][places], False) for name in numbers},
        )

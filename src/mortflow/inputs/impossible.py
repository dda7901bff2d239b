"""Series of figures that no population could give, though each row could be true.

Every test allows for chance, so that a small district does not fail it.
"""

from collections.abc import Callable, Iterator

import numpy as np

from mortflow.engine import grouping
from mortflow.engine.columns import Labels
from mortflow.engine.grouping import Columns
from mortflow.locale import N_, Message
from mortflow.methods.arrays import Array

SERIES = ("region", "round", "sex", "group")
# How many standard errors beyond a limit a figure must lie.
SURE = 4
# The answers that a bare proportion is taken to rest on.
NOMINAL_ANSWERS = 200
# Which series fail, and what is wrong with them and its likely cause.
Faults = Iterator[tuple[Array, Message]]
_SWAPPED = N_(
    "Check whether alive and dead are swapped, or the share dead is given as the share alive"
)


class Totals:
    """A table's rows, to be summed by series. `weight` is what one person counts for."""

    def __init__(self, table: Columns, weight: float, labels: Labels) -> None:
        self.columns, self.weight, self.labels = table, weight, labels
        self.own = table["cluster"] < 0
        _, self.first, self.series = np.unique(
            grouping.identity(table, SERIES), return_index=True, return_inverse=True
        )

    def count(self, name: str) -> Array:
        return self.columns[name] / self.weight

    def sum(self, values: Array, first: float = 0, end: float = np.inf) -> Array:
        age = np.nan_to_num(self.columns["age"])
        used = self.own & (age >= first) & (age < end) & np.isfinite(values)
        return np.bincount(self.series, np.where(used, values, 0), len(self.first))

    def has_fractions(self, name: str) -> Array:
        return self.sum(self.columns[name] % 1) > 0


def _above(part: Array, whole: Array, limit: float) -> Array:
    """Whether a share is surely above a limit."""
    return part - limit * whole > SURE * np.sqrt(whole * limit * (1 - limit))


def _relatives(table: Totals, young: int) -> Faults:
    bare, age = np.isnan(table.columns["answers"]), table.columns["age"]
    answers = np.where(bare, NOMINAL_ANSWERS, table.count("answers"))
    dead = np.where(bare, answers * (1 - table.columns["proportion_alive"]), table.count("dead"))
    answers = np.where(np.isnan(dead), np.nan, answers)
    yield (
        _above(table.sum(dead, end=young), table.sum(answers, end=young), 0.55),
        N_(
            "Most relatives of respondents under {young} are dead. {swapped}",
            young=young,
            swapped=_SWAPPED,
        ),
    )
    total = table.sum(answers)
    share, mean_age = table.sum(dead) / total, table.sum(answers * age) / total
    offset = age - mean_age[table.series]
    spread = table.sum(answers * offset**2)
    slope = table.sum(dead * offset) / spread
    yield (
        (slope < -0.004) & (slope < -SURE * np.sqrt(share * (1 - share) / spread)),
        N_("The share alive rises with the respondent's age. {swapped}", swapped=_SWAPPED),
    )


def _parities(table: Totals) -> Faults:
    women, born = table.count("women"), table.count("ever_born")
    older, their_children = table.sum(women, 30), table.sum(born, 30)
    yield (
        (older > 100) & (their_children < 0.1 * older),
        N_(
            "Women over 30 have almost no children. Check whether these are means per woman: "
            "give counts, or write the word mean in their headers"
        ),
    )
    younger, theirs = table.sum(women, end=25), table.sum(born, end=25)
    yield (
        (np.minimum(younger, older) > 50) & (theirs / younger > 1.5 * their_children / older + 0.5),
        N_(
            "Women under 25 have far more children than women over 30. Check whether the "
            "columns of women and children are swapped"
        ),
    )


def _loss(table: Totals) -> Faults:
    dead, born = (table.sum(table.count(name)) for name in ("dead", "ever_born"))
    yield (
        _above(dead, born, 0.6),
        N_("Most of the children are dead. Check whether the dead and the surviving are swapped"),
    )
    yield (
        table.has_fractions("dead") & (born > 5000) & (dead < 0.0005 * born),
        N_(
            "The dead are fractions, beside thousands born. Check whether they are proportions "
            "or means, and give counts"
        ),
    )


def _children(table: Totals) -> Faults:
    yield from _parities(table)
    yield from _loss(table)


def _births(table: Totals) -> Faults:
    yield from _parities(table)
    births, women, born = (table.sum(table.count(n)) for n in ("births", "women", "ever_born"))
    yield (
        _above(births, women, 0.45) | (births > born + SURE * np.sqrt(born) + 5),
        N_(
            "There are too many births for one year. Check whether they are for a longer "
            "period, or are swapped with the children ever born"
        ),
    )
    yield (
        table.has_fractions("births") & (women > 1000) & (births < 0.002 * women),
        N_(
            "The births are fractions, beside thousands of women. Check whether they are rates, "
            "and give counts"
        ),
    )


def _sisters(table: Totals) -> Faults:
    names = ("maternal_deaths", "sisters", "respondents")
    deaths, sisters, respondents = (table.sum(table.count(name)) for name in names)
    yield (
        _above(deaths, sisters, 0.25),
        N_(
            "Over a quarter of all sisters died of maternal causes. Check whether these are the "
            "sisters alive, or the deaths from all causes"
        ),
    )
    yield (
        (respondents > 200) & (sisters < 0.1 * respondents),
        N_(
            "The respondents have almost no sisters. Check whether these are means, and give counts"
        ),
    )


def _rates(table: Totals) -> Faults:
    rate, age = table.columns["rate"], table.columns["age"]
    groups = table.sum(np.isfinite(rate), 60, 80)
    # A little above Coale and Demeny's highest mortality, at a life expectancy of 20.
    too_high = table.sum(rate > 0.075 * np.exp(0.065 * (age - 60)), 60, 80)
    ends_in_one = table.sum((rate == 1) & np.isinf(table.columns["upper"])) > 0
    ends_early = table.sum(np.isfinite(rate), 95) == 0
    # Among a few very old people a rate can be 1 by chance, but then others are 0.
    smooth = table.sum(rate == 0) == 0
    high = table.sum(rate, 60, 80) > 0.06 * groups
    yield (
        smooth & (((groups > 2) & (too_high == groups)) | (ends_in_one & (ends_early | high))),
        N_(
            "The figures for old age are those of probabilities of dying (qx), not of death "
            "rates. Give the mx, or list the table under `life_table`"
        ),
    )
    yield (
        smooth & (groups > 2) & (table.sum(rate, 60, 80) < 0.001 * groups),
        N_("Almost nobody dies between 60 and 80. Check the table's `per:`"),
    )


def _life_table(table: Totals) -> Faults:
    lx, same = table.columns["lx"], np.append(False, np.diff(table.series) == 0)
    yield (
        table.sum(same & (lx > np.roll(lx, 1))) > 0,
        N_("Its lx rises with age. Check that it is the survivors at each exact age"),
    )


def _indices(table: Totals) -> Faults:
    infant, child = (
        table.sum(table.columns["value"] * (table.columns["variant"] == table.labels.code(name)))
        for name in ("1q0", "5q0")
    )
    yield (child > 0) & (infant > child), N_("1q0 is above 5q0. Check whether they are swapped")


TESTS: dict[str, Callable[[Totals], Faults]] = {
    "parents": lambda table: _relatives(table, 20),
    "siblings": lambda table: _relatives(table, 35),
    "spouses": lambda table: _relatives(table, 35),
    "children": _children,
    "differentials": _loss,
    "births": _births,
    "sisters": _sisters,
    "rates": _rates,
    "life_table": _life_table,
    "indices": _indices,
}


def find(
    kind: str, table: Columns, weight: float, labels: Labels
) -> tuple[Array, dict[int, Message]]:
    """Which rows are of impossible series, and the first fault of each by its first row."""
    if kind not in TESTS:
        return np.zeros(len(table["region"]), bool), {}
    totals, faults = Totals(table, weight, labels), dict[int, Message]()
    for failed, message in TESTS[kind](totals):
        faults = dict.fromkeys(totals.first[failed].tolist(), message) | faults
    return np.isin(totals.series, totals.series[list(faults)]), faults

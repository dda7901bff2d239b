"""Adult mortality from the survival of parents and of siblings."""

from dataclasses import dataclass

import numpy as np

from mortflow import constants
from mortflow.methods import orphanhood, siblings, standard
from mortflow.methods.arrays import (
    BOTH,
    FEMALE,
    MALE,
    Array,
    mean,
    only,
    probability,
    ratio,
    shifted,
)
from mortflow.methods.orphanhood import Survival
from mortflow.stages.batch import Batch
from mortflow.stages.redraw import redraw, with_sums
from mortflow.stages.results import Sheet
from mortflow.stages.series import UNIT, Keys, as_point

DEFAULT_MEAN_AGE = {"mother": 27.0, "father": 34.0}
# The respondents averaged in `mean_45q15`: the young are often adopted, and the old forget.
AVERAGED = (15, 45)


@dataclass(frozen=True)
class Reports:
    """The share alive and the answers behind it (NaN for bare proportions), by replicate."""

    keys: Keys
    ages: Array
    alive: Array
    answers: Array

    def __getitem__(self, places: Array) -> "Reports":
        return Reports(self.keys[places], self.ages, self.alive[:, places], self.answers[:, places])


def estimate(batch: Batch) -> None:
    reports, stated_ages = _parents(batch)
    for parent, sex in (("mother", FEMALE), ("father", MALE)):
        if len(places := np.flatnonzero(reports.keys.sex == sex)):
            _orphanhood(batch, reports[places], stated_ages[places], parent)
    _siblings(batch)


def _parents(batch: Batch) -> tuple[Reports, Array]:
    grid = batch.grid("parents", orphanhood.AGES)
    counts = redraw(batch, grid, {"dead": "answers"})
    male, female = grid.keys.lacking_both("group")
    counted = np.isfinite(counts["dead"][0, male] + counts["dead"][0, female]).any(axis=-1)
    male, female = male[counted], female[counted]
    dead, answers = (with_sums(counts[name], male, female) for name in ("dead", "answers"))
    bare, stated = grid["proportion_alive"], grid["mean_age"]
    bare = np.concatenate([bare, np.full_like(bare[male], np.nan)])
    stated = np.concatenate([stated, mean(np.stack([stated[male], stated[female]], axis=-1))])
    alive = np.where(np.isnan(answers[0]), bare, 1 - ratio(dead, answers))
    keys = grid.keys + grid.keys[male].but(group=BOTH)
    return Reports(keys, grid.ages, alive, answers), stated


def _mean_age(batch: Batch, sheet: Sheet, stated: Array, parent: str) -> Array:
    keys = sheet.keys
    sheet.find(
        "assumed_value",
        np.fmax.reduce(stated, axis=-1) > np.fmin.reduce(stated, axis=-1),
        "The table's mean_age differs between age groups, and their mean, {age:.1f}, was used. "
        "Give one value.",
        age=mean(stated),
    )
    age = np.where(
        np.isnan(mean(stated)), batch.number(f"orphanhood.mean_age.{parent}", keys), mean(stated)
    )[None]
    if parent == "mother":
        age = np.where(np.isnan(age), batch.linked("mean_age").matching(keys, UNIT), age)
    sheet.find(
        "assumed_value",
        np.isnan(age[0]),
        f"The {parent}s' mean age at a birth was taken as {DEFAULT_MEAN_AGE[parent]:.0f}, and a "
        f"year's error in it moves 45q15 by about a tenth. Set orphanhood.mean_age.{parent}.",
    )
    return np.where(np.isnan(age), DEFAULT_MEAN_AGE[parent], age)


def _orphanhood(batch: Batch, reports: Reports, stated_ages: Array, parent: str) -> None:
    father = parent == "father"
    weights = constants.table("orphanhood_brass_weights", parent=parent)
    time_function = constants.table("orphanhood_time_function")
    regression = constants.table("orphanhood_timaeus", parent=parent)

    def apply(variant: str, alive: Array, answers: Array, age: Array) -> Survival:
        if variant == "brass":
            return orphanhood.brass_hill(alive, answers, age, father, weights, time_function)
        return orphanhood.timaeus(alive, age, father, regression)

    for variant in ("brass", "timaeus"):
        with batch.sheet("orphanhood", variant, reports.keys, reports.ages) as sheet:
            age = _mean_age(batch, sheet, stated_ages, parent)
            found = apply(variant, reports.alive, reports.answers, age)
            usual = np.full(1, DEFAULT_MEAN_AGE[parent])
            possible = np.isfinite(
                apply(variant, reports.alive[0], reports.answers[0], usual).ratio
            )
            sheet.summary("mean_age", age)
            sheet.find(
                "outside_model_range",
                (possible & np.isnan(found.ratio[0])).any(axis=-1),
                f"A mean age at a birth of {{age:.1f}} is outside Brass and Hill's weights for "
                f"{parent}s ({weights['mean_age'].min():.0f} to {weights['mean_age'].max():.0f}). "
                "Check it, or rely on Timæus's method.",
                age=age[0],
            )
            paired = variant == "brass" or father
            _report(batch, sheet, reports, found, possible, variant, f"{parent}s", paired)


def _siblings(batch: Batch) -> None:
    grid = batch.grid("siblings", siblings.AGES)
    counts = redraw(batch, grid, {"dead": "answers"})
    answers = counts["answers"]
    alive = np.where(
        np.isnan(answers[0]), grid["proportion_alive"], 1 - ratio(counts["dead"], answers)
    )
    found = siblings.timaeus(alive, constants.table("siblings"))
    reports = Reports(grid.keys, grid.ages, alive, answers)
    with batch.sheet("siblings", "timaeus", grid.keys, grid.ages) as sheet:
        sheet.note(
            "missing_input",
            np.isnan(alive[0]),
            "No siblings are reported by respondents aged {ages}, so that group gives no estimate. "
            "Supply the row if you have it.",
        )
        _report(batch, sheet, reports, found, np.isfinite(alive[0]), "siblings", "siblings", False)


def _report(
    batch: Batch,
    sheet: Sheet,
    reports: Reports,
    found: Survival,
    possible: Array,
    link: str,
    relatives: str,
    paired: bool,
) -> None:
    """Check and report survival ratios. `paired` ones draw on the next age group too."""
    keys, alive = reports.keys, reports.alive[0]
    _check_reports(batch, sheet, reports, possible, relatives, paired)
    sheet.by_age("proportion_alive", reports.alive, np.isfinite(alive))

    survival = as_point(probability(found.ratio))
    # Whether fathers are followed from 32.5 or 37.5 is settled by the estimate of their mean age.
    start, end = (np.broadcast_to(x, found.ratio.shape)[0] for x in (found.from_age, found.to_age))
    near, far, adult = (batch.standard.at(keys.sex, x) for x in (start, end, np.array([15, 60])))
    alpha = standard.alpha_from_survival(survival, near, far)
    dying = as_point(standard.dying_between(alpha, adult[:, :1], adult[:, 1:]))
    valid = np.isfinite(survival[0])
    years = only(found.years_before[0], valid)
    dates = keys.date[:, None] - years
    for where, problem in (
        (np.isfinite(found.ratio[0]) & ~valid, "is {ratio:.4f}, not between 0 and 1, and is left out. The share alive is too near 0 or 1 for the method"),
        (valid & np.isnan(dying[0]), "fits no level of the standard, or passes its ages, so it has no 45q15. Use a standard that covers ages 15 to {end:.0f}"),
        (valid & np.isnan(years), "has no date: the parents would be older than the time function reaches. Rely on younger respondents"),
    ):  # fmt: skip
        message = f"The survival ratio from respondents aged {{ages}}{{of}} {problem}."
        sheet.find(
            "outside_model_range", where, message, ratio=found.ratio[0], end=np.fmax(end, 60)
        )
    sheet.find(
        "unreliable_date",
        orphanhood.stops_receding(years) | (years < 0),
        "The date from respondents aged {ages}{of} is no earlier than a younger group's. The "
        "dating breaks down when most relatives have died: leave this point out of a trend.",
    )
    sheet.by_age("survival", survival, possible, dates)
    sheet.by_age("from_age", start[None], possible)
    sheet.by_age("to_age", end[None], possible)
    sheet.by_age("45q15", dying, possible, dates)
    averaged = (
        np.isfinite(dying[0] + dates) & (sheet.ages >= AVERAGED[0]) & (sheet.ages <= AVERAGED[1])
    )
    sheet.summary("mean_45q15", mean(dying, averaged), averaged.any(axis=-1), mean(dates, averaged))
    sheet.link(link, survival, refers_to=dates, start=start, end=end)


def _check_reports(
    batch: Batch, sheet: Sheet, reports: Reports, possible: Array, relatives: str, paired: bool
) -> None:
    alive = reports.alive[0]
    deaths = (1 - alive) * reports.answers[0] / batch.mean_weight(reports.keys)[:, None]
    sheet.few_deaths(
        deaths + shifted(deaths, 1) if paired else deaths,
        "the estimate from respondents aged {ages}{of}",
        possible,
    )
    sheet.find(
        "not_monotonic",
        alive > shifted(alive, -1),
        f"The share of {relatives} alive rises from {{before:.3f}} to {{alive:.3f}} at ages {{ages}} "
        "(respondents: {group}). Misreported ages, forgotten relatives or chance are the usual "
        "causes. Distrust this group.",
        before=shifted(alive, -1),
        alive=alive,
    )
    sheet.find(
        "missing_input",
        ~possible.any(axis=-1),
        f"No estimate{{of}} can be made from these reports of {relatives}. Supply neighbouring "
        "five-year groups of respondents under 50.",
    )

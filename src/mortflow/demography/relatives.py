"""Reports on whether relatives are alive, and the survival ratios that come of them."""

from dataclasses import dataclass

import numpy as np

from mortflow.demography import models
from mortflow.engine.batch import Batch
from mortflow.engine.findings import FEW_DEATHS
from mortflow.engine.redraw import redraw, with_sums
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Keys, as_point, unless_given
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_, Message
from mortflow.methods import orphanhood, standard
from mortflow.methods.arrays import BOTH, Array, mean, only, probability, ratio, shifted, unlogit
from mortflow.methods.orphanhood import Survival

DEFAULT_MEAN_AGE = {"mother": 27.0, "father": 34.0}
RELATIVES = {"mother": N_("mothers"), "father": N_("fathers")}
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


def of_kind(batch: Batch, kind: str, ages: Array) -> Reports:
    grid = batch.grid(kind, ages)
    counts = redraw(batch, grid, {"dead": "answers"})
    answers = counts["answers"]
    alive = np.where(
        np.isnan(answers[0]), grid["proportion_alive"], 1 - ratio(counts["dead"], answers)
    )
    return Reports(grid.keys, ages, alive, answers)


def of_parents(batch: Batch, ages: Array) -> tuple[Reports, Array]:
    """With the respondents of both sexes added. Also gives each row's stated mean age."""
    grid = batch.grid("parents", ages)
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


def mean_age(batch: Batch, sheet: Sheet, stated: Array, parent: str) -> Array:
    """The parents' mean age at a birth: stated, set, estimated or else assumed."""
    keys = sheet.keys
    sheet.find(
        "assumed_value",
        np.fmax.reduce(stated, axis=-1) > np.fmin.reduce(stated, axis=-1),
        N_(
            "The table's mean_age differs between age groups, and their mean, {age:.1f}, was "
            "used. Give one value."
        ),
        age=mean(stated),
    )
    age = np.where(
        np.isnan(mean(stated)), batch.number(f"orphanhood.mean_age.{parent}", keys), mean(stated)
    )[None]
    if parent == "mother":
        age = unless_given(age[0], batch.linked("mean_age").matching(keys, UNIT))
    sheet.find(
        "assumed_value",
        np.isnan(age[0]),
        N_(
            "The {parents}' mean age at a birth was taken as {years:.0f}, and a "
            "year's error in it moves 45q15 by several percent. Set "
            "orphanhood.mean_age.{parent}.",
            parent=parent,
            parents=RELATIVES[parent],
            years=DEFAULT_MEAN_AGE[parent],
        ),
    )
    return np.where(np.isnan(age), DEFAULT_MEAN_AGE[parent], age)


def report(
    batch: Batch,
    sheet: Sheet,
    reports: Reports,
    found: Survival,
    years: Array,
    possible: Array,
    *,
    offered: Array | bool = False,
    link: str = "",
) -> None:
    """Report the survival ratios that the age groups given allow, with their 45q15.

    `years` before the round has one column if all the groups share a date. The series that are
    `offered` go to the best estimate, and with a `link` the ratios go to the life tables.
    """
    keys, survival = sheet.keys, as_point(probability(found.ratio))
    # Whether fathers are followed from 32.5 or 37.5 is settled by the estimate of their mean age.
    start, end = (np.broadcast_to(x, found.ratio.shape)[0] for x in (found.from_age, found.to_age))
    logits = [
        models.standard(batch).at(keys.sex, ages) for ages in (start, end, np.array([15, 60]))
    ]
    dying = as_point(standard.adult_dying(survival, *logits))
    valid = np.isfinite(survival[0])
    one_date, dates = years.shape[-1] == 1, np.broadcast_to(keys.date[:, None] - years, valid.shape)
    years = only(years, valid)
    sheet.find(
        "outside_model_range",
        np.isfinite(found.ratio[0]) & ~valid,
        N_(
            "The survival ratio from respondents aged {ages}{of} "
            "is {ratio:.4f}, not between 0 and 1, so it has no estimate of its own. The "
            "share alive is too near 0 or 1 for the method: rely on the groups together."
        ),
        ratio=found.ratio[0],
    )
    sheet.find(
        "outside_model_range",
        valid & np.isnan(dying[0]),
        N_(
            "The survival ratio from respondents aged {ages}{of} "
            "fits no level of the standard, or passes its ages, so it has no 45q15. Use a "
            "standard that covers ages 15 to {end:.0f}."
        ),
        end=np.fmax(end, 60),
    )
    sheet.find(
        "outside_model_range",
        valid & np.isnan(years),
        N_(
            "The survival ratio from respondents aged {ages}{of} "
            "has no date: the time function does not reach the relatives' ages. Rely on the other "
            "groups."
        ),
    )
    sheet.find(
        "unreliable_date",
        orphanhood.stops_receding(years) & (not one_date) | (years < 0),
        N_(
            "The date from respondents aged {ages}{of} is no earlier than a younger group's. "
            "The dating breaks down when most relatives have died: leave this point out of a "
            "trend."
        ),
    )
    sheet.by_age("survival", survival, possible, dates)
    sheet.summary("from_age", start[None, :, 0], possible.sum(axis=-1) > 0)
    sheet.by_age("to_age", end[None], possible)
    sheet.by_age("45q15", dying, possible, dates)
    ratios, answers = as_point(found.ratio.copy()), reports.answers[0]
    _average(sheet, ratios, dying, dates, answers, logits)
    wanted = np.reshape(offered, (-1, 1))
    _offer(batch, sheet, reports, only(found.ratio[0], wanted), only(dying, wanted), dates, logits)
    if link:
        sheet.link(link, ratios, refers_to=dates, answers=answers, start=start, end=end)


def _offer(
    batch: Batch,
    sheet: Sheet,
    reports: Reports,
    ratios: Array,
    dying: Array,
    dates: Array,
    logits: list[Array],
) -> None:
    """Each group's 45q15 as a point. One with too few deaths for a ratio under 1 is a zero."""
    answers, alive = reports.answers[0] / batch.case_weight(sheet.keys)[:, None], reports.alive[0]
    none = (ratios >= 1) & (answers * (1 - alive) < FEW_DEATHS)
    near, far, span = (unlogit(own) for own in logits)
    # The log odds of 45q15 have about the same error as those of the share dead.
    usual = answers * (1 - far / near) / (1 - span[:, 1:] / span[:, :1])
    trials = np.where(none, usual, answers * alive * (1 - alive) / (dying[0] * (1 - dying[0])))
    trials = np.where(trials > 0, trials, np.where(np.isnan(answers), np.inf, usual))
    sheet.point("45q15", np.where(none, 0, dying), dates, trials)


def _average(
    sheet: Sheet, ratios: Array, dying: Array, dates: Array, answers: Array, logits: list[Array]
) -> None:
    """The mean of the dated groups' 45q15, or that of their pooled deaths if one has none."""
    near, far, span = logits
    wanted = (sheet.ages >= AVERAGED[0]) & (sheet.ages <= AVERAGED[1])
    wanted = wanted & np.isfinite(ratios[0] + near + far + span.sum(axis=-1, keepdims=True))
    used = wanted & (np.isfinite(dates) | np.isnan(dying[0]))
    value, lacking = mean(dying, used), (used & np.isnan(dying)).any(axis=-1)
    if lacking.any():
        # Only for the replicates and series that need it.
        near, far, span, answers = (
            np.broadcast_to(own, (*lacking.shape, own.shape[-1]))[lacking]
            for own in (near, far, span, answers)
        )
        pooled = standard.pooled_survival(only(ratios, used)[lacking], near, far, answers)
        value[lacking] = mean(standard.adult_dying(pooled, near, far, span))
    sheet.find(
        "groups_pooled",
        lacking[0],
        N_(
            "Some respondents{of} report too few deaths, or too many, for an estimate of their "
            "own. Leaving them out would bias the mean 45q15, so it is fitted to all the groups "
            "together."
        ),
    )
    sheet.find(
        "outside_model_range",
        lacking[0] & ~(value[0] > 0),
        N_(
            "Even together the respondents{of} report too few deaths, or too many, for a mean "
            "45q15. Pool areas."
        ),
    )
    value = as_point(only(value, value[0] > 0))
    sheet.summary("mean_45q15", value, used.any(axis=-1), mean(dates, used))


def check(
    batch: Batch, sheet: Sheet, reports: Reports, possible: Array, relatives: Message, paired: bool
) -> None:
    """A `paired` estimate draws on the next age group too."""
    alive = reports.alive[0]
    deaths = (1 - alive) * reports.answers[0] / batch.mean_weight(reports.keys)[:, None]
    sheet.few_deaths(
        deaths + shifted(deaths, 1) if paired else deaths,
        N_("the estimate from respondents aged {ages}{of}"),
        possible,
    )
    sheet.find(
        "not_monotonic",
        alive > shifted(alive, -1),
        N_(
            "The share of {relatives} alive rises from {before:.4f} to {alive:.4f} at ages {ages} "
            "({group}). Misreported ages, forgotten relatives or chance are the usual causes. "
            "Check this row, and if it is wrong leave it out with best_estimate.exclude.",
            relatives=relatives,
        ),
        before=shifted(alive, -1),
        alive=alive,
    )
    sheet.find(
        "missing_input",
        possible.sum(axis=-1) == 0,
        N_(
            "No estimate{of} can be made from these reports of {relatives}. Supply neighbouring "
            "five-year groups of respondents under 50.",
            relatives=relatives,
        ),
    )

"""Direct estimates from a survey's birth and sibling histories."""

import numpy as np

from mortflow.demography import models
from mortflow.engine.batch import Batch
from mortflow.engine.redraw import redraw, with_sums
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Keys, take
from mortflow.locale import N_
from mortflow.methods import histories, life_table, standard
from mortflow.methods.arrays import BOTH, FEMALE, Array, ratio

# An index above this says that deaths near the first birthday were rounded to it.
HEAPED = 2


def estimate(batch: Batch) -> None:
    for number, period in enumerate(histories.PERIODS):
        _child_mortality(batch, period, 5 * number + 2.5)
    _heaping(batch)
    keys, rates, _ = _fertility(batch, "0-2")
    with batch.sheet("birth_history", "0-2", keys, histories.AGES) as sheet:
        sheet.by_age("asfr", rates, date=keys.date[:, None] - 1.5)
        sheet.summary("tfr", histories.total_fertility(rates), date=keys.date - 1.5)
    _adult_mortality(batch)


def _child_mortality(batch: Batch, period: str, years_before: float) -> None:
    grid = batch.grid("birth_history", histories.SEGMENTS[:-1], period)
    counts = redraw(batch, grid, {"deaths": None}, ("at_risk",))
    male, female = grid.keys.lacking_both()
    keys = grid.keys + grid.keys[male].but(sex=BOTH)
    deaths, at_risk = (with_sums(counts[name], male, female) for name in ("deaths", "at_risk"))
    with batch.sheet("birth_history", period, keys) as sheet:
        sheet.few_deaths(
            deaths[0].sum(axis=-1) / batch.mean_weight(keys), N_("under-five mortality{of}")
        )
        for name, values in histories.child_mortality(np.minimum(deaths, at_risk), at_risk).items():
            sheet.summary(name, values, date=keys.date - years_before)
            if name in ("neonatal", "1q0", "5q0"):
                born = at_risk[0, :, 0] / batch.case_weight(keys)
                sheet.point(name, values, keys.date - years_before, born)


def _heaping(batch: Batch) -> None:
    grid = batch.grid("ages_at_death", histories.AROUND_ONE_YEAR)
    index = histories.heaping_at_one_year(redraw(batch, grid, {"deaths": None})["deaths"])
    at_twelve = grid["deaths"][:, 2] / batch.mean_weight(grid.keys)
    with batch.sheet("birth_history", "0-14", grid.keys) as sheet:
        sheet.find(
            "heaping_at_12_months",
            (at_twelve >= 10) & ~(index[0] <= HEAPED),
            N_(
                "{deaths:.0f} deaths are reported at exactly 12 months, more than twice the "
                "mean of the months around it. Some were infants, so 1q0 is too low and 4q1 too "
                "high. Prefer 5q0."
            ),
            deaths=at_twelve,
        )
        sheet.summary("heaping_at_12_months", index, date=grid.keys.date - 7.5)


def _fertility(batch: Batch, period: str) -> tuple[Keys, Array, Array]:
    grid = batch.grid("fertility_history", histories.AGES, period)
    counts = redraw(batch, grid, {"births": None}, ("woman_years", "women"))
    return grid.keys, ratio(counts["births"], counts["woman_years"]), counts["women"]


def _adult_mortality(batch: Batch) -> None:
    grid = batch.grid("sibling_history", histories.AGES)
    keys, date = grid.keys, grid.keys.date - 3.5
    counts = redraw(batch, grid, {"deaths": None, "pregnancy_related": None}, ("person_years",))
    rates = ratio(counts["deaths"], counts["person_years"])
    fertility_keys, *fertility = _fertility(batch, "0-6")
    birth_rates, women = (take(x, fertility_keys.find(keys, UNIT), 1) for x in fertility)
    related = ratio(counts["pregnancy_related"], counts["person_years"])
    asked = (keys.sex == FEMALE) & np.isfinite(grid["pregnancy_related"]).all(axis=-1)
    weight = batch.mean_weight(keys)
    with batch.sheet("sibling_history", None, keys, grid.ages) as sheet:
        sheet.few_deaths(grid["deaths"] / weight[:, None], N_("the rate at ages {ages}"))
        sheet.by_age("rate", rates, date=date[:, None])
        sheet.few_deaths(grid["deaths"].sum(axis=-1) / weight, N_("35q15"))
        dying = histories.adult_dying(rates)
        sheet.summary("35q15", dying, date=date)
        # The standard carries 35q15 on to age 60, as it does the indirect methods' ratios.
        logits = (
            models.standard(batch).at(keys.sex, np.array(ages)) for ages in ([15], [50], [15, 60])
        )
        to_sixty = standard.adult_dying(1 - dying[..., None], *logits)[..., 0]
        trials = life_table.trials(to_sixty[0], rates[0], grid["person_years"], np.full(7, 5))
        trials = trials / batch.case_weight(keys)
        exposure = grid["person_years"] / batch.case_weight(keys)[:, None]
        sheet.point("mx", rates[:1], date[:, None], exposure)
        sheet.point("45q15", np.where(dying == 0, 0, to_sixty), date, trials)
        sheet.few_deaths(
            grid["pregnancy_related"].sum(axis=-1) / weight,
            N_("the pregnancy-related ratio"),
            asked,
        )
        sheet.summary(
            "prmr", histories.pregnancy_related_ratio(related, birth_rates, women), asked, date
        )

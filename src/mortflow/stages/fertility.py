"""Adjusted fertility, and the maternal mortality that needs it."""

import numpy as np

from mortflow import constants
from mortflow.methods import fertility, sisterhood
from mortflow.methods.arrays import Array, mean, only, ratio
from mortflow.stages.batch import Batch
from mortflow.stages.redraw import redraw
from mortflow.stages.series import UNIT, Keys, take, unless_given


def estimate(batch: Batch) -> None:
    keys, tfr = _pf_ratio(batch)
    _sisterhood(batch, keys, tfr)


def _pf_ratio(batch: Batch) -> tuple[Keys, Array]:
    grid = batch.grid("births", fertility.AGES)
    counts = redraw(batch, grid, {"births": None, "ever_born": None}, ("women",))
    women = counts["women"]
    parity, rates = ratio(counts["ever_born"], women), ratio(counts["births"], women)
    weights = women * np.isin(fertility.AGES, batch.settings["pf_ratio.ages"])
    found = fertility.pf_ratio(parity, rates, weights, constants.table("pf_ratio"))
    absent = ~(women[0] > 0)
    whole = ~absent.any(axis=-1)
    date = grid.keys.date - 0.5
    tfr = 5 * found.asfr.sum(axis=-1)
    with batch.sheet("pf_ratio", "", grid.keys, fertility.AGES) as sheet:
        sheet.find(
            "missing_input",
            absent,
            "The births table has no women aged {ages}. The P/F ratio method needs every group "
            "from 15-19 to 45-49: supply it, or give sisterhood.tfr.",
        )
        sheet.find(
            "implausible",
            (found.k[0] < 0.5) | (found.k[0] > 2),
            "Last year's births had to be multiplied by {k:.2f} to match the parities. Check that "
            "they are for twelve months, and that fertility has not been changing fast.",
            k=found.k[0],
        )
        sheet.find(
            "negative_rate",
            found.asfr[0] < 0,
            "Undoing the half-year age shift leaves a negative rate at {ages}, as it can with few "
            "births. The rate is left out; the total is unaffected.",
        )
        for name, values in (
            ("parity", parity),
            ("reported_asfr", rates),
            ("cumulated_fertility", found.cumulated),
            ("parity_equivalent", found.parity_equivalent),
            ("pf", found.pf),
            ("asfr", only(found.asfr, found.asfr >= 0)),
        ):
            sheet.by_age(name, values, whole[:, None], date[:, None])
        mean_age = fertility.mean_age_at_birth(counts["births"])
        for name, values in (
            ("k", found.k),
            ("tfr_reported", found.cumulated[..., -1]),
            ("tfr", tfr),
            ("mean_age", mean_age),
        ):
            sheet.summary(name, values, whole, date)
        sheet.link("mean_age", only(mean_age, whole))
    return grid.keys, tfr


def _sisterhood(batch: Batch, fertility_keys: Keys, adjusted_tfr: Array) -> None:
    grid = batch.grid("sisters", sisterhood.AGES)
    keys, table = grid.keys, constants.table("sisterhood")
    counts = redraw(batch, grid, {"maternal_deaths": "sisters"}, ("respondents",))
    deaths = counts["maternal_deaths"]
    sisters = sisterhood.expected_sisters(counts["respondents"], counts["sisters"])
    units = sisters * table["factor"]
    risk = sisterhood.lifetime_risk(deaths, units)
    tfr = batch.number("sisterhood.tfr", keys)
    tfr = unless_given(tfr, take(adjusted_tfr, fertility_keys.find(keys, UNIT), 1))
    dates = keys.date[:, None] - table["years_ago"]
    date, given = mean(dates, units[0]), np.isfinite(deaths[0])
    with batch.sheet("sisterhood", "", keys, sisterhood.AGES) as sheet:
        absent = ~given & (sisterhood.AGES < 50)
        sheet.note(
            "missing_input",
            absent,
            "The sisters table has no respondents aged {ages}, so the estimate rests on the other "
            "groups (at least one must be 25 or over). Supply the row if you have it.",
        )
        sheet.flag("missing_input", absent.any(axis=-1))
        sheet.find(
            "assumed_value",
            np.isinf(grid["upper"]) & (sisterhood.AGES < 60),
            "The open group of respondents takes the factor and date of ages {ages}. Give "
            "50-54, 55-59 and 60+ for their own.",
        )
        by_age = ratio(deaths, units)
        sheet.find(
            "outside_model_range",
            by_age[0] > 1,
            "Respondents aged {ages} report more deaths than sister units. Check the row.",
        )
        sheet.few_deaths(
            np.nansum(deaths[0], axis=-1) / batch.mean_weight(keys), "the lifetime risk"
        )
        sheet.by_age("sisters", sisters[:1], given)
        sheet.by_age("sister_units", units[:1], given, dates)
        sheet.by_age("lifetime_risk", only(by_age, by_age <= 1), given, dates)
        sheet.flag("outside_model_range", risk[0] > 1)
        risk = only(risk, risk <= 1)
        sheet.summary("sister_units", np.nansum(units[:1], axis=-1), date=date)
        sheet.summary("lifetime_risk", risk, date=date)
        sheet.summary("one_in", 1 / risk, risk[0] > 0, date)
        sheet.find(
            "missing_input",
            ~(tfr[0] > 0),
            "The maternal mortality ratio needs a total fertility rate. Supply a births table "
            "for this region and round, or set sisterhood.tfr.",
        )
        sheet.summary("mmr", sisterhood.maternal_mortality_ratio(risk, tfr), date=date)

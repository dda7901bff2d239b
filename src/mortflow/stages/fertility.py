"""Fertility, adjusted by the P/F ratio."""

import numpy as np

from mortflow.engine import constants
from mortflow.engine.batch import Batch
from mortflow.engine.redraw import redraw
from mortflow.locale import N_
from mortflow.methods import fertility
from mortflow.methods.arrays import only, ratio


def estimate(batch: Batch) -> None:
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
            N_(
                "The births table has no women aged {ages}. The P/F ratio method needs every "
                "group from 15-19 to 45-49: supply it, or give sisterhood.tfr."
            ),
        )
        sheet.find(
            "implausible",
            (found.k[0] < 0.5) | (found.k[0] > 2),
            N_(
                "Last year's births had to be multiplied by {k:.2f} to match the parities. "
                "Check that they are for twelve months, and that fertility has not been "
                "changing fast."
            ),
            k=found.k[0],
        )
        sheet.find(
            "negative_rate",
            found.asfr[0] < 0,
            N_(
                "Undoing the half-year age shift leaves a negative rate at {ages}, as it can "
                "with few births. The rate is left out; the total is unaffected."
            ),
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
        sheet.link("tfr", tfr)

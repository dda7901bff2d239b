"""Women by parity, and the women by whom children ever born are divided."""

import numpy as np

from mortflow.engine.batch import Batch
from mortflow.engine.kinds import NOT_STATED
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Grid, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import el_badry
from mortflow.methods.arrays import Array, only, ratio
from mortflow.methods.el_badry import AGES


def estimate(batch: Batch) -> None:
    grid = batch.grid("parities", AGES)
    keys = grid.keys[grid.keys.first(UNIT)]
    unit, counts = keys.find(grid.keys, UNIT), np.nan_to_num(grid["women"])

    def total(weights: Array) -> Array:
        """The women of each region and round, by age, weighted by their parity's figure."""
        sums = np.zeros((len(keys), len(AGES)))
        np.add.at(sums, unit, counts * weights)
        return sums

    names = [batch.labels.texts[code] for code in grid.keys.variant.tolist()]
    parity = np.array([np.nan if n == NOT_STATED else float(n.rstrip("+")) for n in names])[:, None]
    is_open = np.array([name.endswith("+") for name in names], bool)[:, None]
    stated, everyone = parity <= el_badry.HIGHEST, total(np.ones(1))
    excess = batch.number("el_badry.open_excess", keys)
    born = total(np.where(stated, parity + is_open * excess[unit, None], 0))
    whole = everyone.min(axis=-1) > 0
    not_stated, childless = (
        only(ratio(total(which), everyone), whole[:, None]) for which in (~stated, parity == 0)
    )
    fit = el_badry.fit(not_stated, childless, np.isin(AGES, batch.settings["el_badry.ages"]))
    applies = fit.sound & batch.settings["el_badry.apply"]
    fitted = not_stated.max(axis=-1) >= el_badry.NEGLIGIBLE
    women = everyone * (1 - np.where(applies, fit.intercept, 0)[:, None])
    with batch.sheet("el_badry", "", keys, AGES) as sheet:
        sheet.find(
            "missing_input",
            ~whole,
            N_(
                "The parities table has no women aged {age} to {last}. Supply every group from "
                "15-19 to 45-49."
            ),
            age=AGES[everyone.argmin(axis=-1)],
            last=AGES[everyone.argmin(axis=-1)] + 4,
        )
        too_high = total(parity > el_badry.HIGHEST).sum(axis=-1)
        sheet.find(
            "implausible",
            whole & (too_high > 0),
            N_(
                "{count:,.0f} women report more children than their age allows, and are counted "
                "as not stated. Look for a code for missing answers among the parities."
            ),
            count=too_high,
        )
        sheet.find(
            "assumed_value",
            whole & total(is_open & stated).any(axis=-1),
            N_(
                "Women in the top parity are taken to have {excess:g} more than its lower bound. "
                "Set el_badry.open_excess, or give every parity."
            ),
            excess=excess,
        )
        _report_fit(sheet, fit, fitted, applies, not_stated)
        sheet.by_age("not_stated", not_stated[None], whole[:, None])
        sheet.by_age("childless", childless[None], whole[:, None])
        corrected = childless + not_stated - fit.intercept[:, None]
        sheet.by_age("childless_corrected", corrected[None], applies[:, None])
        sheet.by_age("women", women[None], whole[:, None])
        sheet.by_age("parity", ratio(born, women)[None], whole[:, None])
        for kind in ("children", "births"):
            bounds = 0.99 * everyone * (1 - not_stated), 1.01 * everyone
            _hand_on(sheet, batch.grid(kind, AGES), only(women, applies[:, None]), *bounds)


def _report_fit(
    sheet: Sheet, fit: el_badry.Fit, fitted: Array, applies: Array, not_stated: Array
) -> None:
    sheet.find(
        "parity_corrected",
        applies,
        N_(
            "Most women of unstated parity appear to be childless, and are counted so. The "
            "{share:.1%} whose parity is truly unknown are left out of the mean parities."
        ),
        share=fit.intercept,
    )
    reasons = N_("el_badry.apply is false"), N_("the shares do not follow El-Badry's line")
    sheet.find(
        "parity_not_corrected",
        fitted & ~applies,
        N_(
            "Up to {share:.1%} of an age group have no stated parity, and no correction was made "
            "because {reason}. If many of them are mothers, the mean parities are too low."
        ),
        share=not_stated.max(axis=-1),
        reason=np.where(fit.sound, *np.array(reasons)),
    )
    for name in ("intercept", "slope", "r2"):
        sheet.summary(name, getattr(fit, name)[None], fitted)


def _hand_on(sheet: Sheet, table: Grid, women: Array, least: Array, most: Array) -> None:
    """Link the corrected women for a table that is about the same women."""
    at, own = sheet.keys.find(table.keys, UNIT), table["women"]
    apart = ((own < take(least, at)) | (own > take(most, at))).any(axis=-1)
    differs = np.isin(np.arange(len(women)), at[apart]) & np.isfinite(women[:, 0])
    sheet.note(
        "total_mismatch",
        differs,
        N_(
            "The women in the table of {subject} are not those of the parities table, so its mean "
            "parities were not corrected. Give both for the same women.",
            subject=table.rows.kind,
        ),
    )
    sheet.link(f"women_of_{table.rows.kind}", only(women, ~differs[:, None])[None])


def corrected_women(batch: Batch, table: Grid, women: Array) -> Array:
    """For later stages: a table's women and their replicates, as the parities correct them."""
    corrected = batch.linked_to(f"women_of_{table.rows.kind}", table.keys, AGES)[0]
    return women * np.where(np.isnan(corrected), 1, ratio(corrected, women[0]))

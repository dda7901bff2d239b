"""Maternal mortality from last year's pregnancy-related deaths in the household."""

import numpy as np

from mortflow.demography import age_groups, reported_deaths
from mortflow.demography.age_groups import FIVES
from mortflow.engine.batch import Batch
from mortflow.engine.redraw import redraw
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Keys, take, unless_given
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import household_maternal as method
from mortflow.methods.arrays import Array, only, ratio
from mortflow.methods.household_maternal import AGES

METHOD = "household_maternal"


def estimate(batch: Batch) -> None:
    grid, births = batch.grid("maternal_deaths", AGES), batch.grid("births", AGES)
    keys, deaths = grid.keys, redraw(batch, grid, {"maternal_deaths": None})["maternal_deaths"]
    # The same draws as those behind the P/F ratio's k.
    drawn = redraw(batch, births, {"births": None, "ever_born": None}, ("women",))
    fertility = take(ratio(drawn["births"], drawn["women"]), births.keys.find(keys, UNIT), 1)
    women, whole = _women(batch, "population", keys), np.ones(len(keys), bool)
    for kind, values in (
        ("maternal_deaths", deaths[0]),
        ("population", only(women, women > 0)),
        ("births", fertility[0]),
    ):
        lacking = np.isnan(values).any(axis=-1)
        batch.sheet(METHOD, "", keys).note(
            "missing_input",
            lacking,
            N_(
                "Maternal mortality from household deaths needs the table of {subject} for this "
                "region and round, with women in every group from 15-19 to 45-49.",
                subject=kind,
            ),
        )
        whole &= ~lacking
    keys, women, deaths, fertility = (
        keys[whole],
        women[whole],
        deaths[:, whole],
        fertility[:, whole],
    )
    with _sheet(batch, "reported", keys, deaths) as sheet:
        _report_share(batch, sheet, deaths)
        _report(sheet, deaths, women, fertility)
    _adjusted(batch, keys, deaths, women, fertility)


def _women(batch: Batch, kind: str, keys: Keys) -> Array:
    """A table's counts of females at AGES."""
    table = age_groups.abridge(batch.rows(kind), kind)
    closed = only(table.fives[0], table.open_age[:, None] > FIVES)
    return take(closed[:, np.isin(FIVES, AGES)], table.keys.find(keys))


def _sheet(batch: Batch, variant: str, keys: Keys, deaths: Array) -> Sheet:
    sheet = batch.sheet(METHOD, variant, keys, AGES)
    sheet.few_deaths(deaths[0].sum(axis=-1) / batch.mean_weight(keys), N_("maternal mortality"))
    return sheet


def _report_share(batch: Batch, sheet: Sheet, deaths: Array) -> None:
    if batch.settings["death_distribution.deaths_are"] != "last_12_months":
        return
    maternal, everyone = deaths.sum(axis=-1), _women(batch, "deaths", sheet.keys).sum(axis=-1)
    # The other deaths are taken as counted, so a redrawn maternal death is one more in all.
    share = ratio(maternal, everyone + maternal - maternal[0])
    sheet.find(
        "implausible",
        (share[0] < method.PLAUSIBLE_SHARE[0]) | (share[0] > method.PLAUSIBLE_SHARE[1]),
        N_(
            "Pregnancy accounts for {share:.1%} of women's deaths at 15-49, outside the usual 1% "
            "to 50%. Check that both tables are for the same year and households."
        ),
        share=share[0],
    )
    sheet.summary("proportion_maternal", share, everyone > 0, sheet.keys.date - 0.5)


def _adjusted(batch: Batch, keys: Keys, deaths: Array, women: Array, fertility: Array) -> None:
    completeness, source = _completeness(batch, keys)
    k = batch.number("household_maternal.births_factor", keys)
    k = unless_given(k, batch.linked("k").matching(keys, UNIT))
    known = np.isfinite(completeness[0] + k[0])
    batch.sheet(METHOD, "", keys).note(
        "missing_input",
        ~known,
        N_(
            "Adjusting maternal mortality needs the completeness of women's deaths, and the P/F "
            "ratio's k. Supply a deaths table, or set household_maternal.completeness and "
            ".births_factor."
        ),
    )
    completeness, k, deaths = completeness[:, known], k[:, known], deaths[:, known]
    with _sheet(batch, "adjusted", keys[known], deaths) as sheet:
        sheet.flag("completeness_out_of_range", reported_deaths.is_doubtful(completeness[0]))
        sheet.note(
            "assumed_value",
            source[known] != "",
            N_(
                "The adjusted figure takes women's deaths to be {share:.0%} complete, as {formula} "
                "finds. That is this method's own choice. The best estimate has the study's."
            ),
            share=completeness[0],
            formula=source[known],
        )
        for name, values in (("completeness", completeness), ("k", k)):
            sheet.summary(name, values, date=sheet.keys.date - 0.5)
        corrected = deaths / completeness[..., None]
        _report(sheet, corrected, women[known], fertility[:, known] * k[..., None])


def _completeness(batch: Batch, keys: Keys) -> tuple[Array, Array]:
    """Also the variant of `death_distribution` that gave each, which is empty if the study did."""
    chosen = batch.settings["household_maternal.completeness"]
    if isinstance(chosen, int | float):
        return np.full((1, len(keys)), float(chosen)), np.full(len(keys), "")
    names = [chosen or variant for variant in ("ggb", "brass_gb")]
    first, second = (batch.linked(f"completeness_{name}").matching(keys) for name in names)
    lacking = np.isnan(first[0])
    return np.where(lacking, second, first), np.where(lacking, names[1], names[0])


def _report(sheet: Sheet, deaths: Array, women: Array, fertility: Array) -> None:
    date, prmr = sheet.keys.date - 0.5, method.mortality_ratio(deaths, women, fertility)
    sheet.by_age("rate", deaths / women, date=date[:, None])
    sheet.summary("prmr", prmr, date=date)
    sheet.summary("lifetime_risk", method.lifetime_risk(prmr, fertility), date=date)

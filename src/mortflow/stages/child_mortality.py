"""Child mortality from children ever born and dead, its graduation and its level."""

from dataclasses import dataclass, replace

import numpy as np

from mortflow import constants
from mortflow.findings import FEW_DEATHS
from mortflow.methods import child_mortality as method
from mortflow.methods.arrays import BOTH, Array, mean, only, ratio, shifted, unlogit
from mortflow.methods.standard import GRADUATION_AGES, child_point
from mortflow.stages.batch import Batch
from mortflow.stages.redraw import redraw, redraw_arrays, with_sums
from mortflow.stages.results import Sheet
from mortflow.stages.series import UNIT, Grid, Keys, as_point, unless_given

DEFAULT_MEAN_AGE = 27
# The mothers whose reports give l(2), l(3) and l(5).
GRADUATED = np.isin(method.AGES, (20, 25, 30))


@dataclass(frozen=True)
class Reports:
    """What the mothers reported; `deaths` is in cases, with no replicate axis."""

    keys: Keys
    parity: Array
    # Of the first three groups, which set the multipliers, with their births redrawn too.
    early_parity: Array
    proportion_dead: Array
    deaths: Array
    mean_age: Array


@dataclass(frozen=True)
class Estimates:
    qx: Array
    level: Array
    q5: Array
    dates: Array


def estimate(batch: Batch) -> None:
    reports, main = _reports(batch), batch.settings["family"]
    others = [name for name in batch.settings["child_mortality.compare_families"] if name != main]
    found = {name: _apply(batch, reports, name) for name in (main, *others)}
    _graduate(batch, reports, found[main])
    for name, estimates in found.items():
        _level(batch, reports, estimates, name)
    _family_spread(batch, reports, found[main])


def _reports(batch: Batch) -> Reports:
    grid = batch.grid("children", method.AGES)
    counts = redraw(batch, grid, {"dead": "ever_born"}, ("women",))
    _check_sex_ratio(batch, grid.keys, counts["ever_born"][0])
    male, female = grid.keys.lacking_both()
    keys = grid.keys + grid.keys[male].but(sex=BOTH)
    dead, born, women = (with_sums(counts[c], male, female) for c in ("dead", "ever_born", "women"))
    # Sons and daughters have the same mothers.
    women[:, len(grid.keys) :] /= 2
    mean_age = batch.number("child_mortality.mean_age", keys)
    mean_age = unless_given(mean_age, batch.linked("mean_age").matching(keys, UNIT))
    deaths = dead[0] / batch.mean_weight(keys)[:, None]
    young = Grid(grid.rows, method.AGES[:3])
    given = {"ever_born": young["ever_born"]}
    births = redraw_arrays(batch, "parities", grid.keys, given, {"ever_born": None}, young)
    early = ratio(with_sums(births["ever_born"], male, female), women[..., :3])
    return Reports(keys, ratio(born, women), early, ratio(dead, born), deaths, mean_age)


def _check_sex_ratio(batch: Batch, keys: Keys, ever_born: Array) -> None:
    male, female = keys.sex_pairs()
    born = np.nansum(ever_born, axis=-1) / batch.mean_weight(keys)
    batch.sheet("child_mortality", "", keys[male].but(sex=BOTH)).note(
        "sex_ratio_at_birth",
        method.unusual_sex_ratio(born[male], born[female]),
        "Mothers report {ratio:.0f} sons per 100 daughters, outside the usual 99 to 110. Children "
        "of one sex, often the dead ones, may have gone unreported: treat the estimates by sex "
        "with care.",
        ratio=100 * born[male] / born[female],
    )


def _multiplied(reports: Reports, family: str) -> tuple[Array, Array, Array]:
    """k, the dates and q(x), which is NaN unless k is positive."""
    mean_age = np.where(np.isnan(reports.mean_age), DEFAULT_MEAN_AGE, reports.mean_age)
    table = constants.table("child_multipliers", family=family)
    k, years = method.multipliers(reports.early_parity, mean_age, table)
    return k, reports.keys.date[:, None] - years[0], only(k, k > 0) * reports.proportion_dead


def _apply(batch: Batch, reports: Reports, name: str) -> Estimates:
    keys, family = reports.keys, constants.family(name)
    k, dates, raw = _multiplied(reports, name)
    qx = as_point(only(raw, (reports.deaths > 0) & (raw < 1)))
    level = as_point(family.level_of_child_dying(keys.sex, qx))
    q1, q5 = (1 - family.survivors(age, keys.sex[:, None], level) for age in (1, 5))
    given, main = np.isfinite(reports.deaths), name == batch.settings["family"]
    with batch.sheet("child_mortality", name, keys, method.AGES) as sheet:
        _check_reports(sheet, reports, qx[0], main)
        sheet.by_age("parity", reports.parity, given)
        sheet.by_age("proportion_dead", reports.proportion_dead, given)
        sheet.find(
            "missing_input",
            np.isnan(k[0]).all(axis=-1),
            "The multipliers need the parities of mothers aged 15-19, 20-24 and 25-29, and some "
            "births in the last two groups. Supply those rows, or pool areas.",
        )
        sheet.find(
            "assumed_value",
            np.isnan(reports.mean_age[0]) & (name in constants.UNITED_NATIONS),
            f"The mean age at a birth was taken as {DEFAULT_MEAN_AGE} for the United Nations "
            "families. Supply a births table, or set child_mortality.mean_age.",
        )
        sheet.find(
            "negative_multiplier",
            given & (k[0] <= 0),
            "The multiplier for mothers aged {ages} is {k:.3f}{of}, so their estimate is left out. "
            "The youngest women have too many births for the model, usually by chance in a small "
            "sample. Rely on older mothers.",
            k=k[0],
        )
        sheet.by_age("k", k, given)
        sheet.find(
            "outside_model_range",
            (reports.deaths > 0) & np.isfinite(raw[0]) & np.isnan(level[0]),
            "The probability of dying from mothers aged {ages}, {q:.4f}, is beyond levels 1 to 25 "
            "of the {variant} tables, so it has no level, 1q0 or 5q0. Very low values usually "
            "mean that dead children went unreported.",
            q=raw[0],
        )
        sheet.find(
            "unreliable_date",
            np.isfinite(qx[0]) & (dates > keys.date[:, None]),
            "The date for mothers aged {ages}{of} falls after the round, because the parities "
            "are irregular. Do not rely on it.",
        )
        for indicator, values in (("q", qx), ("level", level), ("1q0", q1), ("5q0", q5)):
            sheet.by_age(indicator, values, given, dates)
        if main:
            sheet.link("5q0", q5, refers_to=dates, weight=reports.deaths)
            sheet.link("child_survival", only(1 - qx, GRADUATED), refers_to=dates)
    return Estimates(qx, level, q5, dates)


def _check_reports(sheet: Sheet, reports: Reports, qx: Array, main: bool) -> None:
    """Faults in the data themselves: flagged for every family, and written out for the main one."""
    childless = np.isfinite(reports.deaths) & np.isnan(reports.proportion_dead[0])
    none_dead, falls = (reports.deaths == 0) & ~childless, method.falls_with_age(qx)
    for code, where in (
        ("empty_category", childless),
        ("no_deaths", none_dead),
        ("not_monotonic", falls),
    ):
        sheet.flag(code, where)
    if not main:
        sheet.flag("few_deaths", reports.deaths < FEW_DEATHS)
        return
    sheet.few_deaths(reports.deaths, "the estimate from mothers aged {ages}")
    sheet.note(
        "missing_input",
        np.isnan(reports.deaths),
        "The children table has no figures for mothers aged {ages}. Supply them if you have them.",
    )
    sheet.note("empty_category", childless, "Women aged {ages} report no births. Pool areas.")
    sheet.note(
        "no_deaths",
        none_dead,
        "Mothers aged {ages} report no dead children, so they give no estimate. Pool sexes or "
        "areas.",
    )
    sheet.note(
        "not_monotonic",
        falls,
        "The probability of dying falls from {before:.4f} to {q:.4f} at mothers aged {ages}, "
        "though their children have been at risk for longer. Dead children were probably left "
        "out, or the counts are small. Distrust this group.",
        before=shifted(qx, -1),
        q=qx,
    )


def _pool(sheet: Sheet, reports: Reports, values: Array, wanted: Array, what: str) -> Array:
    """Say which of the wanted age groups an average lacks, and return those that it has."""
    used = np.isfinite(values) & wanted
    some = used.any(axis=-1)
    sheet.find(
        "missing_input",
        ~some,
        f"None of the age groups behind {what}{{of}} has an estimate. See the findings on child "
        "mortality, and pool sexes or areas.",
    )
    sheet.find(
        "assumed_value",
        some & (used.sum(axis=-1) < wanted.sum()),
        f"Only {{count}} of the {wanted.sum()} age groups behind {what}{{of}} gave an estimate, so "
        "it rests on those alone.",
        count=used.sum(axis=-1),
    )
    sheet.few_deaths(np.where(used, reports.deaths, 0).sum(axis=-1), what, some)
    return used


def _graduate(batch: Batch, reports: Reports, found: Estimates) -> None:
    keys = reports.keys
    early = batch.standard.at(keys.sex, np.array([1, 2, 5]))
    with batch.sheet("child_graduation", batch.standard_name, keys) as sheet:
        if np.isnan(early).any():
            sheet.note(
                "missing_input",
                np.ones(len(keys), bool),
                "The standard does not cover ages 1 to 5, so child mortality is not graduated. "
                "Add those ages to it.",
            )
            return
        used = _pool(sheet, reports, found.qx[0], GRADUATED, "the graduation")
        standard = batch.standard.at(keys.sex, GRADUATION_AGES)
        observed, expected = child_point(1 - found.qx[..., GRADUATED], standard)
        alpha, date = observed - expected, mean(found.dates, used)
        sheet.summary("alpha", alpha, date=date)
        for column, name in enumerate(("1q0", "2q0", "5q0")):
            sheet.summary(name, 1 - unlogit(alpha + early[:, column]), date=date)


def _level(batch: Batch, reports: Reports, found: Estimates, name: str) -> None:
    keys, wanted = reports.keys, np.isin(method.AGES, batch.settings["mortality_level.ages"])
    with batch.sheet("mortality_level", name, keys) as sheet:
        used = _pool(sheet, reports, found.level[0], wanted, "the mortality level")
        level, date = mean(found.level, used), mean(found.dates, used)
        sheet.summary("level", level, date=date)
        for age in (1, 5):
            dying = 1 - constants.family(name).survivors(age, keys.sex, level)
            sheet.summary(f"{age}q0", dying, date=date)
        if name == batch.settings["family"]:
            sheet.link("level", level, refers_to=date)


def _family_spread(batch: Batch, reports: Reports, main: Estimates) -> None:
    """The 5q0 that each of the nine families would give: the error that intervals do not show."""
    keys, wanted = reports.keys, np.isin(method.AGES, batch.settings["mortality_level.ages"])
    used = ("early_parity", "proportion_dead", "mean_age")
    point = replace(reports, **{name: getattr(reports, name)[:1] for name in used})
    for name in constants.FAMILIES:
        family = constants.family(name)
        _, dates, qx = _multiplied(point, name)
        level = only(family.level_of_child_dying(keys.sex, qx), wanted & np.isfinite(main.level[0]))
        q5 = 1 - family.survivors(5, keys.sex, mean(level))
        with batch.sheet("family_spread", name, keys) as sheet:
            sheet.summary("5q0", q5, np.isfinite(q5[0]), mean(dates, np.isfinite(level[0])))

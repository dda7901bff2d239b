"""Child mortality from children ever born and dead, its graduation and its level."""

from dataclasses import dataclass, replace

import numpy as np

from mortflow.demography import constants, models
from mortflow.engine.batch import Batch
from mortflow.engine.findings import FEW_DEATHS
from mortflow.engine.redraw import redraw, redraw_arrays, with_sums
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import Grid, Keys, as_point, unless_given
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_, Message
from mortflow.methods import child_mortality as method
from mortflow.methods.arrays import BOTH, Array, mean, only, probability, ratio, shifted, unlogit
from mortflow.methods.child_mortality import DEFAULT_MEAN_AGE, GRADUATED, YOUNG_GROUPS
from mortflow.methods.model_tables import ModelFamily
from mortflow.methods.standard import GRADUATION_AGES, child_point
from mortflow.stages import parities


@dataclass(frozen=True)
class Reports:
    """What the mothers reported; `born` and `deaths` are in cases, with no replicate axis."""

    keys: Keys
    parity: Array
    # Of the first three groups, which set the multipliers, with their births redrawn too.
    early_parity: Array
    proportion_dead: Array
    born: Array
    deaths: Array
    mean_age: Array


@dataclass(frozen=True)
class Estimates:
    """Each group's q(x) and level, which a group with no deaths lacks. `q5` it has all the same."""

    qx: Array
    level: Array
    dates: Array
    q5: Array
    # 5q0 over q(x).
    factors: Array


def estimate(batch: Batch) -> None:
    reports, main = _reports(batch), batch.settings["family"]
    others = [name for name in batch.settings["child_mortality.compare_families"] if name != main]
    found = {name: _apply(batch, reports, name) for name in (main, *others)}
    _graduate(batch, reports, found[main])
    for name, estimates in found.items():
        _level(batch, reports, estimates, name)
    _family_spread(batch, reports)
    _cohort_derived(batch, reports)


def _reports(batch: Batch) -> Reports:
    grid = batch.grid("children", method.AGES)
    counts = redraw(batch, grid, {"dead": "ever_born"}, ("women",))
    counts["women"] = parities.corrected_women(batch, grid, counts["women"])
    uncounted = np.isfinite(grid["uncounted"]).any(axis=-1)
    _check_sex_ratio(batch, grid.keys, only(counts["ever_born"][0], ~uncounted[:, None]))
    batch.sheet("child_mortality", "", grid.keys).note(
        "partial_interval",
        uncounted,
        N_(
            "The children are means with no count of women, so their estimates have no sampling "
            "interval, and the best estimate takes that error as small. Supply the women."
        ),
    )
    male, female = grid.keys.lacking_both()
    counts["dead"][1:, uncounted] = counts["dead"][0, uncounted]
    keys = grid.keys + grid.keys[male].but(sex=BOTH)
    dead, born, women = (with_sums(counts[c], male, female) for c in ("dead", "ever_born", "women"))
    # Sons and daughters have the same mothers.
    women[:, len(grid.keys) :] /= 2
    mean_age = batch.number("child_mortality.mean_age", keys)
    mean_age = unless_given(mean_age, batch.linked("mean_age").matching(keys, UNIT))
    births, deaths = (counts[0] / batch.mean_weight(keys)[:, None] for counts in (born, dead))
    young = Grid(grid.rows, method.AGES[:YOUNG_GROUPS])
    given = {"ever_born": young["ever_born"]}
    drawn = redraw_arrays(batch, "parities", grid.keys, given, {"ever_born": None}, young)
    drawn["ever_born"][1:, uncounted] = drawn["ever_born"][0, uncounted]
    early = ratio(with_sums(drawn["ever_born"], male, female), women[..., :YOUNG_GROUPS])
    return Reports(keys, ratio(born, women), early, ratio(dead, born), births, deaths, mean_age)


def _check_sex_ratio(batch: Batch, keys: Keys, ever_born: Array) -> None:
    male, female = keys.sex_pairs()
    born = np.nansum(ever_born, axis=-1) / batch.mean_weight(keys)
    batch.sheet("child_mortality", "", keys[male].but(sex=BOTH)).note(
        "sex_ratio_at_birth",
        method.unusual_sex_ratio(born[male], born[female]),
        N_(
            "Mothers report {ratio:.0f} sons per 100 daughters, outside the usual 99 to 110. "
            "Children of one sex, often the dead ones, may have gone unreported: treat the "
            "estimates by sex with care."
        ),
        ratio=100 * born[male] / born[female],
    )


def _multiplied(reports: Reports, family: str) -> tuple[Array, Array, Array]:
    """k, the dates and q(x), which is NaN unless k is positive."""
    mean_age = np.where(np.isnan(reports.mean_age), DEFAULT_MEAN_AGE, reports.mean_age)
    table = constants.table("child_multipliers", family=family)
    k, years = method.multipliers(reports.early_parity, mean_age, table)
    return k, reports.keys.date[:, None] - years[0], only(k, k > 0) * reports.proportion_dead


def _estimates(reports: Reports, family: ModelFamily, raw: Array, dates: Array) -> Estimates:
    sex = reports.keys.sex
    qx = as_point(only(raw, (reports.deaths > 0) & (raw < 1)))
    level = as_point(family.level_of_child_dying(sex, qx))
    factors = method.under_five_factors(family, sex, raw[0], reports.born)
    return Estimates(qx, level, dates, as_point(raw * factors), factors)


def _apply(batch: Batch, reports: Reports, name: str) -> Estimates:
    keys, family = reports.keys, models.family(batch, name)
    k, dates, raw = _multiplied(reports, name)
    found = _estimates(reports, family, raw, dates)
    qx, level = found.qx, found.level
    q1, q5 = (1 - family.survivors(age, keys.sex[:, None], level) for age in (1, 5))
    given, main = np.isfinite(reports.deaths), name == batch.settings["family"]
    with batch.sheet("child_mortality", name, keys, method.AGES) as sheet:
        _check_reports(sheet, reports, qx[0], main)
        sheet.by_age("parity", reports.parity, given)
        sheet.by_age("proportion_dead", reports.proportion_dead, given)
        sheet.find(
            "missing_input",
            np.isnan(k[0]).all(axis=-1),
            N_(
                "The multipliers need the parities of mothers aged 15-19, 20-24 and 25-29, and "
                "some births in the last two groups. Supply those rows, or pool areas."
            ),
        )
        sheet.find(
            "assumed_value",
            np.isnan(reports.mean_age[0]) & (name in constants.UNITED_NATIONS),
            N_(
                "The mean age at a birth was taken as {years} for the United Nations "
                "families. Supply a births table, or set child_mortality.mean_age.",
                years=DEFAULT_MEAN_AGE,
            ),
        )
        sheet.find(
            "negative_multiplier",
            given & (k[0] <= 0),
            N_(
                "The multiplier for mothers aged {ages} is {k:.3f}{of}, so their estimate is left "
                "out. The youngest women have too many births for the model, usually by chance in "
                "a small sample. The older mothers are still used."
            ),
            k=k[0],
        )
        sheet.by_age("k", k, given)
        sheet.find(
            "outside_model_range",
            (reports.deaths > 0) & np.isfinite(raw[0]) & np.isnan(level[0]),
            N_(
                "The probability of dying from mothers aged {ages}, {q:.4f}, is beyond levels 1 "
                "to {top} of the {variant} tables, so it has no level, 1q0 or 5q0. Very low "
                "values usually mean that dead children went unreported.",
                top=family.top_level,
            ),
            q=raw[0],
        )
        sheet.find(
            "unreliable_date",
            np.isfinite(qx[0]) & (dates > keys.date[:, None]),
            N_(
                "The date for mothers aged {ages}{of} falls after the round, because the "
                "parities are irregular. Do not rely on it."
            ),
        )
        for indicator, values in (("q", qx), ("level", level), ("1q0", q1), ("5q0", q5)):
            sheet.by_age(indicator, values, given, dates)
        if main:
            points = np.where(np.isnan(q5), found.q5, q5)
            sheet.link("5q0", points, refers_to=dates, weight=reports.deaths, answers=reports.born)
            cases = (batch.mean_weight(keys) / batch.case_weight(keys))[:, None]
            sheet.point("5q0", points, dates, cases * reports.born / (k[0] * found.factors))
            lx = only(1 - _graduated(reports, found)[0], GRADUATED)
            sheet.link("child_survival", as_point(probability(lx)), refers_to=dates)
    return found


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
    sheet.few_deaths(reports.deaths, N_("the estimate from mothers aged {ages}"))
    sheet.note(
        "missing_input",
        np.isnan(reports.deaths),
        N_(
            "The children table has no figures for mothers aged {ages}. Supply them if you have "
            "them."
        ),
    )
    sheet.note("empty_category", childless, N_("Women aged {ages} report no births. Pool areas."))
    sheet.note(
        "no_deaths",
        none_dead,
        N_(
            "Mothers aged {ages} report no dead children, so they give no estimate of their "
            "own. They count in those made from several groups."
        ),
    )
    sheet.note(
        "not_monotonic",
        falls,
        N_(
            "The probability of dying falls from {before:.4f} to {q:.4f} at mothers aged {ages}, "
            "though their children have been at risk for longer. Dead children were probably left "
            "out, or the counts are small. Check this row, and if it is wrong leave it out with "
            "best_estimate.exclude."
        ),
        before=shifted(qx, -1),
        q=qx,
    )


def _pooled(
    reports: Reports, found: Estimates, values: Array, wanted: Array
) -> tuple[Array, Array]:
    """The wanted groups' 5q0 together, and where it must stand in for a mean of their `values`."""
    q5 = mean(found.q5, reports.born * wanted)
    return only(q5, q5 < 1), (wanted & np.isfinite(found.q5) & np.isnan(values)).any(axis=-1)


def _graduated(reports: Reports, found: Estimates) -> tuple[Array, Array]:
    """The q(x) to graduate, and where they are those of the pooled groups."""
    q5, pooled = _pooled(reports, found, found.qx, GRADUATED)
    shared = only(q5[..., None] / found.factors, np.isfinite(found.q5))
    return np.where(pooled[..., None], shared, found.qx), pooled


def _groups_used(
    sheet: Sheet, reports: Reports, found: Estimates, wanted: Array, pooled: Array, what: Message
) -> Array:
    """Say which of the wanted age groups an average lacks, and return those that it has."""
    used = np.isfinite(found.q5[0]) & wanted
    sheet.find(
        "groups_pooled",
        pooled,
        N_(
            "An age group behind {what}{of} has too few deaths, or too many, for an estimate of "
            "its own. Leaving it out would bias the result, so the groups' children were "
            "pooled.",
            what=what,
        ),
    )
    some = used.any(axis=-1)
    sheet.find(
        "missing_input",
        ~some,
        N_(
            "None of the age groups behind {what}{of} has an estimate. See the findings on "
            "child mortality, and pool sexes or areas.",
            what=what,
        ),
    )
    sheet.find(
        "assumed_value",
        some & (used.sum(axis=-1) < wanted.sum()),
        N_(
            "Only {count} of the {wanted} age groups behind {what}{of} gave an estimate, so it "
            "rests on those alone.",
            wanted=wanted.sum(),
            what=what,
        ),
        count=used.sum(axis=-1),
    )
    sheet.few_deaths(np.where(used, reports.deaths, 0).sum(axis=-1), what, some)
    return used


def _graduate(batch: Batch, reports: Reports, found: Estimates) -> None:
    keys = reports.keys
    early = models.standard(batch).at(keys.sex, np.array([1, 2, 5]))
    with batch.sheet("child_graduation", models.standard_name(batch), keys) as sheet:
        if np.isnan(early).any():
            sheet.note(
                "missing_input",
                np.ones(len(keys), bool),
                N_(
                    "The standard does not cover ages 1 to 5, so child mortality is not "
                    "graduated. Add those ages to it."
                ),
            )
            return
        qx, pooled = _graduated(reports, found)
        used = _groups_used(sheet, reports, found, GRADUATED, pooled[0], N_("the graduation"))
        standard = models.standard(batch).at(keys.sex, GRADUATION_AGES)
        observed, expected = child_point(1 - qx[..., GRADUATED], standard)
        none_dead = mean(qx, GRADUATED) == 0
        alpha, date = np.where(none_dead, -np.inf, observed - expected), mean(found.dates, used)
        sheet.flag("no_deaths", none_dead[0])
        sheet.summary("alpha", only(alpha, ~none_dead), date=date)
        for column, name in enumerate(("1q0", "2q0", "5q0")):
            sheet.summary(name, 1 - unlogit(alpha + early[:, column]), date=date)


def _mean_level(
    reports: Reports, found: Estimates, family: ModelFamily, wanted: Array
) -> tuple[Array, Array, Array]:
    """The level, the 5q0, and where they are those of the pooled groups."""
    sex = reports.keys.sex
    q5, pooled = _pooled(reports, found, found.level, wanted)
    level = np.where(pooled, family.level_of_dying(0, 5, sex, q5), mean(found.level, wanted))
    return level, np.where(pooled, q5, 1 - family.survivors(5, sex, level)), pooled


def _level(batch: Batch, reports: Reports, found: Estimates, name: str) -> None:
    keys, wanted = reports.keys, np.isin(method.AGES, batch.settings["mortality_level.ages"])
    family = models.family(batch, name)
    level, q5, pooled = _mean_level(reports, found, family, wanted)
    nearest = family.level_of_dying(0, 5, keys.sex, q5, nearest=True)
    infant, child = (1 - family.survivors(age, keys.sex, nearest) for age in (1, 5))
    with batch.sheet("mortality_level", name, keys) as sheet:
        used = _groups_used(sheet, reports, found, wanted, pooled[0], N_("the mortality level"))
        date = mean(found.dates, used)
        sheet.find(
            "outside_model_range",
            np.isfinite(q5[0]) & np.isnan(level[0]),
            N_(
                "The pooled 5q0, {q:.4f}, is beyond levels 1 to {top} of the {variant} tables. "
                "It takes the nearest one's pattern by age, and has no level or model life table.",
                top=family.top_level,
            ),
            q=q5[0],
        )
        sheet.summary("level", level, date=date)
        sheet.summary("1q0", q5 * infant / child, date=date)
        sheet.summary("5q0", q5, date=date)
        if name == batch.settings["family"]:
            sheet.link("level", level, refers_to=date)


def _family_spread(batch: Batch, reports: Reports) -> None:
    """The 5q0 that each of the nine families would give: the error that intervals do not show."""
    keys, wanted = reports.keys, np.isin(method.AGES, batch.settings["mortality_level.ages"])
    used = ("early_parity", "proportion_dead", "mean_age")
    point = replace(reports, **{name: getattr(reports, name)[:1] for name in used})
    for name in constants.FAMILIES:
        dates, raw = _multiplied(point, name)[1:]
        family = models.family(batch, name)
        found = _estimates(point, family, raw, dates)
        q5 = _mean_level(point, found, family, wanted)[1]
        with batch.sheet("family_spread", name, keys) as sheet:
            date = mean(dates, wanted & np.isfinite(found.q5[0]))
            sheet.summary("5q0", q5, np.isfinite(q5[0]), date)


def _cohort_derived(batch: Batch, reports: Reports) -> None:
    both, country = (
        np.flatnonzero(reports.keys.sex == BOTH),
        batch.settings["child_mortality.country"],
    )
    listed = {row["country"]: row for row in constants.rows("rajaratnam_countries")}
    row = listed.get((country or "").upper(), {})
    effects = np.array([float(row.get(f"u{age}", 0)) for age in method.AGES])
    given = (x[:, both] for x in (reports.proportion_dead, reports.parity, reports.early_parity))
    dead, parity, early = given
    q5, years = method.cohort_derived(dead, parity, early, effects, constants.table("rajaratnam"))
    deaths = reports.deaths[both]
    with batch.sheet("child_mortality", "rajaratnam", reports.keys[both], method.AGES) as sheet:
        sheet.find(
            "assumed_value",
            np.full(len(both), bool(country and not row)),
            N_(
                "Rajaratnam and others give no effect for the country {country}, so none was "
                "added. Check that child_mortality.country is an ISO three-letter code.",
                country=country,
            ),
        )
        # The model family's sheet has the findings behind these flags.
        sheet.flag("few_deaths", deaths < FEW_DEATHS)
        sheet.flag("no_deaths", (deaths == 0) & np.isfinite(dead[0]))
        sheet.flag("empty_category", np.isnan(dead[0]))
        sheet.flag("missing_input", np.isnan(early[0, :, 0]) | ~(early[0, :, 1:] > 0).all(axis=-1))
        dates = sheet.keys.date[:, None] - years[0]
        sheet.by_age("5q0", as_point(probability(q5)), np.isfinite(deaths), dates)

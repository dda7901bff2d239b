"""Life tables from survival ratios, mortality levels, known indices and rates."""

from dataclasses import dataclass

import numpy as np

from mortflow.demography import (
    age_groups,
    constants,
    given_indices,
    life_table_sheets,
    models,
    rate_points,
)
from mortflow.demography.life_table_sheets import METHOD
from mortflow.engine import grouping
from mortflow.engine.batch import Batch
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import UNIT_AND_SEX, Keys, Rows, as_point, layouts, take, unless_given
from mortflow.locale import N_
from mortflow.methods import child_mortality, life_table, log_quad, standard
from mortflow.methods.arrays import (
    BOTH,
    FEMALE,
    MALE,
    Array,
    join,
    mean,
    only,
    probability,
    unlogit,
)
from mortflow.methods.child_mortality import GRADUATED
from mortflow.stages import child_trend

# Those that a model table can be matched to, in order of preference.
INDICES = ("5q0", "1q0", "e0", "45q15")
# So few live beyond this age that any rate will do to close a table.
OLD_ENOUGH_TO_CLOSE = 99


@dataclass(frozen=True)
class Adults:
    """The survival ratios chosen for each region, round and sex, with the standard's logits."""

    keys: Keys
    survival: Array
    dates: Array
    near: Array
    far: Array


def estimate(batch: Batch) -> None:
    adults = _adults(batch)
    _logit(batch, adults)
    _model(batch)
    _matched(batch)
    given_indices.offer(batch)
    _log_quad(batch, adults)
    _rates(batch, batch.rows("rates"), "rates")
    _rates(batch, _as_rates(batch.rows("life_table")), "given")


def _adults(batch: Batch) -> Adults:
    source, respondents = (batch.settings[f"life_table.{k}"] for k in ("adult_from", "respondents"))
    ages = np.array(batch.settings["life_table.adult_ages"])
    sources = [source] if source else ["timaeus", "siblings"]
    groups = [batch.labels.code(respondents)] if respondents else [BOTH, FEMALE, MALE]
    links = [batch.linked(name, ages) for name in sources]
    keys = sum((link.keys for link in links[1:]), links[0].keys)
    depth = max(len(link.values) for link in links)
    values = np.concatenate(
        [np.broadcast_to(x.values, (depth, *x.values.shape[1:])) for x in links], 1
    )
    dates, start, end, answers = (
        np.concatenate([x.grid[c] for x in links]) for c in ("refers_to", "start", "end", "answers")
    )
    near = models.standard(batch).at(keys.sex, np.fmax.reduce(start, axis=-1, keepdims=True))
    far = models.standard(batch).at(keys.sex, end)
    usable = np.isfinite(values[0] + near + far)

    # In order of preference, so that the first for each region, round and sex is the one to use.
    offered = np.concatenate(
        [
            np.flatnonzero(
                usable.any(axis=-1)
                & (keys.variant == batch.labels.code(name))
                & (keys.group == group)
            )
            for name in sources
            for group in groups
        ]
    )
    chosen = offered[keys[offered].first(UNIT_AND_SEX)]
    _explain_choice(batch, keys[chosen], keys[offered], source)
    survival, dates = only(values[:, chosen], usable[chosen]), only(dates[chosen], usable[chosen])
    plain = keys[chosen].but(group=batch.labels.code(""))
    near, far = near[chosen], far[chosen]
    outside = (np.isfinite(survival) & np.isnan(probability(survival))).any(axis=-1)
    if outside.any():
        pooled = standard.pooled_survival(survival, near, far, answers[chosen])
        survival = as_point(np.where(outside[..., None], probability(pooled), survival))
    return Adults(plain, survival, dates, near, far)


def _explain_choice(batch: Batch, chosen: Keys, offered: Keys, source: str | None) -> None:
    sheet = batch.sheet(METHOD, None, chosen)
    sheet.note(
        "assumed_value",
        (chosen.variant == batch.labels.code("siblings")) & (source is None),
        N_(
            "With no reports on parents, the life tables take adult survival from siblings. Set "
            "life_table.adult_from to choose."
        ),
    )
    others = offered.find(chosen.but(group=MALE), (*UNIT_AND_SEX, "variant", "group"))
    sheet.note(
        "assumed_value",
        (chosen.group == FEMALE) & (others >= 0),
        N_(
            "The life tables take adult survival from female respondents, since their reports "
            "cannot be pooled with the men's. Set life_table.respondents to choose."
        ),
    )
    for name in ("timaeus", "siblings"):
        reported = batch.rows("links", name).keys
        reported = reported[reported.first(UNIT_AND_SEX)]
        batch.sheet(METHOD, "", reported).note(
            "missing_input",
            chosen.find(reported) < 0,
            N_(
                "No adult survival ratio fits life_table.adult_from, .respondents and "
                ".adult_ages, so there is no logit table. Change them to match the data."
            ),
        )


def _logit(batch: Batch, adults: Adults) -> None:
    children = batch.linked("child_survival", child_mortality.AGES[GRADUATED])
    child = children.keys.find(adults.keys)
    batch.sheet(METHOD, "", adults.keys).note(
        "missing_input",
        child < 0,
        N_(
            "A logit life table needs child mortality for this sex and round too. Supply a "
            "children table by the sex of the child."
        ),
    )
    batch.sheet(METHOD, "", children.keys).note(
        "missing_input",
        (children.keys.sex != BOTH)
        & (adults.keys.find(children.keys) < 0)
        & (adults.keys.find(children.keys, UNIT) >= 0),
        N_(
            "A logit life table needs adult survival for this sex too. Supply the survival of "
            "fathers or brothers for males, and of mothers or sisters for females."
        ),
    )
    at = np.flatnonzero(child >= 0)
    keys, survival = adults.keys[at], adults.survival[:, at]
    ages = age_groups.AGES[models.standard(batch).last_age >= age_groups.AGES]
    logits = models.standard(batch).at(keys.sex, ages[1:])
    with batch.sheet(METHOD, "logit", keys) as sheet:
        if np.isnan(logits).any() or ages[-1] < 60:
            message = N_("A logit life table needs a standard that covers ages 1 to 60. Extend it.")
            sheet.note("missing_input", np.ones(len(keys), bool), message)
            return
        lx = children.values[:, child[at]]
        point = standard.child_point(
            lx, models.standard(batch).at(keys.sex, standard.GRADUATION_AGES)
        )
        alpha, beta = standard.link(point, survival, adults.near[at, 0], adults.far[at])
        child_date = mean(children.grid["refers_to"][child[at]])
        date = mean(join(child_date[:, None], adults.dates[at]))
        sheet.find(
            "outside_model_range",
            np.isnan(beta[0]),
            N_(
                "No logit line passes through both the child and the adult estimates. One of "
                "them is probably wrong: compare them, or try another standard."
            ),
        )
        sheet.find(
            "implausible",
            (beta[0] < 0.6) | (beta[0] > 1.4),
            N_(
                "The logit table's beta is {beta:.2f}, outside the usual 0.6 to 1.4: adult and "
                "child mortality are far apart for this standard. Check both, or try another "
                "standard."
            ),
            beta=beta[0],
        )
        sheet.find(
            "partial_interval",
            ~_varies(survival) & bool(batch.replicates),
            N_(
                "Adult survival was given as bare proportions, so the logit table's intervals "
                "carry only the error in child mortality. Supply counts."
            ),
        )
        fitted = join(np.ones(1), unlogit(alpha[..., None] + beta[..., None] * logits))
        sheet.summary("alpha", alpha, date=date)
        sheet.summary("beta", beta, date=date)
        table = life_table.from_survivors(ages, fitted, constants.early_ages(keys.sex))
        life_table_sheets.report(batch, sheet, table, date)
    base = unlogit(alpha[0, :, None] + beta[0, :, None] * adults.near[at])
    _report_points(batch, keys, lx[0], survival[0] * base, adults.far[at], date)


def _report_points(
    batch: Batch, keys: Keys, child_lx: Array, adult_lx: Array, far: Array, date: Array
) -> None:
    """The l(x) that the line was fitted to, at the ages that they refer to."""
    ages = np.array([*standard.GRADUATION_AGES, *range(25, 101, 5)])
    at_age = models.standard(batch).at(keys.sex, ages[3:])[..., None] == far[:, None, :]
    observed = join(child_lx, mean(only(adult_lx[:, None, :], at_age)))
    with batch.sheet(METHOD, "logit", keys, ages) as sheet:
        sheet.by_age("observed_lx", observed[None], np.isfinite(observed), date[:, None])


def _varies(values: Array) -> Array:
    spread = np.fmax.reduce(values, axis=0) - np.fmin.reduce(values, axis=0)
    return (spread > 1e-6).any(axis=-1)


def _model(batch: Batch) -> None:
    projected, own = batch.linked("projected_level"), batch.linked("level")
    unprojected = np.flatnonzero(projected.keys.find(own.keys) < 0)
    for link, at in ((projected, np.arange(len(projected.keys))), (own, unprojected)):
        keys, level, date = link.keys[at], link.values[:, at, 0], link.grid["refers_to"][at, 0]
        with batch.sheet(METHOD, "model", keys) as sheet:
            if link is projected:
                child_trend.check_reach(sheet, child_trend.read_at(batch, keys, date)[1])
            sheet.summary("level", level, date=date)
            life_table_sheets.report(
                batch, sheet, models.family(batch).table(keys.sex, level), date
            )


def _index(batch: Batch, name: str, keys: Keys) -> Array:
    grid = batch.grid("indices", variant=name)
    return take(grid["value"][:, 0], grid.keys.find(keys))


def _matched(batch: Batch) -> None:
    keys, family = batch.rows("indices").keys, models.family(batch)
    keys = keys[np.isin(keys.variant, batch.labels.codes(INDICES))]
    keys = keys[keys.first(UNIT_AND_SEX)]
    q5, q1, e0, adult = given = np.stack([_index(batch, name, keys) for name in INDICES])
    levels = [
        family.level_of_dying(0, 5, keys.sex, q5),
        family.level_of_dying(0, 1, keys.sex, q1),
        family.level_of_e0(keys.sex, e0),
        family.level_of_dying(15, 60, keys.sex, adult),
    ]
    first = np.isfinite(given).argmax(axis=0)
    level = np.choose(first, levels)[None]
    with batch.sheet(METHOD, "matched", keys) as sheet:
        sheet.find(
            "outside_model_range",
            np.isnan(level[0]),
            N_(
                "The {name} of {value:g} is beyond levels 1 to {top} of the {family} tables, so no "
                "table matches it. Check it, set `model_tables: extended` if mortality is very "
                "low, or use the log-quadratic table.",
                top=family.top_level,
                family=batch.settings["family"],
            ),
            name=np.array(INDICES)[first],
            value=np.choose(first, given),
        )
        sheet.summary("level", level)
        table = family.table(keys.sex, level)
        life_table_sheets.report(batch, sheet, table, keys.date)


def _log_quad(batch: Batch, adults: Adults) -> None:
    keys = batch.rows("indices", "5q0").keys + batch.rows("indices", "45q15").keys + adults.keys
    keys = keys[keys.first(UNIT_AND_SEX)]
    keys = keys[keys.sex != BOTH]
    span = models.standard(batch).at(adults.keys.sex, np.array([15, 60]))
    dying = standard.adult_dying(adults.survival, adults.near, adults.far, span)
    dated = np.isfinite(dying[0] + adults.dates)
    at = adults.keys.find(keys)

    known_q5, known_adult = _index(batch, "5q0", keys), _index(batch, "45q15", keys)
    estimated, estimated_date = take(mean(dying, dated), at, 1), take(mean(adults.dates, dated), at)
    adult = unless_given(known_adult, estimated)
    date = np.where(np.isnan(known_q5) & np.isnan(known_adult), estimated_date, keys.date)
    trend_q5, reach = child_trend.read_at(batch, keys, date)
    q5 = unless_given(known_q5, trend_q5)

    ready = np.flatnonzero(np.isfinite(q5[0]))
    keys, q5, adult, date = keys[ready], q5[:, ready], adult[:, ready], date[ready]
    table = {name: values[keys.sex] for name, values in constants.by_sex("log_quad").items()}
    k = np.where(np.isnan(adult[0]), 0, log_quad.solve_k(q5, adult, table))
    with batch.sheet(METHOD, "log_quad", keys) as sheet:
        child_trend.check_reach(sheet, only(reach, np.isnan(known_q5))[ready])
        sheet.find(
            "outside_model_range",
            np.isnan(k[0]),
            N_(
                "The log-quadratic model cannot reach a 45q15 of {adult:.3f} with a 5q0 of "
                "{child:.3f}. Check both."
            ),
            adult=adult[0],
            child=q5[0],
        )
        sheet.find(
            "implausible",
            np.abs(k[0]) > log_quad.PLAUSIBLE_K,
            N_(
                "The log-quadratic k is {k:.1f}, beyond 4 either way: adult and child mortality "
                "are further apart than in the populations behind the model. Check both."
            ),
            k=k[0],
        )
        sheet.summary("k", k, date=date)
        early = constants.early_ages(keys.sex)
        life_table_sheets.report(batch, sheet, log_quad.life_table_for(q5, k, table, early), date)


def _as_rates(rows: Rows) -> Rows:
    """The death rates that give back a life table's qx or lx. Its open group needs its ex."""
    age, lx, last = rows["age"], rows["lx"], np.diff(rows.series, append=-1) != 0
    follows = ~last & (np.roll(age, -1) == rows["upper"])
    qx = np.where(np.isnan(rows["qx"]), 1 - only(np.roll(lx, -1), follows) / lx, rows["qx"])
    infant = np.bincount(rows.series, np.nan_to_num(qx) * (age == 0))[rows.series]
    early = constants.early_ages(rows.keys.sex[rows.series])
    rate = life_table.rate_from_dying(only(qx, qx < 1), age, rows["upper"] - age, infant, early)
    rate = np.where(np.isinf(rows["upper"]), 1 / rows["ex"], rate)
    return Rows.of(rows.kind, grouping.rows(rows.columns | {"rate": rate}, np.isfinite(rate)))


def _rates(batch: Batch, rows: Rows, variant: str) -> None:
    rates = age_groups.abridge(rows, "rate")
    sheet = batch.sheet(METHOD, variant, rates.keys)
    rates.report_breaks(sheet, np.arange(len(rates.keys)), needs_open_group=False)
    start = np.where(rates.split, rates.start, np.maximum(rates.start, 5))
    long_enough = rates.open_age >= start + 10
    sheet.note(
        "missing_input",
        np.isnan(rates.gap) & ~long_enough,
        N_(
            "A life table needs rates for groups of at most {widest} years. Supply them.",
            widest=age_groups.WIDEST,
        ),
    )
    life_table_sheets.note_merged_childhood(sheet, long_enough & (rates.start == 0) & ~rates.split)
    by_single_years = _single_years(batch, rows, rates, variant)
    for places, (first, last) in layouts(
        start, rates.open_age, where=long_enough & ~by_single_years
    ):
        inside = (first <= age_groups.AGES) & (last >= age_groups.AGES)
        keys = rates.keys[places]
        with batch.sheet(METHOD, variant, keys) as sheet:
            rates.report_division(sheet, places)
            values = rates.values[:, places][..., inside]
            life_table_sheets.report_rates(batch, sheet, age_groups.AGES[inside], values, keys.date)


def _single_years(batch: Batch, rows: Rows, rates: age_groups.Abridged, variant: str) -> Array:
    """Tables from rates by single years, abridged only afterwards. Returns which series have them.

    Averaging the rates first, with half of each group lived by those who die, would lower e0.
    """
    by_year = age_groups.single_years(rows, "rate", age_groups.OLDEST + 1)
    open_age = np.isnan(join(by_year, np.full(1, np.nan))).argmax(axis=-1)
    is_last = np.diff(rows.series, append=-1) != 0
    # Without an open group, the last year's rate has to stand for it.
    open_rate = rows["rate"][is_last]
    last_age = rows["age"][is_last]
    is_closed = (last_age == open_age) | (open_age >= OLD_ENOUGH_TO_CLOSE)
    extended = open_age < (batch.settings["life_table.extend_to"] or 0)
    usable = (open_age > life_table_sheets.LOWEST_PLAIN) & is_closed & (open_rate > 0) & ~extended
    for places, (last,) in layouts(np.minimum(open_age, age_groups.OLDEST), where=usable):
        keys, ages = rates.keys[places], age_groups.AGES[last >= age_groups.AGES]
        older = join(by_year[places, last:], open_rate[places, None])
        open_group = np.take_along_axis(older, np.isfinite(older).argmax(-1)[:, None], -1)
        single = join(by_year[places, :last], open_group)[None]
        table = life_table.abridged_from_single_years(ages, single, constants.early_ages(keys.sex))
        with batch.sheet(METHOD, variant, keys) as sheet:
            life_table_sheets.report(batch, sheet, table, keys.date)
            grouped = table.columns()["mx"][0]
            rate_points.offer_table(
                sheet, table, grouped, np.full(grouped.shape, np.inf), keys.date
            )
    return usable

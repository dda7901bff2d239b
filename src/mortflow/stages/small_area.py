"""Each area's mortality from children and from deaths, pooled with its parent's."""

from collections.abc import Callable

import numpy as np

from mortflow.demography import constants, life_table_sheets, models
from mortflow.demography.pooled.areas import Areas, Counts
from mortflow.engine import grouping
from mortflow.engine.batch import Batch
from mortflow.engine.series import UNIT_AND_SEX, Keys, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import child_mortality, life_table, pooling
from mortflow.methods.arrays import (
    BOTH,
    FEMALE,
    MALE,
    Array,
    expit,
    log_odds,
    logit,
    mean,
    only,
    unlogit,
)
from mortflow.methods.child_mortality import DEFAULT_MEAN_AGE, GRADUATED
from mortflow.methods.death_distribution import PLAUSIBLE
from mortflow.methods.pooling import Pooled

METHOD = "small_area"
Z = 1.96


def estimate(batch: Batch) -> None:
    listed = batch.columns("areas")
    # This method takes its counts as a census's, which a survey's weighted categories are not.
    if listed["is_category"].any() and listed["is_category"][listed["depth"] > 0].all():
        return
    areas = Areas.listed(batch)
    for counts in areas.children():
        _children(batch, areas, counts)
    for counts in areas.deaths():
        _deaths(batch, areas, counts)


def _children(batch: Batch, areas: Areas, counts: Counts) -> None:
    keys, family, ages = counts.keys, models.family(batch), np.eye(len(counts.ages))
    assert counts.women is not None
    parity, dead = (
        pooling.pool(areas.tree, events, exposure, ages, pooling.usual_spread(len(ages)))
        for events, exposure in ((counts.exposure, counts.women), (counts.events, counts.exposure))
    )
    table = constants.table("child_multipliers", family=batch.settings["family"])
    k, years = child_mortality.multipliers(parity.rates, _mean_age(batch, areas, keys), table)
    k = only(k, k > 0)
    level = _level(batch, keys, k * dead.rates, dead.exposure)[areas.top]
    standard = logit(family.childhood(keys.sex, level))

    def measures(logs: Array) -> Array:
        alpha = mean(logit(1 - k * np.exp(logs)) - standard, GRADUATED)
        return log_odds(1 - unlogit(alpha + standard[:, [0, 3]].T))

    with batch.sheet(METHOD, "children", keys) as sheet:
        _say_what_is_lacking(sheet, dead, ~np.isfinite(k * dead.rates)[:, GRADUATED].any(axis=-1))
        date = keys.date - mean(only(years, np.isfinite(k * dead.rates)), GRADUATED)
        _report(sheet, dead, ("1q0", "5q0"), measures, np.log(dead.rates), 0, date)


def _mean_age(batch: Batch, areas: Areas, keys: Keys) -> Array:
    """The study's own, else that of the top's births."""
    found = batch.columns("estimates", method="pf_ratio", indicator="mean_age")
    at = grouping.find(found, keys[areas.top].columns(), ("region", "round"))
    given = batch.number("child_mortality.mean_age", keys)
    estimated = np.nan_to_num(take(found["value"], at), nan=DEFAULT_MEAN_AGE)
    return np.where(np.isnan(given), estimated, given)


def _level(batch: Batch, keys: Keys, qx: Array, born: Array) -> Array:
    """The mean level of the chosen mothers, or the nearest to them together."""
    family = models.family(batch)
    wanted = np.isin(child_mortality.AGES, batch.settings["mortality_level.ages"])
    own = family.level_of_child_dying(keys.sex, qx)
    q5 = mean(qx * child_mortality.under_five_factors(family, keys.sex, qx, born), born * wanted)
    nearest = family.level_of_dying(0, 5, keys.sex, q5, nearest=True)
    return np.where(np.isnan(own[:, wanted]).any(axis=-1), nearest, mean(own, wanted))


def _deaths(batch: Batch, areas: Areas, counts: Counts) -> None:
    keys, ages, early = counts.keys, counts.ages, constants.early_ages(counts.keys.sex)
    assert counts.split is not None and counts.date is not None
    exposure, basis = (
        only(counts.exposure, counts.split[:, None] | (ages >= 5)),
        pooling.between_knots(ages),
    )
    prior = pooling.usual_spread(basis.shape[-1])
    pooled = pooling.pool(areas.tree, counts.events, exposure, basis, prior)

    def measures(logs: Array) -> Array:
        rates = np.exp(logs)
        whole = life_table.from_rates(ages, rates, early)
        adult = life_table.from_rates(ages[4:], rates[:, 4:], early).dying(15, min(60, ages[-1]))
        adult = only(adult, ages[-1] >= 60)
        e0 = only(whole.expectancy(0), ages[-1] >= life_table_sheets.LOWEST_OPEN)
        return np.stack([log_odds(whole.dying(0, 5)), log_odds(adult), e0])

    if len(ages) < 6:
        return
    with batch.sheet(METHOD, "deaths", keys) as sheet:
        completeness, doubt = _completeness(batch, areas, sheet)
        rates = pooled.rates / completeness[:, None]
        _say_what_is_lacking(sheet, pooled, np.isnan(rates).any(axis=-1) | (ages[-1] < 60))
        people = np.nan_to_num(counts.exposure[areas.top])[:, 1:]
        life_table_sheets.allow_for_growth(sheet, ages, rates[None], people)
        _report(sheet, pooled, ("5q0", "45q15", "e0"), measures, np.log(rates), doubt, counts.date)


def _completeness(batch: Batch, areas: Areas, sheet: Sheet) -> tuple[Array, Array]:
    """The share of deaths reported in each parent, for it and its areas, and its log's variance."""
    variant, tree = batch.settings["small_area.completeness"], areas.tree
    found = batch.columns("estimates", variant=variant, indicator="completeness")
    figures = np.stack([found["value"], np.log(found["upper"] / found["lower"]) / (2 * Z)], -1)
    keys = sheet.keys[
        np.where(tree.is_parent() | (tree.depth == 0), np.arange(len(tree.parent)), tree.parent)
    ]
    own, male, female = (
        take(figures, grouping.find(found, keys.but(sex=sex).columns(), UNIT_AND_SEX))
        for sex in (keys.sex, MALE, FEMALE)
    )
    share, error = np.where(np.isnan(own) & (keys.sex == BOTH)[:, None], (male + female) / 2, own).T
    sheet.flag("completeness_out_of_range", (share < PLAUSIBLE[0]) | (share > PLAUSIBLE[1]))
    sheet.find(
        "assumed_value",
        np.isfinite(share),
        N_(
            "The pooled rates at every age were divided by the parent's completeness, "
            "{share:.2f}, which was measured on adults. Set small_area.completeness to none to "
            "leave them as reported."
        ),
        share=share,
    )
    return np.nan_to_num(share, nan=1), np.nan_to_num(error)[:, None, None] ** 2


def _say_what_is_lacking(sheet: Sheet, pooled: Pooled, lacking: Array) -> None:
    sheet.find(
        "missing_input",
        lacking,
        N_(
            "Some ages have no counts in any area{of}, so some pooled estimates cannot be made. "
            "Supply mothers aged 15 to 34, or deaths and people at 0, 1-4 and on to an open group."
        ),
    )
    sheet.find(
        "assumed_value",
        pooled.unseen & np.isfinite(pooled.rates).any(axis=-1),
        N_("This area has no counts{of}, so it takes its parent's pooled estimates."),
    )


def _report(
    sheet: Sheet,
    pooled: Pooled,
    names: tuple[str, ...],
    measures: Callable[[Array], Array],
    logs: Array,
    doubt: Array | float,
    date: Array,
) -> None:
    """`measures` gives e0, or a probability's log odds, from the logs of the rates."""
    values, parent = measures(logs), pooled.tree.parent
    reach = Z * np.sqrt(pooling.variance(measures, logs, pooled.rate_covariance() + doubt))
    for name, value, own in zip(names, values, reach, strict=True):
        apart = (value - take(value, parent)) * pooled.fitted
        shown = np.stack([value, value - own, value + own])
        shown = shown if name == "e0" else expit(shown)
        with sheet.copy() as one:
            one.flag("above_parent", apart > own)
            one.flag("below_parent", apart < -own)
            one.summary(name, shown[:1], date=date, limits=(shown[1], shown[2]))

"""Last year's deaths in a round that ends no pair of censuses: as reported, and corrected."""

from dataclasses import dataclass

import numpy as np

from mortflow.demography import (
    age_groups,
    constants,
    life_table_sheets,
    rate_points,
    reported_deaths,
)
from mortflow.demography.age_groups import FIVES, Abridged
from mortflow.demography.census_pairs import (
    METHOD,
    SHORTEST_SPAN,
    lowest_filled_age,
    report_closing,
)
from mortflow.engine.batch import Batch
from mortflow.engine.declarations import SETTINGS
from mortflow.engine.series import Keys, as_point, layouts, take, unless_given
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import stable_deaths
from mortflow.methods.arrays import Array, join, only, ratio
from mortflow.methods.death_distribution import growth_balance_line, nearest_model

# The deaths of the last twelve months are dated in the middle of them.
HALF_A_YEAR = 0.5


@dataclass(frozen=True)
class Counts:
    """Censuses and their deaths with the same ages. `lag` is the years between the two."""

    keys: Keys
    people: Array
    deaths: Array
    start: int
    lag: Array
    sources: reported_deaths.Sources

    @property
    def date(self) -> Array:
        return self.keys.date - self.lag

    @property
    def reported(self) -> Array:
        return np.nansum(self.deaths[0], axis=-1)

    @property
    def unstable(self) -> Array:
        children = self.people[:, :3].sum(axis=-1) / self.people.sum(axis=-1)
        return ~(children >= stable_deaths.FEWEST_CHILDREN)


def estimate(batch: Batch) -> None:
    if batch.settings["death_distribution.deaths_are"] != "last_12_months":
        return
    census, deaths = reported_deaths.read(batch)
    later = census.keys[age_groups.successive(census.keys)[1]]
    ends_a_pair, has_census = later.find(deaths.keys) >= 0, census.keys.find(deaths.keys) >= 0
    _offer_own_year(batch, census, deaths, np.flatnonzero(has_census))
    own = np.flatnonzero(has_census & ~ends_a_pair)
    _observed(batch, census, deaths, own)

    at = census.keys.find(deaths.keys[own])
    start = np.maximum(census.start[at], deaths.start[own])
    closed = np.minimum(census.open_age[at], deaths.open_age[own])
    closed = lowest_filled_age(closed, start, census.fives[0, at])
    sheet = batch.sheet(METHOD, "", deaths.keys[own])
    census.report_breaks(sheet, at)
    deaths.report_breaks(sheet, own)
    usable = census.whole[at] & deaths.whole[own] & (closed >= start + SHORTEST_SPAN)
    for places, (first, last) in layouts(start, closed, where=usable):
        keys = deaths.keys[own[places]]
        counts = Counts(
            keys,
            age_groups.close(census.fives[0, at[places]], last),
            age_groups.close(deaths.fives[:, own[places]], last),
            first,
            batch.number("death_distribution.deaths_lag", keys),
            [(census, at[places]), (deaths, own[places])],
        )
        _preston_coale(batch, counts, *_growth_balance(batch, counts))


def _growth_balance(batch: Batch, counts: Counts) -> tuple[Array, Array]:
    """Returns the ages fitted, and the share of the census year's deaths that was reported."""
    x, y = stable_deaths.growth_balance_points(counts.deaths, counts.people)
    bounds = batch.number("death_distribution.ages", counts.keys)
    bounds = np.where(np.isnan(bounds), SETTINGS["death_distribution.ages"]["default"], bounds)
    fitted = reported_deaths.fitted_ages(
        batch.sheet(METHOD, "", counts.keys), bounds, x[0] + y, counts.sources
    )
    slope, growth = map(as_point, growth_balance_line(x, y, fitted))
    with _sheet(batch, counts, "brass_gb", fitted) as sheet:
        shown, dates = np.isfinite(x[0] + y), counts.date[:, None]
        sheet.by_age("death_rate_above", x, shown, dates)
        sheet.by_age("entry_rate", y[None], shown, dates)
        sheet.summary("slope", slope, date=counts.date)
        _conclude(batch, sheet, counts, 1 / slope, growth)
    return fitted, 1 / slope


def _preston_coale(batch: Batch, counts: Counts, fitted: Array, by_balance: Array) -> None:
    keys, deaths, people = counts.keys, counts.deaths, counts.people
    west, rates = constants.family("west"), ratio(deaths, people)
    modelled = nearest_model(rates, by_balance, west, keys.sex, counts.start)[1]
    e_open = unless_given(batch.number("death_distribution.e_open", keys), modelled)
    given = batch.number("death_distribution.growth_rate", keys)
    growth = unless_given(given, stable_deaths.flattest_growth(deaths, people, e_open))
    ratios = only(
        stable_deaths.ratios(deaths, people, growth, e_open), counts.reported[:, None] > 0
    )
    with _sheet(batch, counts, "preston_coale", fitted) as sheet:
        sheet.find(
            "outside_model_range",
            np.isnan(given) & np.isin(growth[0], stable_deaths.GROWTH_RATES),
            N_(
                "No growth rate from -2% to 6% levels Preston and Coale's ratios, so the nearest "
                "was used. The population is far from stable: rely on other methods, or set "
                "death_distribution.growth_rate."
            ),
        )
        sheet.by_age("ratio", ratios, np.isfinite(ratios[0]), counts.date[:, None])
        sheet.summary("e_open", e_open, date=counts.date)
        _conclude(batch, sheet, counts, stable_deaths.trimean(ratios, fitted), growth)


def _sheet(batch: Batch, counts: Counts, variant: str, fitted: Array) -> Sheet:
    return reported_deaths.fit_sheet(
        batch, variant, counts.keys, fitted, counts.reported, counts.sources, counts.date
    )


def _conclude(batch: Batch, sheet: Sheet, counts: Counts, share: Array, growth: Array) -> None:
    """`share` is of the deaths in a year centred on the census, which growth makes more."""
    causes = N_(
        "From one census it also needs decades of steady fertility and mortality, and no "
        "migration: look at the fit, or supply an earlier census."
    )
    sheet.find(
        "unstable_population",
        counts.unstable,
        N_(
            "The census does not show 35% of its people to be under 15. Fertility has probably "
            "fallen, which makes one census's completeness too low, so it is left out of the best "
            "estimate. Supply an earlier census."
        ),
    )
    sheet.summary("growth_rate", growth, date=counts.date)
    completeness = share * np.exp(growth * counts.lag)
    completeness = reported_deaths.report_completeness(sheet, completeness, counts.date, causes)
    table, made = reported_deaths.table_sheet(
        batch, sheet, completeness[0], counts.reported, counts.sources
    )
    first, people = max(counts.start, 5) // 5, counts.people[made]
    ages = FIVES[first : people.shape[-1]]
    rates = ratio(ratio(counts.deaths[:, made], people), share[:, made, None])[..., first:]
    exposure = reported_deaths.exposure(batch, table.keys, ages, people * share[0, made, None])
    with table:
        table.flag("unstable_population", counts.unstable[made])
        life_table_sheets.report_rates(
            batch, table, ages, rates, counts.date[made], people, exposure
        )


def _observed(batch: Batch, census: Abridged, deaths: Abridged, own: Array) -> None:
    keys = deaths.keys[own]
    at = census.keys.find(keys)
    sheet = batch.sheet(life_table_sheets.METHOD, "observed", keys)
    census.report_breaks(sheet, at, needs_open_group=False)
    deaths.report_breaks(sheet, own, needs_open_group=False)
    people, census_open = _denominators(batch, sheet, census, at)
    usable = np.isfinite(census_open)
    opens = np.stack([census_open, deaths.open_age[own]])
    start = np.maximum(census.start[at], deaths.start[own])
    closed = lowest_filled_age(np.fmin.reduce(opens), start, people[0])
    usable = report_closing(sheet, usable, start, opens.max(axis=0), closed)
    split = _splits_infants(census, deaths, at, own)
    life_table_sheets.note_merged_childhood(sheet, usable & (start == 0) & ~split)
    for places, (first, last, is_split) in layouts(start, closed, split, where=usable):
        exposed = age_groups.close(people[:, places], last)
        ages, rates = _rates(census[at[places]], deaths[own[places]], exposed, first, is_split)
        with batch.sheet(life_table_sheets.METHOD, "observed", keys[places]) as table:
            counts = deaths.values[0, own[places]]
            table.few_deaths(np.nansum(counts, axis=-1), N_("the observed life table"))
            census.report_division(table, at[places])
            deaths.report_division(table, own[places])
            date = table.keys.date - HALF_A_YEAR
            life_table_sheets.report_rates(batch, table, ages, rates, date, exposed[0], None)


def _splits_infants(census: Abridged, deaths: Abridged, at: Array, own: Array) -> Array:
    return census.split[at] & deaths.split[own] & (census.values[0, at, :2] > 0).all(axis=-1)


def _rates(
    census: Abridged, deaths: Abridged, exposed: Array, first: int, is_split: int
) -> tuple[Array, Array]:
    """The ages and their death rates: from age 5 or `first`, unless infants are split."""
    last = int(FIVES[exposed.shape[-1] - 1])
    ages = FIVES[max(first, 5) // 5 : last // 5 + 1]
    rates = ratio(age_groups.close(deaths.fives, last), exposed)[..., -len(ages) :]
    if not is_split:
        return ages, rates
    shares = census.values[0, :, :2] / census.fives[0, :, :1]
    young = deaths.values[..., :2] / (shares * exposed[..., :1])
    return np.append([0, 1], ages), join(young, rates)


def _offer_own_year(batch: Batch, census: Abridged, deaths: Abridged, own: Array) -> None:
    """Offer the best estimate each round's deaths over its own census, averaged with no others."""
    at = census.keys.find(deaths.keys[own])
    start = np.maximum(census.start[at], deaths.start[own])
    closed = np.minimum(census.open_age[at], deaths.open_age[own])
    closed = lowest_filled_age(closed, start, census.fives[0, at])
    split, usable = _splits_infants(census, deaths, at, own), closed >= start + SHORTEST_SPAN
    for places, (first, last, is_split) in layouts(start, closed, split, where=usable):
        people, counts = census[at[places]], deaths[own[places]]
        counts = counts.with_values(counts.values[:1])
        exposed = age_groups.close(people.fives[:1], last)
        ages, rates = _rates(people, counts, exposed, first, is_split)
        if first == 0 and not is_split:
            ages, rates = np.append(0, ages), join(counts.fives[..., :1] / exposed[..., :1], rates)
        rate_points.offer_rates(
            batch.sheet(life_table_sheets.METHOD, "observed", counts.keys),
            ages,
            rates,
            reported_deaths.exposure(batch, counts.keys, ages, exposed[0]),
            counts.keys.date - HALF_A_YEAR,
            only(counts.values[0, :, 0] / counts.fives[0, :, 0], counts.split),
        )


def _denominators(batch: Batch, sheet: Sheet, census: Abridged, at: Array) -> tuple[Array, Array]:
    """The people at risk, on FIVES, and their open age."""
    name = batch.settings["life_table.denominator"]
    if name == "reported":
        return census.fives[:, at], census.open_age[at].astype(float)
    link = batch.linked("denominator", FIVES)
    people = take(link.values, link.keys.find(sheet.keys), 1)
    open_age = np.fmax.reduce(only(FIVES, np.isfinite(people[0])), axis=-1)
    sheet.note(
        "missing_input",
        np.isnan(open_age),
        N_(
            "life_table.denominator asks for the {formula} adjustment, which could not be made. "
            "See its findings, or set it to `reported`.",
            formula=name,
        ),
    )
    return np.where(open_age[:, None] < FIVES, 0, people), open_age

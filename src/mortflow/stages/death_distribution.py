"""Completeness of death reports, and the life tables made from those reports."""

import numpy as np

from mortflow.engine import age_groups, constants, life_table_sheets
from mortflow.engine.age_groups import AGES, FIVES, Abridged
from mortflow.engine.batch import Batch
from mortflow.engine.census_pairs import METHOD, Matching, Pairs, lowest_filled_age, report_closing
from mortflow.engine.redraw import redraw_arrays
from mortflow.engine.series import Keys, as_point, layouts, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import death_distribution as method
from mortflow.methods.arrays import BOTH, Array, join, mean, only, ratio
from mortflow.methods.death_distribution import PLAUSIBLE, Generations, Intercensal

# As multiples of the deaths at West's highest mortality, and at its lowest.
MOST_DEATHS, FEWEST_DEATHS = 2, 1 / 50
# The age ranges over which completeness is also shown, to see how much the choice matters.
RANGES = np.array([(low, high) for low in (5, 15, 25, 35) for high in (55, 65)])
# Divided groups of 20 years move the completeness by up to 0.03, and of 35 by 0.13.
WIDEST_GROUP = 15


def estimate(batch: Batch) -> None:
    census = age_groups.abridge(batch.rows("population"), "population")
    migrants = age_groups.abridge(batch.rows("migration"), "net_migrants")
    deaths = _possible(batch, age_groups.abridge(batch.rows("deaths"), "deaths"), census)
    deaths = _with_replicates(batch, deaths, census)
    _sex_ratios(batch, census, deaths)
    matching = Matching(batch, census, deaths, migrants)
    for pairs in matching.pairs():
        _intercensal(batch, pairs)

    earlier = np.isin(np.arange(len(deaths.keys)), deaths.keys.find(census.keys[matching.first]))
    later = matching.keys.find(deaths.keys) >= 0
    household = matching.kind == "last_12_months"
    batch.sheet(METHOD, "", deaths.keys).note(
        "missing_input",
        ~later & ~(earlier & household),
        N_(
            "Completeness needs the population at two censuses, for this region and sex, with "
            "intercensal deaths filed under the later round. Supply the missing census."
        ),
    )
    batch.sheet(METHOD, "", migrants.keys).note(
        "missing_input",
        (matching.keys.find(migrants.keys) < 0)
        | (deaths.keys.find(migrants.keys, ("region",)) < 0),
        N_("These migrants were not used. File them under the later of two censuses, with deaths."),
    )
    if household:
        _one_census(batch, census, deaths, ~later)


def _years(batch: Batch, deaths: Abridged, census: Abridged, kind: str) -> Array:
    """The years since the census before, if the deaths are of this kind; else 1."""
    if batch.settings["death_distribution.deaths_are"] != kind:
        return np.ones(len(deaths.keys))
    first, second = age_groups.successive(census.keys)
    apart = census.keys.date[second] - census.keys.date[first]
    return np.fmax(take(apart, census.keys[second].find(deaths.keys)), 1)


def _possible(batch: Batch, deaths: Abridged, census: Abridged) -> Abridged:
    """Leave out deaths that are far beyond what their population could have."""
    at = census.keys.find(deaths.keys)
    people = take(only(census.fives[0], census.open_age[:, None] > FIVES), at)[:, :20]
    counts = only(deaths.fives[0], deaths.open_age[:, None] > FIVES)[:, :20]
    common = np.isfinite(people + counts)
    table = constants.family("west").table(np.array(BOTH), np.array([1.0, 25.0])).columns()
    worst, best = np.divide(
        *(join(table[c][:, :2].sum(-1)[:, None], table[c][:, 2:-1]) for c in ("dx", "Lx"))
    )
    exposed = (
        np.where(common, people, 0) * _years(batch, deaths, census, "intercensal_total")[:, None]
    )
    total = np.where(common, counts, 0).sum(axis=-1)
    chance = 3 * np.sqrt(total + 1)
    many = total - chance > MOST_DEATHS * (exposed @ worst)
    few = (total + chance < FEWEST_DEATHS * (exposed @ best)) & common.any(axis=-1)
    too_many = N_(
        "more than any population has, so they give no estimates. The population may be in "
        "thousands (`thousands: true`), the tables swapped, or the deaths those of several years "
        "(death_distribution.deaths_are)."
    )
    too_few = N_(
        "far fewer than any population has, so they give no estimates. The deaths may be in "
        "thousands (`thousands: true`), rates, or those of one cause."
    )
    batch.sheet(METHOD, "", deaths.keys).note(
        "impossible_input",
        many | few,
        N_("There are {deaths:,.0f} deaths a year among {people:,.0f} people, {cause}"),
        deaths=total / _years(batch, deaths, census, "intercensal_total"),
        people=np.where(common, people, 0).sum(axis=-1),
        cause=np.where(many, *np.array([too_many, too_few])),
    )
    return deaths[np.flatnonzero(~many & ~few)]


def _with_replicates(batch: Batch, deaths: Abridged, census: Abridged) -> Abridged:
    # An annual mean rests on all the deaths between the censuses.
    years = _years(batch, deaths, census, "intercensal_annual")[:, None]
    real = (deaths.open_age[:, None] >= AGES) & (deaths.split[:, None] | (AGES != 1))
    given = {"deaths": only(deaths.values[0] * years, real)}
    drawn = redraw_arrays(batch, "deaths", deaths.keys, given, {"deaths": None})["deaths"]
    return deaths.with_values(np.where(real, drawn / years, deaths.values))


def _sex_ratios(batch: Batch, census: Abridged, deaths: Abridged) -> None:
    male, female = deaths.keys.sex_pairs()
    at = census.keys.find(deaths.keys)
    counts, people = (
        only(table.fives, np.fmin(table.open_age, table.divided - 4)[:, None] > FIVES)
        for table in (deaths, census)
    )
    people = take(people[0], at)
    with batch.sheet(METHOD, "reported", deaths.keys[male].but(sex=BOTH), FIVES) as sheet:
        for name, values in (
            ("sex_ratio_deaths", counts),
            ("sex_ratio_rates", ratio(counts, people)),
        ):
            found = 100 * ratio(values[:, male], values[:, female])
            sheet.by_age(name, found, np.isfinite(found[0]))


def _intercensal(batch: Batch, pairs: Pairs) -> None:
    data, keys = pairs.data, pairs.keys
    adult = data.ages >= max(pairs.start, 5)
    with batch.sheet(life_table_sheets.METHOD, "observed", keys) as sheet:
        sheet.few_deaths(pairs.reported_deaths, N_("the observed life table"))
        ages, rates = data.ages[adult], data.rates[..., adult]
        if pairs.young_rates is not None:
            ages, rates = np.append([0, 1], ages), join(pairs.young_rates, rates)
        else:
            life_table_sheets.note_merged_childhood(sheet, np.full(len(keys), pairs.start == 0))
        for table, places in pairs.sources:
            table.report_division(sheet, places)
        exposure = _exposure(batch, keys, ages, data.exposure[0] * pairs.years_of_deaths[:, None])
        life_table_sheets.report_rates(sheet, ages, rates, pairs.date, data.exposure[0], exposure)
    if not pairs.whole:
        return

    x, y = method.growth_balance_points(data)
    fitted = _fitted_ages(batch, pairs, x[0], y[0])
    line = method.growth_balance_line(x, y, fitted)
    line = method.Line(*map(as_point, line))
    with _sheet(batch, pairs, "ggb", fitted) as sheet:
        shown, dates = np.isfinite(x[0] + y[0]), pairs.date[:, None]
        sheet.by_age("death_rate_above", x, shown, dates)
        sheet.by_age("entry_less_growth", y, shown, dates)
        sheet.summary("slope", line.slope, date=pairs.date)
        sheet.summary("intercept", line.intercept, date=pairs.date)
        sheet.summary("k1_k2", line.k1_k2(data.years), date=pairs.date)
        others = method.growth_balance_line(x[0, :, None], y[0, :, None], _ranges(data))
        _conclude(batch, sheet, pairs, data, line.completeness, others.completeness)
    _generations(batch, pairs, "seg", data, fitted, None)
    k1_k2 = line.k1_k2(data.years)
    _generations(batch, pairs, "ggb_seg", data.corrected(k1_k2), fitted, k1_k2)


def _fitted_ages(batch: Batch, pairs: Pairs, x: Array, y: Array) -> Array:
    low, high = batch.number("death_distribution.ages", pairs.keys).T
    sheet, automatic = batch.sheet(METHOD, "", pairs.keys), np.isnan(low)
    if automatic.any():
        low[automatic], high[automatic] = method.best_range(x[automatic], y[automatic])
    sheet.note(
        "missing_input",
        np.isnan(low),
        N_(
            "An automatic age range needs eight closed groups, with deaths, from age 15 up. "
            "Supply them, or set death_distribution.ages."
        ),
    )
    ages = pairs.data.ages[:-1]
    fitted = (ages >= low[:, None]) & (ages <= high[:, None]) & np.isfinite(x + y)
    count = fitted.sum(axis=-1)
    sheet.note(
        "assumed_value",
        (count >= 3) & (count < (high - low) // 5 + 1),
        N_(
            "The tables cover only {count} of the groups from {low:.0f} to {high:.0f}, so the "
            "fit uses those. Set death_distribution.ages to match."
        ),
        count=count,
        low=low,
        high=high,
    )
    sheet.note(
        "missing_input",
        (count < 3) & np.isfinite(low),
        N_("Fewer than three age groups lie within death_distribution.ages. Widen it."),
    )
    widest = np.fmax.reduce([take(table.widest, places) for table, places in pairs.sources])
    sheet.note(
        "missing_input",
        widest > WIDEST_GROUP,
        N_(
            "Age groups of {years:.0f} years are too wide to show how complete the deaths are. "
            "Supply groups of five or ten years."
        ),
        years=widest,
    )
    return fitted & ((count >= 3) & ~(widest > WIDEST_GROUP))[:, None]


def _ranges(data: Intercensal) -> Array:
    return (data.ages[:-1] >= RANGES[:, :1]) & (data.ages[:-1] <= RANGES[:, 1:])


def _sheet(batch: Batch, pairs: Pairs, variant: str, fitted: Array) -> Sheet:
    ages = pairs.data.ages[:-1]
    sheet = batch.sheet(METHOD, variant, pairs.keys, ages)
    sheet.flag("missing_input", fitted.sum(axis=-1) == 0)
    sheet.few_deaths(pairs.reported_deaths, N_("the estimate of completeness"))
    for table, places in pairs.sources:
        table.report_division(sheet, places)
    sheet.find(
        "no_deaths",
        pairs.reported_deaths == 0,
        N_("No deaths are reported, so completeness cannot be estimated. Pool areas."),
    )
    for name, pick in (("first_age", np.fmin), ("last_age", np.fmax)):
        sheet.summary(name, pick.reduce(only(ages, fitted), axis=-1)[None], date=pairs.date)
    return sheet


def _generations(
    batch: Batch, pairs: Pairs, variant: str, data: Intercensal, fitted: Array, k1_k2: Array | None
) -> None:
    keys, west, open_age = pairs.keys, constants.family("west"), int(data.ages[-1])
    generations = Generations(data)
    e_open = batch.number("death_distribution.e_open", keys)[None]
    with _sheet(batch, pairs, variant, fitted) as sheet:
        if (unset := np.isnan(e_open[0])).any():
            start = min(max(pairs.start, 15), open_age - 5)
            level = generations.open_level(fitted, west, keys.sex, start)
            e_open = np.where(unset, west.expectancy(min(open_age, 100), keys.sex, level), e_open)
            sheet.find(
                "assumed_value",
                unset & ((level[0] == 1) | (level[0] == 25)) & (pairs.reported_deaths > 0),
                N_(
                    "Adjusted mortality is beyond the West tables{of}, so life expectancy in "
                    "the open group, {years:.1f}, is from the nearest one. Set "
                    "death_distribution.e_open."
                ),
                years=e_open[0],
            )
        ratios = only(generations.ratios(e_open), pairs.reported_deaths[:, None] > 0)
        sheet.by_age("ratio", ratios, np.isfinite(ratios[0]), pairs.date[:, None])
        sheet.summary("e_open", e_open, date=pairs.date)
        if k1_k2 is not None:
            sheet.summary("k1_k2", k1_k2, date=pairs.date)
        others = mean(ratios[0, :, None], _ranges(data))
        _conclude(batch, sheet, pairs, data, mean(ratios, fitted), others)


def _conclude(
    batch: Batch,
    sheet: Sheet,
    pairs: Pairs,
    data: Intercensal,
    completeness: Array,
    by_range: Array,
) -> None:
    """Report completeness, how it moves with the age range, and the adjusted life table."""
    completeness = as_point(only(completeness, completeness > 0))
    outside = (completeness[0] < PLAUSIBLE[0]) | (completeness[0] > PLAUSIBLE[1])
    sheet.find(
        "completeness_out_of_range",
        outside,
        N_(
            "Completeness is {value:.2f}{of}, outside the 0.6 to 1.1 in which the correction "
            "can be trusted. Migration, a change in census coverage or misreported ages are the "
            "usual causes: look at the fit, supply migration, or fit older ages."
        ),
        value=completeness[0],
    )
    sheet.summary("completeness", completeness, date=pairs.date)
    for (low, high), values in zip(RANGES.tolist(), by_range.T, strict=True):
        with batch.sheet(
            METHOD, None, sheet.keys.but(group=batch.labels.code(f"{low}-{high}"))
        ) as other:
            covered = pairs.start <= low and high < data.ages[-1]
            other.summary("completeness_by_range", values[None], (values > 0) & covered, pairs.date)

    made = np.flatnonzero(np.isfinite(completeness[0]))
    adult = data.ages >= max(pairs.start, 5)
    rates = data.rates[..., adult] / completeness[..., None]
    with batch.sheet(life_table_sheets.METHOD, None, sheet.keys[made]) as table:
        table.flag("completeness_out_of_range", outside[made])
        table.few_deaths(pairs.reported_deaths[made], N_("the adjusted life tables"))
        for source, places in pairs.sources:
            source.report_division(table, places[made])
        ages, people = data.ages[adult], data.exposure[0, made]
        reported = (pairs.years_of_deaths * completeness[0])[made, None]
        exposure = _exposure(batch, table.keys, ages, people * reported)
        life_table_sheets.report_rates(
            table, ages, rates[:, made], pairs.date[made], people, exposure
        )


def _one_census(batch: Batch, census: Abridged, deaths: Abridged, alone: Array) -> None:
    """The `observed` table of last year's deaths, in a round that ends no pair."""
    own = np.flatnonzero(alone & (census.keys.find(deaths.keys) >= 0))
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
    shares = ratio(census.values[0, at, :2], census.fives[0, at, :1])
    split = census.split[at] & deaths.split[own] & (shares > 0).all(axis=-1)
    life_table_sheets.note_merged_childhood(sheet, usable & (start == 0) & ~split)
    for places, (first, last, is_split) in layouts(start, closed, split, where=usable):
        counts = deaths.values[:, own[places]]
        exposed = age_groups.close(people[:, places], last)
        rates = ratio(age_groups.close(deaths.fives[:, own[places]], last), exposed)
        ages = FIVES[max(first, 5) // 5 : last // 5 + 1]
        rates = rates[..., -len(ages) :]
        if is_split:
            young = counts[..., :2] / (shares[places] * exposed[..., :1])
            ages, rates = np.append([0, 1], ages), join(young, rates)
        with batch.sheet(life_table_sheets.METHOD, "observed", keys[places]) as table:
            table.few_deaths(np.nansum(counts[0], axis=-1), N_("the observed life table"))
            census.report_division(table, at[places])
            deaths.report_division(table, own[places])
            date, exposure = table.keys.date - 0.5, _exposure(batch, table.keys, ages, exposed[0])
            life_table_sheets.report_rates(table, ages, rates, date, exposed[0], exposure)


def _exposure(batch: Batch, keys: Keys, ages: Array, fives: Array) -> Array:
    """The person-years at a life table's ages, in independent cases."""
    share = np.select([ages == 0, ages == 1], [0.2, 0.8], 1)
    return fives[:, ages // 5] * share / batch.case_weight(keys)[:, None]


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
            "life_table.denominator asks for the {name} adjustment, which could not be made. "
            "See its findings, or use reported.",
            name=name,
        ),
    )
    return np.where(open_age[:, None] < FIVES, 0, people), open_age

"""Completeness of death reports between two censuses, and the life tables made from them."""

import numpy as np

from mortflow.demography import (
    age_groups,
    constants,
    life_table_sheets,
    rate_points,
    reported_deaths,
)
from mortflow.demography.age_groups import FIVES, Abridged
from mortflow.demography.census_pairs import METHOD, Matching, Pairs
from mortflow.engine.batch import Batch
from mortflow.engine.series import as_point, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import death_distribution as method
from mortflow.methods.arrays import BOTH, Array, Line, join, mean, only, ratio
from mortflow.methods.death_distribution import Generations, Intercensal

# The age ranges over which completeness is also shown, to see how much the choice matters.
RANGES = np.array([(low, high) for low in (5, 15, 25, 35) for high in (55, 65)])


def estimate(batch: Batch) -> None:
    census, deaths = reported_deaths.read(batch)
    migrants = age_groups.abridge(batch.rows("migration"), "net_migrants")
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
            "The surest estimates of completeness need the population at two censuses, for this "
            "region and sex, with intercensal deaths filed under the later round. Supply the "
            "missing census."
        ),
    )
    batch.sheet(METHOD, "", migrants.keys).note(
        "missing_input",
        (matching.keys.find(migrants.keys) < 0)
        | (deaths.keys.find(migrants.keys, ("region",)) < 0),
        N_("These migrants were not used. File them under the later of two censuses, with deaths."),
    )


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
        life_table_sheets.report_rates(
            batch, sheet, ages, rates, pairs.date, data.exposure[0], None
        )
    # Last year's deaths are offered at their own dates, by the stage for one census.
    if batch.settings["death_distribution.deaths_are"] != "last_12_months":
        if pairs.start == 0 and pairs.young_rates is None:
            ages, rates = data.ages, data.rates
        years_lived = data.exposure[0] * pairs.years_of_deaths[:, None]
        exposure = reported_deaths.exposure(batch, keys, ages, years_lived)
        sheet = batch.sheet(life_table_sheets.METHOD, "observed", keys)
        rate_points.offer_rates(sheet, ages, rates[:1], exposure, pairs.date)
    if not pairs.whole:
        return

    x, y = method.growth_balance_points(data)
    fitted = _fitted_ages(batch, pairs, x[0], y[0])
    line = method.growth_balance_line(x, y, fitted)
    line = Line(*map(as_point, line))
    k1_k2 = method.coverage_ratio(line, data.years)
    with _sheet(batch, pairs, "ggb", fitted) as sheet:
        shown, dates = np.isfinite(x[0] + y[0]), pairs.date[:, None]
        sheet.by_age("death_rate_above", x, shown, dates)
        sheet.by_age("entry_less_growth", y, shown, dates)
        sheet.summary("slope", line.slope, date=pairs.date)
        sheet.summary("intercept", line.intercept, date=pairs.date)
        sheet.summary("k1_k2", k1_k2, date=pairs.date)
        others = method.growth_balance_line(x[0, :, None], y[0, :, None], _ranges(data))
        _conclude(batch, sheet, pairs, data, 1 / line.slope, 1 / others.slope)
    _generations(batch, pairs, "seg", data, fitted, None)
    _generations(batch, pairs, "ggb_seg", data.corrected(k1_k2), fitted, k1_k2)


def _fitted_ages(batch: Batch, pairs: Pairs, x: Array, y: Array) -> Array:
    bounds = batch.number("death_distribution.ages", pairs.keys)
    sheet, automatic = batch.sheet(METHOD, "", pairs.keys), np.isnan(bounds[:, 0])
    if automatic.any():
        bounds[automatic] = np.stack(method.best_range(x[automatic], y[automatic]), axis=-1)
    sheet.note(
        "missing_input",
        np.isnan(bounds[:, 0]),
        N_(
            "An automatic age range needs eight closed groups, with deaths, from age 15 up. "
            "Supply them, or set death_distribution.ages."
        ),
    )
    return reported_deaths.fitted_ages(sheet, bounds, x + y, pairs.sources)


def _ranges(data: Intercensal) -> Array:
    return (data.ages[:-1] >= RANGES[:, :1]) & (data.ages[:-1] <= RANGES[:, 1:])


def _sheet(batch: Batch, pairs: Pairs, variant: str, fitted: Array) -> Sheet:
    sheet = reported_deaths.fit_sheet(
        batch, variant, pairs.keys, fitted, pairs.reported_deaths, pairs.sources, pairs.date
    )
    sheet.earlier_round = pairs.earlier_round
    return sheet


def _generations(
    batch: Batch, pairs: Pairs, variant: str, data: Intercensal, fitted: Array, k1_k2: Array | None
) -> None:
    keys, west, open_age = pairs.keys, constants.family("west"), int(data.ages[-1])
    generations = Generations(data.deaths, data.exposure, data.growth)
    e_open = batch.number("death_distribution.e_open", keys)[None]
    with _sheet(batch, pairs, variant, fitted) as sheet:
        if (unset := np.isnan(e_open[0])).any():
            level = generations.open_level(fitted, west, keys.sex, pairs.start)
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
    causes = N_(
        "Migration, a change in census coverage or misreported ages are the usual causes: look at "
        "the fit, supply migration, or fit older ages."
    )
    completeness = reported_deaths.report_completeness(sheet, completeness, pairs.date, causes)
    for (low, high), values in zip(RANGES.tolist(), by_range.T, strict=True):
        with batch.sheet(
            METHOD, None, sheet.keys.but(group=batch.labels.code(f"{low}-{high}"))
        ) as other:
            covered = pairs.start <= low and high < data.ages[-1]
            other.summary("completeness_by_range", values[None], (values > 0) & covered, pairs.date)

    adult = data.ages >= max(pairs.start, 5)
    rates = data.rates[..., adult] / completeness[..., None]
    table, made = reported_deaths.table_sheet(
        batch, sheet, completeness[0], pairs.reported_deaths, pairs.sources
    )
    with table:
        ages, people = data.ages[adult], data.exposure[0, made]
        reported = (pairs.years_of_deaths * completeness[0])[made, None]
        exposure = reported_deaths.exposure(batch, table.keys, ages, people * reported)
        life_table_sheets.report_rates(
            batch, table, ages, rates[:, made], pairs.date[made], people, exposure
        )

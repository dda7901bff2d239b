"""Reports life tables, with their summary measures."""

import numpy as np

from mortflow.demography import constants, rate_points
from mortflow.engine.batch import Batch
from mortflow.engine.columns import NO_AGE
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import graduation, life_table, model_tables, ungrouping
from mortflow.methods.arrays import Array, only, ratio
from mortflow.methods.life_table import LifeTable

METHOD = "life_table"
EXPECTANCIES = (0, 5, 15, 60)
SPANS = ((0, 1), (0, 5), (15, 40), (40, 60), (15, 60), (60, 80))
# The lowest ages at which a table can be closed: by an open group, by a model in place of one, and
# by one over the open group's rate. docs/methods/life-tables.md has the errors at each.
LOWEST_OPEN, LOWEST_END, LOWEST_PLAIN = 55, 65, 70
# The lower and upper limits of some columns, by series and age.
Limits = dict[str, list[Array]]


def report(batch: Batch, sheet: Sheet, table: LifeTable, date: Array) -> None:
    ages = set(table.ages.tolist())
    lifespan = table.ages[0] + table.expectancy(int(table.ages[0]))[0]
    sheet.find(
        "implausible",
        lifespan > 100,
        N_(
            "The life table{of} has people living to {age:.0f} on average, which no population "
            "does. Deaths are missing, or too few to go by."
        ),
        age=lifespan,
    )
    for age in EXPECTANCIES:
        if age in ages:
            sheet.summary(f"e{age}", table.expectancy(age), date=date)
    for start, end in SPANS:
        if {start, end} <= ages:
            sheet.summary(f"{end - start}q{start}", table.dying(start, end), date=date)
    write(batch, sheet, table, date)


def write(
    batch: Batch, sheet: Sheet, table: LifeTable, date: Array, limits: Limits | None = None
) -> None:
    """The table's columns, and if the study asks, those by single years."""
    _write_columns(sheet, table, "life_tables", limits or {})
    if not batch.settings["life_table.single_years"]:
        return
    whole = np.flatnonzero(np.isfinite(table.Lx[0]).all(axis=-1))
    single = graduation.single_year_table(
        LifeTable(table.ages, table.lx[:, whole], table.Lx[:, whole])
    )
    columns, dates = single.columns(radix=1), date[whole, None]
    with sheet.part(whole, single.ages, "single_year_table") as own:
        for name in ("lx", "qx", "ex"):
            own.by_age(name, columns[name], date=dates)
        # Each year's limits are in the same proportion to it as its group's are.
        group, abridged = np.searchsorted(table.ages, single.ages, "right") - 1, table.columns()
        finer = {
            name: [
                np.minimum(columns[name][0] * (limit / abridged[name][0])[whole][:, group], most)
                for limit in limits[name]
            ]
            for name, most in (("qx", 1), ("ex", np.inf))
            if limits
        }
        _write_columns(own, single, "life_tables_single", finer)


def _write_columns(sheet: Sheet, table: LifeTable, output: str, limits: Limits) -> None:
    """Each series' table, where it is complete."""
    lx, years = np.broadcast_arrays(table.lx[0], table.Lx[0])
    whole = np.flatnonzero(np.isfinite(years).all(axis=-1))
    columns = LifeTable(table.ages, lx[whole], years[whole]).columns()
    widths, unknown = np.append(np.diff(table.ages), NO_AGE), np.full(lx.shape, np.nan)
    for name in ("qx", "ex"):
        lower, upper = limits.get(name, (unknown, unknown))
        columns |= {f"{name}_lower": lower[whole], f"{name}_upper": upper[whole]}
    sheet.rows(
        output,
        np.repeat(whole, len(table.ages)),
        {"age": np.tile(table.ages, len(whole)), "n": np.tile(widths, len(whole))}
        | {name: values.ravel() for name, values in columns.items()},
    )


def note_merged_childhood(sheet: Sheet, where: Array) -> None:
    sheet.note(
        "ages_regrouped",
        where,
        N_(
            "Age 0 is not given apart from ages 1-4 in every table, or one of them has no people, "
            "so the table made from these rates alone starts at age 5. Supply the two groups."
        ),
    )


def report_rates(
    batch: Batch,
    sheet: Sheet,
    ages: Array,
    rates: Array,
    date: Array,
    people: Array | None = None,
    exposure: Array | float | None = np.inf,
) -> None:
    """Build and report tables from death rates, of which the open group's may be unknown.

    `people` holds the five-year groups at risk, up to and with the open one. `exposure` has the
    person-years, in independent cases, behind each rate. With None, the tables offer no points to
    the best estimate.
    """
    offers = exposure is not None
    exposure = np.broadcast_to(np.inf if exposure is None else exposure, rates[0].shape)
    open_age = batch.settings["life_table.extend_to"]
    if not open_age or open_age <= ages[-1] or ages[-1] < LOWEST_OPEN or len(ages) < 5:
        _tabulate(batch, sheet, ages, rates, date, people, exposure if offers else None)
        return
    more_ages, more = life_table.kannisto(ages, rates, open_age)
    rises = np.isfinite(more[0, :, -1])
    sheet.find(
        "implausible",
        ~rises & np.isfinite(rates[0, :, :-1]).all(axis=-1),
        N_(
            "The death rates of the last four closed groups{of} do not rise, or are not between "
            "0 and 1, so the table is not extended. Pool areas, or close it at a lower age."
        ),
    )
    at = np.flatnonzero(~rises)
    with sheet.part(at, ages) as own:
        own_people = None if people is None else people[at]
        _tabulate(
            batch, own, ages, rates[:, at], date[at], own_people, exposure[at] if offers else None
        )
    at = np.flatnonzero(rises)
    with sheet.part(at, more_ages) as own:
        own.find(
            "closed_early",
            np.full(len(at), ages[-1] <= LOWEST_PLAIN),
            N_(
                "The table is extended from as early as age {end}{of}, so much of life rests on "
                "the fitted curve. Supply older groups.",
                end=int(ages[-1]),
            ),
        )
        own.by_age("mx", more[:, at], more_ages >= ages[-1], date[at, None])
        at_risk = np.pad(exposure[at], ((0, 0), (0, len(more_ages) - len(ages))), "edge")
        _tabulate(batch, own, more_ages, more[:, at], date[at], None, at_risk if offers else None)


def _tabulate(
    batch: Batch,
    sheet: Sheet,
    ages: Array,
    rates: Array,
    date: Array,
    people: Array | None,
    exposure: Array | None,
) -> None:
    if not len(sheet.keys):
        return
    early, end = constants.early_ages(sheet.keys.sex), int(ages[-1])
    usable, unknown = np.isfinite(rates[0, :, :-1]).all(axis=-1), np.isnan(rates[0, :, -1])
    short = end < np.where(rates[0, :, -1] > 0, LOWEST_OPEN, LOWEST_END)
    sheet.find(
        "missing_input",
        usable & short,
        N_(
            "The age groups that can be used end at {end}{of}, which leaves too much of life "
            "unmeasured for a table made from these rates alone. Supply groups of ten years or "
            "less to age 75, or pool this area with its neighbours.",
            end=end,
        ),
    )
    given_rates, rates = rates[0], rates.copy(order="K")
    rates[..., -1] = only(rates[..., -1], (rates[0, :, -1] > 0) & ~short)
    e_open = None
    if not (rates[..., -1] > 0).all():
        e_open = only(_model_expectancy(sheet.keys.sex, ages, rates, unknown), ~short)
    sheet.find(
        "closed_early" if end <= LOWEST_PLAIN else "assumed_value",
        usable & ~short & np.isnan(rates[0, :, -1]),
        N_(
            "The data have no {what} at {end} and over{of}, so the table is closed with the "
            "West model that matches its younger ages. An open group with deaths in it avoids "
            "this.",
            end=end,
        ),
        what=np.where(unknown, *np.array([N_("complete figures"), N_("deaths")])),
    )
    allow_for_growth(sheet, ages, rates, people)
    longest = constants.family("west").expectancy(min(end, 100), sheet.keys.sex, np.full(1, 25.0))
    sheet.find(
        "implausible",
        usable & (1 / rates[0, :, -1] > 2.5 * longest),
        N_(
            "The death rate at {end} and over{of} implies {years:.0f} more years of life, which "
            "inflates this table's life expectancies. Deaths are missing or ages overstated: join "
            "the oldest groups in your table, to close it at a lower age.",
            end=end,
        ),
        years=1 / rates[0, :, -1],
    )
    table = life_table.from_rates(ages, rates, early, e_open)
    report(batch, sheet, table, date)
    if exposure is not None:
        rate_points.offer_table(sheet, table, given_rates, exposure, date)


def _west_level(sex: Array, ages: Array, rates: Array, start: int) -> tuple[Array, Array]:
    """The nearest level to the rates from `start` to the open age, and their hazard over its."""
    west, end = constants.family("west"), int(min(ages[-1], model_tables.AGES[-1]))
    start = max(start, int(ages[0]), 5)
    hazard = 5 * rates[..., (ages >= start) & (ages < end)].sum(axis=-1)
    level = west.level_of_dying(start, end, sex, -np.expm1(-hazard), nearest=True)
    modelled = np.log(west.survivors(start, sex, level) / west.survivors(end, sex, level))
    return level, ratio(hazard, modelled)


def _model_expectancy(sex: Array, ages: Array, rates: Array, unknown: Array) -> Array:
    """Where the open group is `unknown`, not just small, the last twenty years are the guide."""
    west, end = constants.family("west"), int(min(ages[-1], model_tables.AGES[-1]))
    years = west.expectancy(end, sex, _west_level(sex, ages, rates, 5)[0])
    if not unknown.any():
        return years
    level, excess = _west_level(sex, ages, rates, end - 20)
    # Beyond the tables: under a Gompertz law, the years left go as this power of the hazard.
    beyond = west.expectancy(end, sex, level) * np.clip(excess, 0.4, 2.5) ** -0.4
    return np.where(unknown, beyond, years)


def allow_for_growth(sheet: Sheet, ages: Array, rates: Array, people: Array | None) -> None:
    """Raise a wide open group's rate, in place, to that of the life table's own population."""
    sex, end, measured = sheet.keys.sex, int(ages[-1]), rates[0, :, -1] > 0
    if not LOWEST_OPEN <= end <= LOWEST_PLAIN:
        return
    if people is None or end == LOWEST_PLAIN:
        sheet.find(
            "closed_early",
            measured,
            N_(
                "The table is closed at {end}{of} by one over the open group's rate. Where the "
                "old are growing in number that adds a year or more to life expectancy. Supply "
                "older groups.",
                end=end,
            ),
        )
        return
    groups = min(6, int((ages[:-1] >= 5).sum()))
    own = life_table.from_rates(ages, rates[0], constants.early_ages(sex))
    growth = ungrouping.growth_by_age(people[:, -groups - 1 : -1], own.Lx[:, -groups - 1 : -1])
    model = constants.family("west").table(sex, _west_level(sex, ages, rates[0], end - 20)[0])
    years = ungrouping.open_expectancy(rates[0, :, -1], growth, model, end)
    # A baby boom misleads the one guide and an unusual old age the other, so take their mean.
    years = np.sqrt(years * _model_expectancy(sex, ages, rates[0], measured))
    sheet.find(
        "closed_early",
        measured,
        N_(
            "The open group starts as early as {end}{of}, so its {years:.1f} years of life rest "
            "on the West model as well as its death rate. Life expectancy may be out by two "
            "years. Supply older groups.",
            end=end,
        ),
        years=years,
    )
    rates[..., -1] /= rates[0, :, -1] * years

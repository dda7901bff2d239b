"""A table of deaths beside its census, and what every correction of it does alike."""

from typing import NamedTuple

import numpy as np

from mortflow.demography import age_groups, constants
from mortflow.demography.age_groups import AGES, FIVES, Abridged
from mortflow.demography.census_pairs import METHOD
from mortflow.engine.batch import Batch
from mortflow.engine.redraw import redraw_arrays
from mortflow.engine.series import Keys, as_point, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_, Message
from mortflow.methods.arrays import BOTH, Array, join, only
from mortflow.methods.death_distribution import PLAUSIBLE

# As multiples of the deaths at West's highest mortality, and at its lowest.
MOST_DEATHS, FEWEST_DEATHS = 2, 1 / 50
# Divided groups of 20 years move the completeness by up to 0.03, and of 35 by 0.13.
WIDEST_GROUP = 15
# Tables, each with the place in it of every series.
Sources = list[tuple[Abridged, Array]]


def read(batch: Batch) -> tuple[Abridged, Abridged]:
    """The censuses, and the deaths that could be theirs with their replicates."""
    census, deaths = (age_groups.abridge(batch.rows(k), k) for k in ("population", "deaths"))
    census = census.matching_sexes(deaths)
    return census, _with_replicates(batch, _possible(batch, deaths, census), census)


class Comparison(NamedTuple):
    """For each series of deaths: a year's deaths, and the people of the same ages."""

    deaths: Array
    people: Array
    too_many: Array
    too_few: Array


def _years(deaths: Abridged, census: Abridged, are_between_censuses: bool) -> Array:
    """The years since the census before, or else 1."""
    if not are_between_censuses:
        return np.ones(len(deaths.keys))
    first, second = age_groups.successive(census.keys)
    apart = census.keys.date[second] - census.keys.date[first]
    return np.fmax(take(apart, census.keys[second].find(deaths.keys)), 1)


def against_population(deaths: Abridged, census: Abridged, deaths_are: str) -> Comparison:
    """Whether deaths are far beyond what their population could have."""
    at = census.keys.find(deaths.keys)
    people = take(only(census.fives[0], census.open_age[:, None] > FIVES), at)[:, :20]
    counts = only(deaths.fives[0], deaths.open_age[:, None] > FIVES)[:, :20]
    common = np.isfinite(people + counts)
    table = constants.family("west").table(np.array(BOTH), np.array([1.0, 25.0])).columns()
    worst, best = np.divide(
        *(join(table[c][:, :2].sum(-1)[:, None], table[c][:, 2:-1]) for c in ("dx", "Lx"))
    )
    years, people = (
        _years(deaths, census, deaths_are == "intercensal_total"),
        np.where(common, people, 0),
    )
    exposed, total = people * years[:, None], np.where(common, counts, 0).sum(axis=-1)
    chance = 3 * np.sqrt(total + 1)
    many = total - chance > MOST_DEATHS * (exposed @ worst)
    few = (total + chance < FEWEST_DEATHS * (exposed @ best)) & common.any(axis=-1)
    return Comparison(total / years, people.sum(axis=-1), many, few)


def _possible(batch: Batch, deaths: Abridged, census: Abridged) -> Abridged:
    total, people, many, few = against_population(
        deaths, census, batch.settings["death_distribution.deaths_are"]
    )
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
        deaths=total,
        people=people,
        cause=np.where(many, *np.array([too_many, too_few])),
    )
    return deaths[np.flatnonzero(~many & ~few)]


def _with_replicates(batch: Batch, deaths: Abridged, census: Abridged) -> Abridged:
    # An annual mean rests on all the deaths between the censuses.
    is_mean = batch.settings["death_distribution.deaths_are"] == "intercensal_annual"
    years = _years(deaths, census, is_mean)[:, None]
    real = (deaths.open_age[:, None] >= AGES) & (deaths.split[:, None] | (AGES != 1))
    given = {"deaths": only(deaths.values[0] * years, real)}
    drawn = redraw_arrays(batch, "deaths", deaths.keys, given, {"deaths": None})["deaths"]
    return deaths.with_values(np.where(real, drawn / years, deaths.values))


def fitted_ages(sheet: Sheet, bounds: Array, points: Array, sources: Sources) -> Array:
    """Which closed groups a fit uses: those within each series' bounds that have a point."""
    (low, high), ages = bounds.T, 5 * np.arange(points.shape[-1])
    fitted = (ages >= low[:, None]) & (ages <= high[:, None]) & np.isfinite(points)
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
    widest = np.fmax.reduce([take(table.widest, places) for table, places in sources])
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


def fit_sheet(
    batch: Batch,
    variant: str,
    keys: Keys,
    fitted: Array,
    deaths: Array,
    sources: Sources,
    date: Array,
) -> Sheet:
    """Where a correction reports, with what is known of it before it is fitted."""
    ages = 5 * np.arange(fitted.shape[-1])
    sheet = batch.sheet(METHOD, variant, keys, ages)
    sheet.flag("missing_input", fitted.sum(axis=-1) == 0)
    sheet.few_deaths(deaths, N_("the estimate of completeness"))
    for table, places in sources:
        table.report_division(sheet, places)
    sheet.find(
        "no_deaths",
        deaths == 0,
        N_("No deaths are reported, so completeness cannot be estimated. Pool areas."),
    )
    for name, pick in (("first_age", np.fmin), ("last_age", np.fmax)):
        sheet.summary(name, pick.reduce(only(ages, fitted), axis=-1)[None], date=date)
    return sheet


def report_completeness(sheet: Sheet, completeness: Array, date: Array, causes: Message) -> Array:
    """Returns it, with NaN unless it is positive."""
    completeness = as_point(only(completeness, completeness > 0))
    sheet.find(
        "completeness_out_of_range",
        is_doubtful(completeness[0]),
        N_(
            "Completeness is {value:.2f}{of}, outside the 0.6 to 1.1 in which the correction "
            "can be trusted. {causes}",
            causes=causes,
        ),
        value=completeness[0],
    )
    sheet.summary("completeness", completeness, date=date)
    sheet.link(f"completeness_{sheet.results.labels.texts[sheet.keys.variant[0]]}", completeness)
    return completeness


def is_doubtful(completeness: Array) -> Array:
    return (completeness < PLAUSIBLE[0]) | (completeness > PLAUSIBLE[1])


def table_sheet(
    batch: Batch, fit: Sheet, completeness: Array, deaths: Array, sources: Sources
) -> tuple[Sheet, Array]:
    """Where the adjusted life tables report, and which of the fit's series have one."""
    made = np.flatnonzero(np.isfinite(completeness))
    sheet = batch.sheet("life_table", None, fit.keys[made])
    sheet.earlier_round = fit.earlier_round[made]
    sheet.flag("completeness_out_of_range", is_doubtful(completeness[made]))
    sheet.few_deaths(deaths[made], N_("the adjusted life tables"))
    for source, places in sources:
        source.report_division(sheet, places[made])
    return sheet, made


def exposure(batch: Batch, keys: Keys, ages: Array, fives: Array) -> Array:
    """The person-years at a life table's ages, in independent cases."""
    share = np.select([ages == 0, ages == 1], [0.2, 0.8], 1) if 1 in ages else 1
    return fives[:, ages // 5] * share / batch.case_weight(keys)[:, None]

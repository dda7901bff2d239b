"""How well a census reports ages."""

import numpy as np

from mortflow.demography import age_groups
from mortflow.demography.age_groups import FIVES, Abridged
from mortflow.demography.verdicts import SCALES
from mortflow.engine.batch import Batch
from mortflow.engine.series import Rows, layouts
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import age_quality as method
from mortflow.methods.age_quality import FEWEST_GROUPS
from mortflow.methods.arrays import BOTH, Array, only, ratio

METHOD = "age_quality"
POOR = {"whipple": 175, "un_joint_score": 40}


def estimate(batch: Batch) -> None:
    rows = batch.rows("population")
    census = age_groups.abridge(rows, "population", divide=False)
    fives = census.fives[0]
    closed = only(fives, census.open_age[:, None] > FIVES)
    weight = batch.case_weight(census.keys)[:, None]
    with batch.sheet(METHOD, "", census.keys, FIVES) as sheet:
        _digits(sheet, rows, weight)
        sheet.by_age(
            "population", fives[None], np.isfinite(fives) & (census.open_age[:, None] >= FIVES)
        )
        ratios = method.age_ratios(closed)
        sheet.by_age("age_ratio", ratios[None], np.isfinite(ratios))
        census.report_breaks(sheet, np.arange(len(fives)))
        sheet.find(
            "missing_input",
            census.whole & ((census.start > 0) | (census.open_age < 5 * FEWEST_GROUPS)),
            N_(
                "Five-year groups run only from age {start} to {end}. Judging and adjusting "
                "ages needs them, or single years, from 0 to at least {least}.",
                least=5 * FEWEST_GROUPS,
            ),
            start=census.start,
            end=census.open_age,
        )
    groups = np.minimum(census.open_age // 5, method.SCORED_GROUPS)
    scorable = (census.start == 0) & (groups >= FEWEST_GROUPS) & ~(census.gap < 75)
    for places, (count,) in layouts(groups, where=scorable):
        with _score_sheet(batch, census, places, count) as sheet:
            own = fives[places, :count]
            chance = method.age_ratio_score_by_chance(own / weight[places])
            _index(sheet, "age_ratio_score", method.age_ratio_score(own), chance)

    male, female = census.keys.sex_pairs()
    with batch.sheet(METHOD, "", census.keys[male].but(sex=BOTH), FIVES) as sheet:
        ratios = method.sex_ratios(closed[male], closed[female])
        sheet.by_age("sex_ratio", ratios[None], np.isfinite(ratios))
    common = np.minimum(groups[male], groups[female])
    for places, (count,) in layouts(common, where=scorable[male] & scorable[female]):
        males, females = fives[male[places], :count], fives[female[places], :count]
        with _score_sheet(batch, census, male[places], count, both=True) as sheet:
            cases = males / weight[male[places]], females / weight[female[places]]
            for name, score, by_chance in (
                ("sex_ratio_score", method.sex_ratio_score, method.sex_ratio_score_by_chance),
                ("un_joint_score", method.joint_score, method.joint_score_by_chance),
            ):
                _index(sheet, name, score(males, females), by_chance(*cases))

    first, second = age_groups.successive(census.keys)
    dates = census.keys.date
    growth = np.log(ratio(closed[second], closed[first])) / (dates[second] - dates[first])[:, None]
    with batch.sheet(METHOD, "", census.keys[second], FIVES) as sheet:
        middle = (dates[first] + dates[second])[:, None] / 2
        sheet.by_age("growth_rate", growth[None], np.isfinite(growth), middle)


def _score_sheet(
    batch: Batch, census: Abridged, places: Array, groups: int, both: bool = False
) -> Sheet:
    keys = census.keys[places]
    sheet = batch.sheet(METHOD, "", keys.but(sex=BOTH) if both else keys)
    sheet.find(
        "assumed_value",
        np.full(len(places), groups < method.SCORED_GROUPS),
        N_(
            "The scores cover ages under {age}, not the usual 75, so they are too optimistic. "
            "Supply five-year groups to 70-74.",
            age=5 * groups,
        ),
    )
    return sheet


def _digits(sheet: Sheet, rows: Rows, weight: Array) -> None:
    years = age_groups.single_years(rows, "population", 90)
    for_whipple, for_myers = (
        np.isfinite(years[:, a:b]).all(axis=-1) for a, b in ((23, 63), (10, 90))
    )
    _index(
        sheet,
        "whipple",
        method.whipple(years),
        method.whipple_by_chance(years / weight),
        for_whipple,
    )
    _index(sheet, "myers", method.myers(years), method.myers_by_chance(years / weight), for_myers)
    sheet.note(
        "missing_input",
        for_whipple & ~for_myers,
        N_("Myers's index needs single years of age from 10 to 89. Supply them if you have them."),
    )


def _index(
    sheet: Sheet, name: str, values: Array, chance: Array, keep: Array | bool = True
) -> None:
    """The verdict is given only as far as it holds with `chance` taken off."""
    known, (index, limits, words) = np.isfinite(values) & keep, SCALES[name]
    grade, least = (np.searchsorted(limits, np.nan_to_num(v)) for v in (values, values - chance))
    poor, by_chance = known & (values - chance > POOR.get(name, np.inf)), least < grade
    says = N_("{index} is {value:.1f}: {words}.", index=index)
    advises = N_(
        "{index} is {value:.1f}: {words}. People round or misstate their ages, or many of some "
        "ages have moved. To take death rates from adjusted ages, set life_table.denominator.",
        index=index,
    )
    doubts = N_(
        "{index} is {value:.1f}, but among so few people chance could add {chance:.1f}, so it "
        "says little about how ages were reported.",
        index=index,
    )
    verdicts = np.array(words)[grade]
    sheet.find("poor_age_reporting", poor, advises, value=values, words=verdicts)
    sheet.note("age_reporting", known & ~poor & ~by_chance, says, value=values, words=verdicts)
    sheet.note("age_reporting", known & ~poor & by_chance, doubts, value=values, chance=chance)
    sheet.summary(name, values[None], keep)

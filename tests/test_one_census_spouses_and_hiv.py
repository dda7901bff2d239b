"""The methods for one census, spouses, HIV and single years, against the simulator's truths."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import assert_same, assert_sound, make_study, mokola, problems_of, results_of, select
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from mortflow.demography import constants
from mortflow.methods import graduation, stable_deaths
from mortflow.simulate import Scenario, tables, truth

STEADY = Scenario(completeness=0.8)
EPIDEMIC = replace(STEADY, hiv=0.12)
MARRIAGE = {"widowhood": {"marriage_age": {"male": 25, "female": 20}}}


def run(folder, kinds, settings=None, scenario=STEADY, rounds=None, replicates=0, **changed):
    made = {kind: table for kind, table in tables(scenario).items() if kind in kinds.split()}
    if rounds:
        made = {k: t[t["round"].isin(rounds)] if "round" in t else t for k, t in made.items()}
    study = {"rounds": scenario.dates}
    return results_of(folder, settings, study=study, replicates=replicates, **made | changed)


def true(row, indicator="45q15", scenario=STEADY):
    return select(truth(scenario, [row.date]), sex=row.sex, indicator=indicator).value.item()


@pytest.mark.parametrize("variant", ["brass_gb", "preston_coale"])
def test_one_census_finds_the_completeness_and_feeds_the_best_estimate(tmp_path, variant):
    results = run(tmp_path, "population deaths", rounds=["2000"], replicates=100)
    found = results.one(variant=variant, sex="female", indicator="completeness")
    assert found.value == pytest.approx(0.8, abs=0.07) and found.lower < found.value < found.upper
    assert set(select(results.evidence, variant=variant).left_out) == {""}
    best = results.one(method="best_estimate", sex="female", indicator="45q15")
    reported = results.value(variant="observed", sex="female", indicator="45q15")
    assert reported < best.value and best.lower < true(best) < best.upper
    assert set(select(results.headlines, measure="completeness").method) == {"best_estimate"}


def test_the_first_of_two_censuses_counts_once(tmp_path):
    evidence = select(run(tmp_path, "population deaths").evidence, variant="brass_gb")
    assert len(evidence) and evidence.left_out.str.contains("counted in other points").all()


def test_one_census_of_an_ageing_population_overrules_nothing(tmp_path):
    people = tables(STEADY)["population"].query("round == '2000'").copy()
    deaths = tables(STEADY)["deaths"].query("round == '2000'").copy()
    for table, name in ((people, "population"), (deaths, "deaths")):
        table.loc[table.age.isin(["0", "1-4", "5-9", "10-14"]), name] /= 3
    results = run(tmp_path, "", population=people, deaths=deaths)
    assert "Fertility has probably fallen" in results.said("unstable_population")
    assert set(results.evidence.variant) == {"observed"}
    assert set(select(results.headlines, measure="completeness").method) == {"best_estimate"}


@pytest.mark.parametrize("seed", range(5))
def test_the_growth_rate_is_that_of_an_exhaustive_search(seed):
    rng, ages = np.random.default_rng(seed), np.arange(0, 85, 5)
    people = 1e4 * np.exp(-rng.uniform(0.02, 0.05) * ages) * rng.lognormal(0, 0.1, (1, len(ages)))
    deaths = rng.poisson(people * (0.003 + 1e-4 * np.exp(0.09 * ages)))[None].astype(float)
    tried, e_open = np.arange(-2000, 6001)[:, None] / 1e5, np.full((1, 1), 5.0)
    misfit = np.abs(stable_deaths._departures(deaths[0], people, tried, e_open[0])).mean(axis=-1)
    assert stable_deaths.flattest_growth(deaths, people, e_open) == tried[misfit.argmin()]


@pytest.mark.parametrize("sex", ["male", "female"])
def test_widowhood_measures_the_other_sex(tmp_path, sex):
    results = run(tmp_path, "spouses", MARRIAGE, rounds=["2010"])
    found = results.one(method="widowhood", sex=sex, indicator="mean_45q15")
    assert found.group != sex and found.value == pytest.approx(true(found), rel=0.12)
    assert "widowhood" in set(results.evidence.method)


def test_widowhood_asks_for_the_ages_at_marriage(tmp_path):
    results = run(tmp_path, "spouses")
    assert "widowhood.marriage_age" in results.said("missing_input")
    assert results.estimates.empty


@pytest.mark.parametrize("variant", ["preston_chen", "timaeus_adult"])
@pytest.mark.parametrize("sex", ["male", "female"])
def test_two_inquiries_give_the_mortality_between_them(tmp_path, variant, sex):
    results = run(tmp_path, "parents")
    found = results.one(variant=variant, sex=sex, group="both", indicator="mean_45q15")
    assert found.date == 2005 and found.value == pytest.approx(true(found), rel=0.12)
    assert variant not in set(results.evidence.variant)


def test_respondents_under_five_change_no_older_estimate(tmp_path):
    parents = tables(STEADY)["parents"]
    young = parents.query("age == '5-9'").assign(age="0-4", dead=lambda t: t.dead / 4)
    given = {"without": parents, "with": pd.concat([young, parents])}
    given["part"] = pd.concat([young.assign(age="1-4"), parents])
    found = {name: run(tmp_path / name, "", parents=t, replicates=40) for name, t in given.items()}
    for name in ("with", "part"):
        assert_same(*(found[n].rows(variant="timaeus") for n in (name, "without")))
    assert [n for n in found if "aged 0-4" in found[n].said("assumed_value")] == ["without", "part"]


def test_the_adjustment_for_hiv_comes_nearer_the_truth(tmp_path):
    results = run(tmp_path, "parents hiv", scenario=EPIDEMIC)
    plain, adjusted = (
        results.one(variant=variant, sex="female", group="both", indicator="mean_45q15")
        for variant in ("preston_chen", "masquelier")
    )
    real = true(adjusted, scenario=EPIDEMIC)
    assert abs(adjusted.value - real) < 0.03 < real - plain.value
    best = results.rows(method="best_estimate", indicator="45q15", sex="female").iloc[-1]
    assert best.lower < true(best, scenario=EPIDEMIC) < best.upper


def test_giving_hiv_drops_no_rounds_answers(tmp_path):
    hiv = tables(EPIDEMIC)["hiv"].assign(art=lambda t: (t.year > 2003) * 0.4)
    used = select(run(tmp_path, "parents", scenario=EPIDEMIC, hiv=hiv).evidence, left_out="")
    assert set(used.variant) == {"timaeus"} and set(used["round"]) == set(EPIDEMIC.dates)


@pytest.mark.parametrize(
    "text",
    [
        "Year,HIV prevalence (%)\n1980,0\n1990,0.5\n2010,0.9\n",
        "Prevalence in per cent\n\nyear,prevalence\n2010,0.9\n1980,0\n1990,0.5\n",
        "region;année;prévalence\nRegion 1;1980;0\nRegion 1;1990;0,005\nRegion 1;2010;0,009\n",
    ],
)
def test_prevalence_is_read_on_its_own_scale(tmp_path, text):
    plain = "year,prevalence\n1980,0\n1990,0.005\n2010,0.009\n"
    found = (run(tmp_path / str(n), "parents", hiv=t) for n, t in enumerate((plain, text)))
    assert_same(*(results.rows(variant="timaeus_nunn") for results in found))


@pytest.mark.parametrize(
    ("rows", "said"),
    [("1990,7\n", "per: 100"), ("1990,0.1\n1990.0,0.2\n", "repeats row 2"), ("x,0.1\n", "date")],
)
def test_a_faulty_hiv_table_is_refused(tmp_path, rows, said):
    hiv = f"year,prevalence\n{rows}2000,0.1\n"
    assert said in problems_of(make_study(tmp_path, parents=mokola("parents"), hiv=hiv))


def test_maternal_deaths_are_corrected_with_the_other_deaths(tmp_path):
    results = run(tmp_path, "population deaths births maternal_deaths", replicates=100)
    reported, adjusted = (
        results.one(variant=variant, round="2010", indicator="prmr")
        for variant in ("reported", "adjusted")
    )
    assert reported.value == pytest.approx(400) and adjusted.value == pytest.approx(500, rel=0.02)
    assert adjusted.lower < 500 < adjusted.upper
    headline = select(results.headlines, measure="mmr").iloc[0]
    assert headline.method == "best_estimate" and headline.lower < 500 < headline.upper


def test_two_age_distributions_give_life_expectancy_if_coverage_is_even(tmp_path):
    even, uneven = (
        run(tmp_path / str(c), "population", scenario=replace(STEADY, coverage=(c, 1))).one(
            variant="preston_bennett", sex="female", indicator="e0"
        )
        for c in (1, 0.98)
    )
    assert even.value == pytest.approx(true(even, "e0"), abs=1.5)
    assert uneven.value > even.value + 5


def test_rajaratnam_needs_no_family(tmp_path):
    results = run(tmp_path, "children", {"child_mortality": {"country": "XYZ"}}, rounds=["2010"])
    found = results.one(variant="rajaratnam", age=30)
    assert found.sex == "both" and found.value == pytest.approx(true(found, "5q0"), rel=0.05)
    assert "XYZ" in results.said("assumed_value")


@given(st.lists(st.floats(0, 1e6), min_size=5, max_size=20))
def test_graduation_keeps_each_groups_total(counts):
    fives = np.array(counts)
    splits = [graduation.monotone(fives)]
    for name in ("sprague", "beers"):
        table = constants.table("graduation", method=name)
        panels = np.stack([table[f"g{n}"] for n in range(1, 6)], axis=-1).reshape(3, 5, 5)
        splits.append(graduation.osculatory(fives, panels))
    for years in splits:
        assert years.reshape(-1, 5).sum(axis=-1) == pytest.approx(fives, abs=1e-5)
    assert (splits[0] >= 0).all()


def test_the_spline_gives_back_a_rising_cubic():
    x, at = np.array([0, 1, 2.5, 3, 5, 8.0]), np.linspace(0, 8, 33)
    y = x**3 + 2 * x**2 + 9 * x
    assert graduation.monotone_spline(x, y, at) == pytest.approx(CubicSpline(x, y)(at))


def test_an_extended_table_by_single_years_keeps_its_survivors(tmp_path):
    settings = {"life_table": {"extend_to": 110, "single_years": True}}
    results = run(tmp_path, "rates", settings, rounds=["2010"])
    assert_sound(results)
    fives, single = (
        select(table, variant="rates", sex="female").set_index("age")
        for table in (results.life_tables, results.life_tables_single)
    )
    assert single.index.tolist() == list(range(111))
    assert single.lx[fives.index].tolist() == pytest.approx(fives.lx.tolist())
    e0 = results.one(variant="rates", sex="female", indicator="e0")
    assert single.ex[0] == pytest.approx(true(e0, "e0"), abs=0.2)
    assert "best" in set(results.life_tables_single.variant)


def test_falling_old_age_rates_are_not_extended(tmp_path):
    rates = tables(STEADY)["rates"].query("round == '2010'").copy()
    rates.loc[(rates.sex == "male") & rates.age.isin(["70-74", "75-79"]), "rate"] = 0.005
    results = run(tmp_path, "", {"life_table": {"extend_to": 100}}, rates=rates)
    last = select(results.life_tables, variant="rates").groupby("sex").age.max()
    assert last.to_dict() == {"female": 100, "male": 80}
    assert "not extended" in results.said("implausible", sex="male")


@pytest.mark.parametrize("name", constants.FAMILIES)
def test_the_extended_tables_keep_the_first_levels_and_reach_100(name):
    original, extended = constants.family(name), constants.family(name, "extended")
    assert extended.lx[:, :21] == pytest.approx(original.lx[:, :21])
    assert np.diff(extended.Lx[:2, 20:].sum(axis=-1)) == pytest.approx(2.5, abs=0.05)
    assert extended.top_level == 33

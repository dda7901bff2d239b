"""The best life table follows the data by age, and what is read from it adds up."""

import numpy as np
import pandas as pd
import pytest
from helpers import PUBLIC, needs_public, select

import mortflow
from mortflow.demography import constants
from mortflow.methods import table_figures
from mortflow.methods.life_table import LifeTable
from mortflow.simulate import Scenario, dhs_women, tables, truth

AGES = np.array([0, 1, *range(5, 100, 5)])
ONE, TWO = Scenario(rounds=(2010.0,)), Scenario(completeness=0.8)


def run(given, rounds=ONE.dates, settings=None, **best):
    settings = {"uncertainty": {"replicates": 0}, "best_estimate": best} | (settings or {})
    return mortflow.estimate({"tables": given, "rounds": rounds, "settings": settings})


def simulated(scenario, *kinds, settings=None, **best):
    made = tables(scenario)
    return run({kind: made[kind] for kind in kinds}, scenario.dates, settings, **best)


def table(results, sex="female", round="2010", variant="best"):
    return select(results.life_tables, variant=variant, sex=sex, round=round).set_index("age")


def figure(results, indicator, sex="female", round="2010"):
    labels = {"indicator": indicator, "sex": sex, "round": round, "age": None}
    return select(results.estimates, method="best_estimate", **labels).iloc[0]


def said(results, code):
    return " ".join(select(results.findings, code=code).message)


def rates(hump=0.0, ages=AGES):
    rate = 0.05 * np.exp(-1.5 * ages) + 0.0008 + 0.1 * np.exp(0.09 * (ages - 80))
    rate = rate + hump * np.exp(-(((ages - 35) / 9) ** 2))
    return pd.DataFrame({"sex": "female", "age": ages, "rate": rate})


def counts(rate, people=1e6):
    population = (
        people * np.exp(-0.035 * rate.age) * rate.age.map({0: 0.007, 1: 0.028}).fillna(0.035)
    )
    labels = rate[["sex", "age"]]
    return {
        "population": labels.assign(population=population),
        "deaths": labels.assign(deaths=population * rate.rate),
    }


@pytest.fixture(scope="module")
def census():
    kinds = ("children", "births", "parents", "population", "deaths", "maternal_deaths")
    return simulated(TWO, *kinds, project_to=2022, settings={"life_table": {"single_years": True}})


# It follows the data


@pytest.mark.parametrize("hump", [0, 0.01, 0.04])
def test_given_rates_come_back(hump):
    results = run({"rates": rates(hump)})
    assert table(results).mx[AGES[:-1]].tolist() == pytest.approx(
        rates(hump).rate[:-1].tolist(), rel=0.01
    )
    assert table(results).ex[95] == pytest.approx(1 / rates().rate.iloc[-1], rel=0.01)


def test_a_given_life_table_comes_back():
    given = table(run({"rates": rates(0.01)}), variant="rates").reset_index()[
        ["sex", "age", "qx", "ex"]
    ]
    best = table(run({"life_table": given}))
    assert best.qx[AGES[:-1]].tolist() == pytest.approx(given.qx[:-1].tolist(), rel=0.01)


def test_a_table_by_single_years_gives_back_its_life_expectancy():
    given = rates(ages=np.arange(111)).eval("rate = rate / 3")
    hazard = np.repeat(given.rate.to_numpy(), 100) / 100
    integrated = np.exp(-(np.cumsum(hazard) - hazard / 2)).sum() / 100
    results = run({"rates": given})
    assert table(results, variant="rates").ex[0] == pytest.approx(integrated, abs=0.02)
    assert table(results).ex[0] == pytest.approx(table(results, variant="rates").ex[0], abs=0.02)


def test_complete_deaths_are_smoothed_only_as_far_as_they_are_few():
    true, random, errors = rates(0.01).set_index("age").rate.loc[5:80], np.random.default_rng(0), {}
    for people in (2e4, 1e7):
        given = counts(rates(0.01), people)
        given["deaths"]["deaths"] = random.poisson(given["deaths"].deaths)
        reported = (given["deaths"].deaths / given["population"].population).set_axis(AGES)
        best = table(run(given, deaths_are_complete=True)).mx
        errors[people] = [(values.loc[5:80] / true - 1).abs().mean() for values in (best, reported)]
    assert errors[2e4][0] < 0.8 * errors[2e4][1] and errors[1e7][0] < 1.05 * errors[1e7][1]


def test_incomplete_deaths_give_the_shape_and_not_the_level():
    given = counts(rates(0.01))
    known = table(run({"rates": rates(0.01)})).lx
    indices = {
        "indicator": ["5q0", "45q15"],
        "value": [1 - known[5] / 1e5, 1 - known[60] / known[15]],
    }
    given |= {
        "deaths": given["deaths"].eval("deaths = 0.6 * deaths"),
        "indices": pd.DataFrame(indices).assign(sex="female"),
    }
    results = run(given, deaths_from="household")
    true = rates(0.01).set_index("age").rate.loc[15:65]
    shaped, modelled = (
        (table(own).mx.loc[15:65] / true - 1).abs().mean()
        for own in (results, run({"indices": given["indices"]}))
    )
    assert shaped < min(0.15, 0.4 * modelled)
    assert figure(results, "completeness").value == pytest.approx(0.6, abs=0.02)


def test_a_population_grouped_0_to_4_keeps_the_childrens_deaths():
    given = counts(rates())
    apart = run(given, deaths_are_complete=True)
    people = given["population"].assign(age=lambda rows: rows.age.replace(1, 0))
    given["population"] = people.groupby(["sex", "age"], as_index=False).sum()
    together = run(given, deaths_are_complete=True)
    for name in ("1q0", "5q0", "e0"):
        assert figure(together, name).value == pytest.approx(figure(apart, name).value, rel=0.03)


def test_a_surveys_histories_shape_the_table(tmp_path):
    dhs_women(Scenario(women=20_000, noise=True)).to_parquet(path := tmp_path / "women.parquet")
    settings = {"uncertainty": {"replicates": 0}}
    rows = mortflow.estimate(
        {"surveys": [{"file": path, "format": "dhs"}], "settings": settings}
    ).estimates
    best, direct = (
        select(rows, sex="both", age=None, **labels).set_index("indicator")
        for labels in ({"method": "best_estimate"}, {"method": "birth_history", "variant": "0-4"})
    )
    assert "modelled" not in best["flags"]["neonatal"]
    shares = [own.value["neonatal"] / own.value["5q0"] for own in (best, direct)]
    assert shares[0] == pytest.approx(shares[1], rel=0.15)
    assert set(select(rows, indicator="reported_mx").age) == set(range(15, 50, 5))


def test_every_given_index_comes_back_with_no_step_in_the_rates():
    given = {"neonatal": 0.02, "1q0": 0.05, "5q0": 0.09, "35q15": 0.2, "45q15": 0.3, "e0": 61.0}
    results = run(
        {
            "indices": pd.DataFrame(
                {"sex": "female", "indicator": given.keys(), "value": given.values()}
            )
        }
    )
    assert [figure(results, name).value for name in given] == pytest.approx(
        [*given.values()], rel=0.005
    )
    rises = table(results).mx.loc[40:].pct_change().dropna()
    assert rises.between(0, 1.2).all() and not said(results, "unlikely_table")


def test_without_deaths_by_age_it_heeds_hiv_and_the_family():
    given = {
        "indices": pd.DataFrame(
            {"sex": "female", "indicator": ["5q0", "45q15"], "value": [0.1, 0.45]}
        )
    }
    hiv = pd.DataFrame({"year": [1990, 2000], "prevalence": [0, 0.2], "art": 0})
    plain, epidemic = table(run(given)), table(run(given | {"hiv": hiv}))
    aids, north = (
        table(run(given, settings=s)) for s in ({"standard": "aids"}, {"family": "north"})
    )
    for other in (epidemic, aids):
        assert other.mx[30] / other.mx[55] > 1.3 * plain.mx[30] / plain.mx[55]
    assert north.qx[0] < 0.93 * plain.qx[0]


@pytest.mark.parametrize("family", ["north", "south", "east"])
def test_a_familys_infants_differ_from_the_wests_as_in_its_model_tables(family):
    def model_infants(name):
        model, female = constants.family(name), np.array([1])
        return 1 - model.survivors(1, female, model.level_of_dying(0, 5, female, np.array([0.1])))

    given = pd.DataFrame({"sex": "female", "indicator": ["5q0", "45q15"], "value": [0.1, 0.27]})
    own, west = (run({"indices": given}, settings={"family": name}) for name in (family, "west"))
    expected = (model_infants(family) / model_infants("west")).item()
    # Neonatal mortality is modelled, and so follows the infants'.
    for name in ("1q0", "neonatal"):
        assert figure(own, name).value / figure(west, name).value == pytest.approx(expected, 0.02)


# It is checked


def test_ages_whose_deaths_have_collapsed_are_named_and_do_not_shape_the_table():
    given = counts(rates())
    given["deaths"].loc[given["deaths"].age.between(20, 25), "deaths"] = 1
    results = run(given, deaths_from="household")
    assert "ages 20-24, 25-29 are under a fifth" in said(results, "unlikely_rates")
    assert table(results).mx[20] > 0.5 * table(results).mx[15]


@pytest.mark.parametrize(
    ("ages", "factor", "words"),
    [
        ((65, 65), 0.5, "falls at age 65"),
        ((40, 95), 4, "at age 40. Real"),
        ((80, 95), 0.15, "who reach 80"),
    ],
)
def test_a_table_that_is_hard_to_believe_gets_a_warning(ages, factor, words):
    given = rates()
    given.loc[given.age.between(*ages), "rate"] *= factor
    assert words in said(run({"rates": given}), "unlikely_table")


def test_sound_data_get_no_warning(census):
    assert not said(census, "unlikely_table") + said(census, "unlikely_rates")


# What is read from it


@pytest.mark.parametrize("sex", ["male", "female", "both"])
def test_every_indicator_is_that_of_the_life_table_and_has_an_interval(census, sex):
    own = table(census, sex)
    for name in ("1q0", "4q1", "5q0", "10q5", "10q15", "35q15", "45q15", "20q60"):
        years, start = map(int, name.split("q"))
        assert figure(census, name, sex).value == pytest.approx(
            1 - own.lx[start + years] / own.lx[start]
        )
    for age in (0, 15, 60, 65):
        row = figure(census, f"e{age}", sex)
        assert [row.lower, row.value, row.upper] == pytest.approx(
            own.loc[age, ["ex_lower", "ex", "ex_upper"]].tolist()
        )
    rows = select(census.estimates, method="best_estimate", sex=sex).query(
        "indicator != 'reported_mx'"
    )
    assert ((rows.lower < rows.value) & (rows.value < rows.upper)).all()
    assert ((own.qx_lower < own.qx) & (own.qx < own.qx_upper))[:-1].all()
    assert "modelled" in figure(census, "neonatal", sex)["flags"]
    single = select(census.life_tables_single, variant="best", round="2010", sex=sex).iloc[0]
    assert [single.ex, single.ex_lower] == pytest.approx([own.ex[0], own.ex_lower[0]], abs=0.03)


def test_deaths_add_up_by_age_and_sex_and_give_the_crude_rate(census):
    deaths = select(census.estimates, method="best_estimate", indicator="deaths", round="2010")
    by_sex = deaths.dropna(subset="age").groupby("sex").value.sum()
    assert select(deaths, age=None).set_index("sex").value.to_dict() == pytest.approx(
        by_sex.to_dict()
    )
    assert by_sex["both"] == pytest.approx(by_sex["male"] + by_sex["female"])
    people, reported = (
        select(tables(TWO)[k], round="2010", sex="female")[k].sum()
        for k in ("population", "deaths")
    )
    assert figure(census, "crude_death_rate").value == pytest.approx(by_sex["female"] / people)
    assert figure(census, "share_reported").value == pytest.approx(reported / by_sex["female"])


def test_the_standardised_rate_weighs_the_rates_by_the_standard(census):
    own = table(census)
    under_five = own.dx[[0, 1]].sum() / own.Lx[[0, 1]].sum()
    weights = table_figures.WHO_STANDARD
    assert weights.sum() == pytest.approx(100.035)
    expected = np.average([under_five, *own.mx.loc[5:95], 1 / own.ex[100]], weights=weights)
    assert figure(census, "standardised_rate").value == pytest.approx(expected, rel=1e-3)


def test_arriagas_parts_in_a_worked_example():
    # Only the first group's survival differs, so it has the whole gap: 2 years there and 10 later.
    first, second = (
        LifeTable(np.array([0, 20]), np.array([1, alive]), np.array([10 + 10 * alive, 50 * alive]))
        for alive in (0.6, 0.8)
    )
    assert table_figures.arriaga(first, second).tolist() == pytest.approx([12, 0])


def test_the_parts_of_a_gap_add_up_and_shared_errors_cancel(census):
    for _, rows in select(census.comparisons, indicator="e0").groupby(
        ["round", "comparison", "sex"]
    ):
        whole = select(rows, age=None).iloc[0]
        assert rows.difference.sum() == pytest.approx(2 * whole.difference)
        assert whole.difference == pytest.approx(whole.second_value - whole.first_value)
    gap = select(census.comparisons, comparison="sexes", round="2010", indicator="5q0").iloc[0]
    boys = figure(census, "5q0", "male")
    assert gap.upper < 0 and gap.upper - gap.lower < 0.4 * (boys.upper - boys.lower)
    change = select(census.comparisons, comparison="rounds", sex="both", indicator="5q0").iloc[0]
    assert [change["first"], change.second] == ["2000", "2010"]
    assert change.yearly_decline == pytest.approx(
        np.log(change.first_value / change.second_value) / 10
    )


def test_intervals_of_gaps_and_of_rates_cover_the_truth_in_simulated_registers():
    scenario = Scenario(regions=60, people=150_000, noise=True)
    results = simulated(
        scenario,
        "population",
        "deaths",
        "rates",
        deaths_are_complete=True,
        exclude=[{"table": "rates"}],
    )
    true = select(results.life_tables, variant="rates")
    rows = (
        select(results.life_tables, variant="best")
        .merge(true, on=["region", "round", "sex", "age"], suffixes=("", "_true"))
        .query("age < 80")
    )
    for name in ("qx", "ex"):
        assert (
            0.88
            < rows[f"{name}_true"].between(rows[f"{name}_lower"], rows[f"{name}_upper"]).mean()
            < 0.999
        )
    known = truth(scenario, [2000, 2010]).set_index(["sex", "date", "region", "indicator"]).value
    gaps = select(results.comparisons, age=None, round="2010")
    for labels, gap in (
        ({"comparison": "sexes"}, known["female"][2010] - known["male"][2010]),
        ({"comparison": "rounds", "sex": "both"}, known["both"][2010] - known["both"][2000]),
    ):
        rows = select(gaps, **labels).join(gap, on=["region", "indicator"]).dropna(subset="value")
        assert len(rows) >= 180 and rows.value.between(rows.lower, rows.upper).mean() > 0.9


def test_the_study_has_one_completeness_and_the_maternal_ratio_uses_it(census):
    headlines = select(census.headlines, sex="female").set_index("measure")
    share = figure(census, "completeness").value
    assert headlines.value["completeness"] == share and headlines.method["mmr"] == "best_estimate"
    adjusted = select(
        census.estimates, method="household_maternal", variant="adjusted", round="2010", age=None
    )
    adjusted = adjusted.set_index("indicator").value
    assert headlines.value["mmr"] * share == pytest.approx(
        adjusted["prmr"] * adjusted["completeness"]
    )
    assert "as GGB finds" in said(census, "assumed_value")


def test_a_projection_has_its_variants_and_ratios_that_give_back_the_table(census):
    rows = select(census.projections, sex="female")
    assert set(rows.date) == set(range(2011, 2023))
    assert set(select(rows, indicator="survival_ratio").date) == {2015, 2020, 2022}
    last = select(rows, date=2022)
    for name in ("5q0", "45q15", "e0"):
        variants = select(last, indicator=name).set_index("variant").value
        row = figure(census, name, round="2022")
        order = ["high", "medium", "low"] if name == "e0" else ["low", "medium", "high"]
        assert variants[order].tolist() == pytest.approx(
            [row.lower, row.value, row.upper], rel=1e-3
        )
    medium = select(last, variant="medium")
    ratios, births = (
        select(medium, indicator=n).value.to_numpy() for n in ("survival_ratio", "birth_survival")
    )
    assert 5 * births * (1 + np.cumprod(ratios).sum()) == pytest.approx(
        figure(census, "e0", round="2022").value, abs=0.001
    )
    assert set(census.comparisons["round"]) == {"2000", "2010"}


@needs_public
def test_projections_from_real_countries_rates_cover_those_of_15_years_later():
    known = pd.read_csv(PUBLIC / "registered_worlds/true_rates.csv.gz")
    known = known.rename(columns={"country": "region", "mx": "rate"}).assign(round=known.date)
    later = run({"rates": select(known, date=2018)}, {}).estimates
    projected = run({"rates": select(known, date=2003)}, {}, project_to=2018).estimates
    rows = select(projected, method="best_estimate", round="2018").merge(
        select(later, method="best_estimate", age=None), on=["region", "sex", "indicator"]
    )
    covered = rows.value_y.between(rows.lower_x, rows.upper_x).groupby(rows.indicator).mean()
    assert covered[["1q0", "5q0", "45q15", "e0"]].min() >= 0.88

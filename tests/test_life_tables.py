import numpy as np
import pandas as pd
import pytest
from helpers import PUBLIC, assert_sound, mokola, needs_public, results_of, select
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from mortflow.demography import constants
from mortflow.methods import life_table, log_quad, model_tables, standard
from mortflow.methods.arrays import unlogit
from mortflow.simulate import Scenario, tables, truth

AGES = np.array([0, 1, *range(5, 90, 5)])
FEMALE = np.array(1)


@needs_public
@pytest.mark.parametrize("name", constants.FAMILIES)
def test_model_tables_match_the_united_nations_extended_tables(name):
    printed = pd.read_csv(PUBLIC / "model_life_tables/un_extended.csv.gz")
    family = constants.family(name)
    groups = printed[(printed.family == name) & printed.e0.between(35, 70)].groupby(["sex", "e0"])
    assert len(groups) > 20
    for (sex, e0), rows in groups:
        lx, code = rows.set_index("age").lx / 100_000, np.array(int(sex == "female"))
        table = family.table(code, family.level_of_dying(0, 5, code, np.array(1 - lx[5])))
        assert table.lx[:17] == pytest.approx(lx[model_tables.AGES[:17]].to_numpy(), abs=0.0025)
        assert table.expectancy(0) == pytest.approx(e0, abs=0.2)


@needs_public
def test_model_childhoods_match_coale_and_demenys_but_for_misprints():
    printed = pd.read_csv(PUBLIC / "model_life_tables/coale_demeny_childhood.csv")
    errors = [
        1
        - constants.family(row.family).child_lx[
            ("male", "female", "both").index(row.sex), row.level - 1
        ]
        - row[4:]
        for row in printed.itertuples()
    ]
    assert (np.abs(errors) > 0.0016).mean() < 0.01


@pytest.mark.parametrize("name", constants.FAMILIES)
def test_a_levels_female_life_expectancy_defines_it(name):
    e0 = constants.family(name).table(FEMALE, np.arange(1.0, 26)).expectancy(0)
    assert e0 == pytest.approx(17.5 + 2.5 * np.arange(1, 26), abs=0.15)


@given(st.sampled_from(constants.FAMILIES), st.integers(0, 2), st.floats(1.001, 24.999))
def test_every_index_leads_back_to_its_level(name, sex, level):
    family, sex, level = constants.family(name), np.array(sex), np.array(level)
    table = family.table(sex, level)
    assert family.level_of_e0(sex, table.expectancy(0)) == pytest.approx(level)
    assert family.level_of_dying(15, 60, sex, table.dying(15, 60)) == pytest.approx(level)
    assert family.level_of_child_dying(sex, 1 - family.childhood(sex, level)) == pytest.approx(
        float(level)
    )


def test_there_is_no_level_beyond_the_tables():
    levels = constants.family("west").level_of_dying(
        0, 5, FEMALE, np.array([0.001, 0.1, 0.8, np.nan])
    )
    assert np.isnan(levels).tolist() == [True, False, True, True]


@given(st.lists(st.floats(1e-6, 1.9), min_size=len(AGES), max_size=len(AGES)))
def test_a_table_from_any_rates_is_proper_and_gives_them_back(rates):
    columns = life_table.from_rates(AGES, np.array(rates), constants.early_ages(FEMALE)).columns()
    assert ((columns["qx"] >= 0) & (columns["qx"] <= 1)).all()
    assert columns["dx"].sum() == pytest.approx(100_000)
    assert columns["mx"] == pytest.approx(rates, rel=1e-4)


@given(st.floats(0.01, 1), st.floats(0.01, 0.2))
def test_the_gompertz_closure_is_the_integral_of_survival(hazard, slope):
    exact = integrate.quad(
        lambda x: np.exp(-hazard / slope * np.expm1(slope * x)), 0, 600, limit=200
    )[0]
    assert life_table.gompertz_expectancy(np.array(hazard), np.array(slope)) == pytest.approx(
        exact, rel=1e-4
    )


@given(st.floats(-1, 0.3), st.floats(0.7, 1.3))
def test_linking_recovers_the_line_that_made_the_data(alpha, beta):
    logits = standard.Standard.from_family(constants.family("west"))
    child, base, far = (logits.at(FEMALE, np.array(a)) for a in ([2, 3, 5], [25], [45, 55, 65]))
    lx = [unlogit(alpha + beta * values) for values in (child, base, far)]
    found = standard.link(standard.child_point(lx[0], child), lx[2] / lx[1], base[0], far)
    assert np.ravel(found) == pytest.approx([alpha, beta], abs=1e-4)


@given(st.floats(0.01, 0.25), st.floats(-3, 3))
def test_the_log_quadratic_table_has_the_indices_it_was_fitted_to(q5, k):
    table, q5 = constants.table("log_quad", sex="female"), np.array([q5])
    made = log_quad.life_table_for(q5, np.array([k]), table, constants.early_ages(FEMALE))
    assert made.dying(0, 5) == pytest.approx(q5)
    assert log_quad.solve_k(q5, made.dying(15, 60), table) == pytest.approx(k, abs=1e-4)


@pytest.mark.parametrize(
    ("indicator", "value"), [("5q0", 0.1), ("1q0", 0.06), ("e0", 58), ("45q15", 0.3)]
)
def test_a_matched_table_has_its_index(tmp_path, indicator, value):
    results = results_of(
        tmp_path,
        {"family": "south_asian"},
        indices=f"sex,indicator,value\nmale,{indicator},{value}",
    )
    assert results.value(variant="matched", indicator=indicator) == pytest.approx(value)


def test_an_index_beyond_the_models_gives_a_finding_and_no_matched_table(tmp_path):
    results = results_of(tmp_path, indices="sex,indicator,value\nfemale,e0,88")
    assert "88" in results.said("outside_model_range")
    assert set(results.life_tables.variant) == {"best"}


def test_true_rates_give_the_true_life_expectancy(tmp_path):
    scenario = Scenario(rounds=(2007.0,))
    results = results_of(tmp_path, rates=tables(scenario)["rates"].drop(columns="round"))
    known = select(truth(scenario, [2007]), sex="female", indicator="e0").value.item()
    assert results.value(variant="rates", sex="female", indicator="e0") == pytest.approx(
        known, abs=0.2
    )


@pytest.mark.parametrize("start", [15, 20])
def test_a_table_starts_where_its_rates_do(tmp_path, start):
    rates = "age,rate\n" + "".join(
        f"{age},{0.002 * 1.05 ** (age - 15)}\n" for age in range(start, 85, 5)
    )
    results = results_of(tmp_path, rates=rates)
    assert results.life_tables.iloc[0][["age", "lx"]].tolist() == [start, 100_000]
    assert ("45q15" in set(results.estimates.indicator)) == (start == 15)
    assert_sound(results)


def test_each_sex_with_parents_and_children_gets_a_logit_table(tmp_path):
    parents = pd.concat([mokola("parents"), mokola("parents").assign(parent="father")])
    results = results_of(tmp_path, children=mokola("children"), parents=parents)
    assert set(select(results.life_tables, variant="logit").sex) == {"male", "female"}
    assert "34" in results.said("assumed_value", method="orphanhood", sex="male")


def test_siblings_can_stand_in_for_parents_in_the_logit_table(tmp_path):
    made = {
        kind: table.drop(columns="round")
        for kind, table in tables(Scenario(rounds=(2007.0,))).items()
    }
    given = {kind: made[kind] for kind in ("children", "siblings")}
    asked = results_of(
        tmp_path / "a", {"life_table": {"adult_from": "siblings"}}, parents=made["parents"], **given
    )
    alone = results_of(tmp_path / "b", **given)
    key = {"variant": "logit", "sex": "male", "indicator": "45q15"}
    assert asked.value(**key) == alone.value(**key)
    assert asked.value(**key) == pytest.approx(
        asked.value(method="siblings", sex="male", indicator="mean_45q15"), rel=0.1
    )
    assert "siblings" in alone.said("assumed_value", method="life_table")

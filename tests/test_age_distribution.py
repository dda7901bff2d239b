import numpy as np
import pandas as pd
import pytest
from helpers import assert_sound, mokola, results_of
from hypothesis import given
from hypothesis import strategies as st

from mortflow.demography import constants
from mortflow.methods import age_adjustment, age_quality
from mortflow.simulate import Scenario, tables

COUNTS = st.lists(st.floats(0, 1e6), min_size=9, max_size=21).map(np.array)
STABLE = {"age_adjustment": {"level": 15, "growth_rate": 0.025}}


def stable_groups():
    table = constants.family("west").table(np.array(1), np.array(15.0))
    groups = age_adjustment.stable_population(table, np.array(0.025))
    return 1e6 * np.append(groups[:16], groups[16:].sum()) / groups.sum()


def test_the_y_transformation_recovers_a_stable_population_after_heaping(tmp_path):
    true = stable_groups()
    heaped = true.copy()
    # A fifth of those aged 25-29, 35-39 and so on round up to the next decade.
    moved = 0.2 * true[5:15:2]
    heaped[5:15:2] -= moved
    heaped[6:16:2] += moved
    census = pd.DataFrame({"sex": "female", "age": range(0, 85, 5), "population": heaped})
    adjusted = (
        results_of(tmp_path, STABLE, population=census)
        .rows(variant="y_transformation", indicator="population")
        .value
    )
    assert np.abs(heaped / true - 1).max() > 0.19
    assert adjusted.to_numpy()[:14] == pytest.approx(true[:14], rel=0.04)
    assert adjusted.sum() == pytest.approx(1e6)


@pytest.mark.parametrize("name", sorted(age_adjustment.SMOOTHERS.keys() - {"united_nations"}))
@given(groups=COUNTS.map(lambda groups: groups + 1))
def test_smoothing_keeps_the_total_and_the_open_group(name, groups):
    smoothed = age_adjustment.SMOOTHERS[name](groups)
    assert smoothed.sum() == pytest.approx(groups.sum())
    assert smoothed[-1] == groups[-1]


@pytest.mark.parametrize("name", ["karup_king_newton", "arriaga", "united_nations", "strong"])
def test_smoothing_leaves_a_straight_line_alone(name):
    line = np.arange(1700.0, 0, -100)
    assert age_adjustment.SMOOTHERS[name](line) == pytest.approx(line)


def test_the_indices_reach_their_ends():
    even, heaped = np.ones(100), (np.arange(100) % 10 == 0) * 1.0
    assert [age_quality.whipple(even), age_quality.whipple(heaped)] == [100, 500]
    assert [age_quality.myers(even), age_quality.myers(heaped)] == pytest.approx([0, 90])
    assert age_quality.joint_score(even[:15], even[:15]) == 0


def test_heaped_single_years_get_their_verdict_in_words(tmp_path):
    census = tables(Scenario(rounds=(2006.0,), heaping=0.3))["population"]
    results = results_of(tmp_path, population=census)
    assert results.value(sex="male", indicator="whipple") == pytest.approx(100 + 400 * 0.3, abs=2)
    assert "very rough" in results.said("poor_age_reporting", sex="male")
    assert "accurate" in results.said("age_reporting", sex="both")


def test_a_negative_count_and_a_changed_total_each_have_a_finding(example):
    results = example("mokola")
    negative = results.rows(method="age_adjustment", indicator="population").query("value < 0")
    assert len(negative) and negative["flags"].str.contains("negative_count").all()
    assert "United Nations" in results.said("total_changed")


def test_a_census_with_a_gap_says_what_to_supply_and_the_rest_runs(tmp_path):
    census = mokola("population").query("not (sex == 'male' and age == '30-34')")
    results = results_of(tmp_path, STABLE, population=census, children=mokola("children"))
    assert "gap at age 30" in results.said("missing_input", method="age_adjustment", sex="male")
    assert set(results.rows(method="age_adjustment").sex) == {"female"}
    assert len(results.rows(method="child_mortality"))
    assert_sound(results)


def test_the_y_transformation_says_which_settings_it_lacks(tmp_path):
    results = results_of(tmp_path, population=mokola("population"))
    assert "age_adjustment.level" in results.said("missing_input")
    assert "age_adjustment.growth_rate" in results.said("missing_input")
    assert set(results.rows(method="age_adjustment").variant) == set(age_adjustment.SMOOTHERS)


@pytest.mark.parametrize("open_age", [50, 65, 70, 85])
def test_any_open_age_keeps_the_total(tmp_path, open_age):
    settings = {"age_adjustment": STABLE["age_adjustment"] | {"open_age": open_age}}
    rows = results_of(tmp_path, settings, population=mokola("population")).rows(
        method="age_adjustment", sex="male", indicator="population"
    )
    totals = rows.groupby("variant").value.sum().drop("united_nations")
    assert totals.tolist() == pytest.approx(
        [mokola("population").query("sex == 'male'").population.sum()] * 5
    )
    assert rows.age.max() == open_age

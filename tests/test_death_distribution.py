import numpy as np
import pandas as pd
import pytest
from helpers import assert_same, assert_sound, compute, results_of, select

from mortflow.simulate import Scenario, tables, truth, write_study

KINDS = ("population", "deaths", "migration")
ROUNDS = {"rounds": {"2000": 2000.0, "2010": 2010.0}}


def simulated(folder, settings=None, kinds=KINDS, **scenario):
    settings = {"uncertainty": {"replicates": 0}} | (settings or {})
    return compute(write_study(Scenario(**scenario), folder, kinds=kinds, settings=settings))


def completeness(results, variant):
    values = results.rows(variant=variant, indicator="completeness").value.to_numpy()
    assert len(values)
    return values


def censuses(**scenario):
    made = tables(Scenario(**scenario))
    return {kind: made[kind] for kind in ("population", "deaths")}


@pytest.mark.parametrize("reported", [0.5, 0.75, 1])
@pytest.mark.parametrize("coverage", [(1, 1), (0.95, 1), (1, 0.95)])
def test_completeness_is_recovered_in_growing_populations_that_are_not_stable(
    tmp_path, reported, coverage
):
    results = simulated(
        tmp_path,
        regions=4,
        completeness=reported,
        coverage=coverage,
        deaths_are="intercensal_total",
    )
    # Deaths can only be judged against the people counted: for GGB the two censuses' geometric
    # mean, and for GGB-SEG the second census, to which it corrects the first.
    assert completeness(results, "ggb") * np.sqrt(np.prod(coverage)) == pytest.approx(
        reported, abs=0.02
    )
    assert completeness(results, "ggb_seg") * coverage[1] == pytest.approx(reported, abs=0.02)
    k1_k2 = results.rows(variant="ggb", indicator="k1_k2").value.to_numpy()
    assert k1_k2 == pytest.approx(coverage[0] / coverage[1], abs=0.005)


@pytest.mark.parametrize("coverage", [(1, 1), (0.95, 1), (1, 0.95)])
def test_household_deaths_give_the_true_adult_mortality(tmp_path, coverage):
    results = simulated(tmp_path, completeness=0.7, coverage=coverage)
    known = select(truth(Scenario(), [2005]), sex="male", indicator="45q15").value.item()
    assert completeness(results, "ggb") == pytest.approx(0.7, abs=0.02)
    for variant in ("ggb", "ggb_seg"):
        row = results.one(method="life_table", variant=variant, sex="male", indicator="45q15")
        assert (row.value, row.date) == (pytest.approx(known, rel=0.02), 2005)


def test_seg_alone_is_misled_by_a_change_in_coverage(tmp_path):
    assert (
        completeness(simulated(tmp_path, completeness=0.7, coverage=(0.95, 1)), "seg") > 0.78
    ).all()


@pytest.mark.parametrize("deaths_are", ["intercensal_total", "intercensal_annual"])
def test_migration_misleads_unless_it_is_supplied(tmp_path, deaths_are):
    scenario = {"completeness": 0.8, "migration": -0.01, "deaths_are": deaths_are}
    assert completeness(simulated(tmp_path / "a", **scenario), "seg") == pytest.approx(
        0.8, abs=0.02
    )
    assert (
        completeness(simulated(tmp_path / "b", kinds=KINDS[:2], **scenario), "seg") < 0.78
    ).all()


def test_the_rates_may_come_from_either_census_or_both(tmp_path):
    first, average, second = (
        completeness(
            simulated(tmp_path / source, {"death_distribution": {"rates_from": source}}), "ggb"
        )
        for source in ("first", "average", "second")
    )
    # Mortality is falling, so the earlier rates look more complete.
    assert (first > average + 0.01).all() and (average > second + 0.01).all()


def test_an_automatic_range_avoids_the_distorted_ages(tmp_path):
    given = censuses(completeness=0.8)
    people = given["population"]
    people.loc[(people["round"] == "2010") & (people.age == "15-19"), "population"] *= 0.8
    results = results_of(tmp_path, {"death_distribution": {"ages": "auto"}}, study=ROUNDS, **given)
    assert (results.rows(indicator="first_age", round="2010").value >= 20).all()
    assert completeness(results, "ggb") == pytest.approx(0.8, abs=0.03)


def test_each_pair_of_three_censuses_is_reported_under_its_later_round(tmp_path):
    rows = simulated(tmp_path, rounds=(1990.0, 2000.0, 2012.0)).rows(
        variant="ggb", sex="male", indicator="completeness"
    )
    assert list(zip(rows["round"], rows.date, strict=True)) == [("2000", 1995), ("2012", 2006)]


def merge(table, where, ages, label):
    chosen = where & table.age.isin(ages)
    merged = (
        table[chosen].groupby(["region", "round", "sex"], as_index=False).sum(numeric_only=True)
    )
    return pd.concat([table[~chosen], merged.assign(age=label)])


def test_different_open_ages_and_splits_are_brought_to_the_same_groups(tmp_path):
    given, old = censuses(), ["70-74", "75-79", "80+"]
    uneven = given | {
        "population": merge(given["population"], given["population"]["round"] == "2000", old, "70+")
    }
    uneven["deaths"] = merge(given["deaths"], True, ["0", "1-4"], "0-4")
    even = {kind: merge(table, True, old, "70+") for kind, table in given.items()}
    first, second = (
        results_of(tmp_path / n, study=ROUNDS, **t) for n, t in (("a", uneven), ("b", even))
    )
    labels = {"method": "death_distribution", "indicator": "completeness"}
    assert_same(first.rows(**labels), second.rows(**labels), ["variant", "value"])
    assert "70 and over" in first.said("ages_regrouped")
    assert select(first.life_tables, variant="observed").age.min() == 5
    assert select(second.life_tables, variant="observed").age.min() == 0


def test_an_open_group_without_deaths_is_closed_from_the_model(tmp_path):
    given = censuses()
    given["deaths"].loc[given["deaths"].age == "80+", "deaths"] = 0
    results = results_of(tmp_path, study=ROUNDS, replicates=50, **given)
    assert "no deaths at 80 and over" in results.said("assumed_value", method="life_table")
    assert select(results.life_tables, age=80).ex.between(3, 9).all()
    assert_sound(results)


@pytest.mark.parametrize(("people", "women"), [(60, 15), (600, 100), (6000, 1000)])
@pytest.mark.parametrize("ages", ["auto", [15, 55]])
def test_villages_give_sound_results_or_findings(tmp_path, people, women, ages):
    settings = {
        "uncertainty": {"replicates": 40},
        "death_distribution": {"ages": ages},
        "child_mortality": {"compare_families": ["general"]},
    }
    results = simulated(
        tmp_path,
        settings,
        None,
        regions=25,
        people=people,
        women=women,
        noise=True,
        completeness=0.7,
    )
    assert_sound(results)
    estimated = set(
        results.rows(variant="ggb", indicator="completeness").dropna(subset="value").region
    )
    assert estimated | set(select(results.findings, method="death_distribution").region) == set(
        results.estimates.region
    )


def test_one_census_gives_an_observed_table_over_the_chosen_denominator(tmp_path):
    given = censuses(rounds=(2006.0,), heaping=0.4)
    reported = results_of(tmp_path / "a", **given)
    smoothed = results_of(tmp_path / "b", {"life_table": {"denominator": "strong"}}, **given)
    assert "two censuses" in reported.said("missing_input", method="death_distribution")
    deaths = select(given["deaths"], sex="male", age="10-14").deaths.item()
    for results, source in (
        (reported, {"method": "age_quality"}),
        (smoothed, {"variant": "strong"}),
    ):
        people = results.value(sex="male", age=10, indicator="population", **source)
        assert select(
            results.life_tables, variant="observed", sex="male", age=10
        ).mx.item() == pytest.approx(deaths / people)


def test_low_completeness_is_flagged(tmp_path):
    assert "0.4" in simulated(tmp_path, completeness=0.45).said("completeness_out_of_range")

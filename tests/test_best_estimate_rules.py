"""What must hold of the best estimate whatever the data, tried on seeded, simulated inputs."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, assert_same, compute, make_study, problems_of, select

import mortflow
from mortflow.inputs.inquiry_kinds import of_label
from mortflow.methods import mixtures
from mortflow.simulate import Scenario, tables, truth

ONE, TWO = Scenario(rounds=(2010.0,), women=20_000), Scenario(rounds=(2000.0, 2010.0))
AGES = np.array([0, 1, *range(5, 90, 5)])
YEARS = range(2010, 2020)


def run(given, rounds=None, inquiries=None, **settings):
    study = {"tables": given, "rounds": rounds or {}, "inquiries": inquiries or {}}
    settings = {"uncertainty": {"replicates": 0}, "best_estimate": settings}
    return mortflow.estimate(study | {"settings": settings})


def simulated(scenario, *kinds, changed=None, **settings):
    made = tables(scenario)
    return run({kind: made[kind] for kind in kinds} | (changed or {}), scenario.dates, **settings)


def best(results, indicator, **labels):
    return select(results.estimates, method="best_estimate", indicator=indicator, **labels)


def latest(results, indicator, sex="female"):
    return best(results, indicator, sex=sex).sort_values("date").iloc[-1]


def said(results, code):
    return " ".join(select(results.findings, method="best_estimate", code=code).message)


def register(people, bad_year=1.0):
    """Ten years of a stationary population. Adults' rates are times `bad_year` in 2016."""
    rows = pd.MultiIndex.from_product(
        [YEARS, ["male", "female"], AGES], names=["round", "sex", "age"]
    )
    rows = rows.to_frame(index=False)
    rate = 0.005 * np.exp(-2.5 * rows.age) + 0.0002 + 0.06 * np.exp(0.1 * (rows.age - 80))
    rate *= np.where(rows.sex == "male", 1.7, 1)
    years = rows.age.map({0: 1, 1: 4}).fillna(5)
    hazard = (rate * years).groupby([rows["round"], rows.sex]).cumsum() - rate * years / 2
    population = people / 160 * np.where(rows.age == AGES[-1], 1 / rate, years) * np.exp(-hazard)
    rate *= np.where((rows["round"] == 2016) & (rows.age >= 15), bad_year, 1)
    rows["date"] = rows["round"] + 0.5
    return {
        "population": rows.assign(population=population),
        "deaths": rows.assign(deaths=rate * population),
    }


def reported(results, year):
    points = select(results.evidence, variant="observed", indicator="45q15", sex="male")
    return select(points, round=str(year)).value.item()


# Good data win


def test_given_figures_come_back_however_unusual_they_are():
    random, count = np.random.default_rng(1), 150
    girls = np.exp(random.uniform(np.log(0.002), np.log(0.3), count))
    women = np.clip(0.65 * girls**0.43 * np.exp(random.normal(0, 0.55, count)), 0.02, 0.72)
    figures = {
        ("female", "5q0"): girls,
        ("male", "5q0"): girls * random.uniform(0.7, 1.4, count),
        ("female", "45q15"): women,
        ("male", "45q15"): 1 - (1 - women) ** random.uniform(0.8, 3, count),
    }
    given = pd.concat(
        pd.DataFrame(
            {"region": map(str, range(count)), "sex": sex, "indicator": name, "value": values}
        )
        for (sex, name), values in figures.items()
    )
    results = run({"indices": given}, {"2015": 2015.5})
    rows = given.merge(
        select(results.estimates, method="best_estimate"), on=["region", "sex", "indicator"]
    )
    assert len(rows) == 4 * count and not said(results, "conflicting_evidence")
    assert rows.value_y.tolist() == pytest.approx(rows.value_x.tolist(), rel=0.015)


@pytest.mark.parametrize("e0", [32, 45, 60, 75, 86])
@pytest.mark.parametrize("sex", ["male", "both"])
def test_a_given_life_expectancy_comes_back(e0, sex):
    results = run(
        {"indices": pd.DataFrame({"sex": [sex], "indicator": "e0", "value": e0})}, {"2015": 2015}
    )
    assert latest(results, "e0", sex).value == pytest.approx(e0, abs=0.05)
    assert not latest(results, "e0", sex)["flags"]


def test_given_limits_set_the_interval_and_the_weight():
    given = pd.DataFrame(
        {"region": ["Region 1"], "indicator": "5q0", "value": 0.3, "lower": 0.15, "upper": 0.5}
    )
    alone = latest(run({"indices": given}, ONE.dates), "5q0", "both")
    assert [alone.lower, alone.value, alone.upper] == pytest.approx([0.15, 0.3, 0.5], rel=0.1)
    vague, exact = (
        latest(simulated(ONE, "children", changed={"indices": table}), "5q0", "both").value
        for table in (given, given.drop(columns=["lower", "upper"]))
    )
    assert vague < 0.2 and exact == pytest.approx(0.3, rel=0.03)


def test_limits_that_do_not_hold_the_value_are_refused(tmp_path):
    given = pd.DataFrame({"indicator": ["5q0"], "value": 0.06, "lower": 35, "upper": 115})
    study = make_study(tmp_path, study={"rounds": ONE.dates}, indices=given)
    assert "0.06 does not go with its limits" in problems_of(study)


def test_35q15_and_neonatal_mortality_stand_in_for_45q15_and_5q0():
    given = pd.DataFrame({"indicator": ["35q15", "neonatal"], "value": [0.15, 0.015]})
    results = run({"indices": given}, ONE.dates)
    assert 0.22 < latest(results, "45q15", "both").value < 0.3
    assert latest(results, "5q0", "both").value == pytest.approx(0.015 / 0.54, rel=0.03)


def test_more_girls_than_boys_may_die():
    children = tables(ONE)["children"]
    children = children.assign(dead=children.dead * np.where(children.sex == "female", 1.4, 1))
    results = simulated(ONE, changed={"children": children})
    assert latest(results, "5q0", "female").value > 1.1 * latest(results, "5q0", "male").value
    assert not said(results, "conflicting_evidence")


def test_children_and_adults_are_never_in_conflict_with_each_other():
    children = tables(ONE)["children"].eval("dead = dead / 15")
    results = simulated(ONE, "parents", "siblings", changed={"children": children})
    assert not said(results, "conflicting_evidence")
    assert "Few places" in said(results, "unusual_level")


# Errors go by the kind of inquiry


def test_a_dhs_is_trusted_more_than_a_census_which_fails_downwards():
    children = tables(ONE)["children"].eval("dead = dead / 3")
    dhs, census = (
        latest(run({"children": children}, ONE.dates, {"2010": kind}), "5q0")
        for kind in ("dhs", "census")
    )
    assert dhs.upper / dhs.lower < 0.8 * census.upper / census.lower
    assert census.upper / census.value > 1.1 * census.value / census.lower


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        *[("DHS2015", "dhs"), ("MDHS 2010", "dhs"), ("EDS-2018", "dhs"), ("MICS6", "mics")],
        *[("Recensement 2009", "census"), ("RGPH4", "census"), ("Censo 2010", "census")],
        *[("post-census survey", "survey"), ("Inquérito 2011", "survey")],
        *[("État civil 2019", "register"), ("2008", ""), ("Economics 2008", "")],
    ],
)
def test_a_label_says_the_kind(label, kind):
    assert of_label(label).kind == kind


def test_a_kind_that_nothing_states_is_judged_and_reported():
    results = simulated(ONE, "children", "population")
    assert set(results.evidence.inquiry + " from " + results.evidence.inquiry_from) == {
        "census from counts"
    }
    assert "errors of a census" in said(results, "assumed_value")
    assert not said(simulated(ONE, "children", inquiries={2010: "mics"}), "assumed_value")


@pytest.mark.parametrize(
    ("study", "settings", "words"),
    [
        ({"inquiries": {"2001": "dhs"}}, {}, 'no table has the round "2001"'),
        ({"inquiries": {"2010": "poll"}}, {}, "census"),
        ({}, {"crises": [[2005, 2001]]}, "runs from 2005 to 2001"),
        ({}, {"exclude": [{"region": "Nowhere"}]}, 'no table has the region "Nowhere"'),
    ],
)
def test_a_slip_in_the_study_is_named(tmp_path, study, settings, words):
    study = make_study(
        tmp_path,
        {"best_estimate": settings},
        study={"rounds": ONE.dates} | study,
        children=tables(ONE)["children"],
    )
    assert words in problems_of(study)


def test_a_copy_of_the_table_of_errors_of_release_1_1_still_works(tmp_path):
    settings = {
        "errors": str(ROOT / "tests/stored/errors_of_release_1_1.csv"),
        "deaths_from": "register",
    }
    made = {kind: tables(ONE)[kind] for kind in ("children", "population", "deaths")}
    study = make_study(tmp_path, {"best_estimate": settings}, study={"rounds": ONE.dates}, **made)
    points = select(compute(study).evidence, left_out="", sex="female")
    assert select(points, method="child_mortality", age=20).correction.item() == pytest.approx(
        -0.22, abs=0.01
    )
    assert set(select(points, variant="observed", indicator="45q15").basis.str[:8]) == {"measured"}


# Completeness is an unknown


@pytest.mark.parametrize("origin", ["register", "household", None])
def test_the_estimate_moves_smoothly_as_deaths_go_missing(origin):
    made, shares = tables(TWO), np.linspace(1, 0.4, 61)
    given = {
        kind: pd.concat(made[kind].assign(region=f"{n:02}") for n in range(len(shares)))
        for kind in ("children", "population", "deaths")
    }
    given["deaths"]["deaths"] *= shares[given["deaths"].region.astype(int)]
    results = run(given, TWO.dates, deaths_from=origin)
    rows = best(results, "45q15", sex="female", round="2010").sort_values("region")
    assert np.log(rows[["value", "lower", "upper"]]).diff().abs().max(axis=None) < 0.04
    known = select(truth(TWO, [2010]), sex="female", indicator="45q15").value.item()
    assert ((rows.lower < known) & (known < rows.upper)).all()


def test_a_register_is_taken_as_more_complete_than_household_deaths_and_the_result_says_so():
    shares = {}
    for origin in ("register", "household"):
        adults = {"deaths": tables(ONE)["deaths"].query("age not in ['0', '1-4', '0-4']")}
        unchecked = [{"method": ["brass_gb", "preston_coale"]}]
        results = simulated(
            ONE, "population", changed=adults, deaths_from=origin, exclude=unchecked
        )
        point = select(results.evidence, variant="observed", indicator="45q15", sex="female").iloc[
            0
        ]
        assert f"{100 * point.completeness:.0f}% complete" in said(
            results, "completeness_estimated"
        )
        shares[origin] = point.completeness
    assert shares["household"] + 0.03 < shares["register"] < 1.05


def test_deaths_said_to_be_complete_are_never_scaled_up():
    results = simulated(
        ONE, "population", "deaths", "parents", "children", deaths_are_complete=True
    )
    plain = select(results.estimates, variant="observed", sex="female", indicator="e0").value.item()
    assert latest(results, "e0").value == pytest.approx(plain, abs=0.3)
    assert not said(results, "completeness_estimated")


def test_immigration_does_not_make_a_sound_register_incomplete():
    given = register(5e6)
    given = {kind: rows[rows["round"].isin([2010, 2019])].copy() for kind, rows in given.items()}
    arrived = (given["deaths"]["round"] == 2019) & given["deaths"].age.between(20, 45)
    for kind, rows in given.items():
        rows.loc[arrived, kind] *= 1.5
    results = run(given, deaths_from="register")
    assert select(results.estimates, variant="ggb", indicator="completeness").value.max() < 0.9
    assert latest(results, "45q15", "male").value == pytest.approx(
        reported(results, 2019), rel=0.04
    )


@pytest.mark.parametrize("added", ["children", "siblings"])
def test_a_table_that_agrees_with_the_rest_does_no_harm(added):
    alone, together = (
        latest(simulated(TWO, "population", "deaths", *more, deaths_from="register"), "45q15")
        for more in ([], [added])
    )
    known = select(truth(TWO, [2010]), sex="female", indicator="45q15").value.item()
    assert together.lower < known < together.upper
    assert together.value == pytest.approx(alone.value, rel=0.06)
    assert together.upper / together.lower < 1.03 * alone.upper / alone.lower


def test_a_small_change_in_any_count_makes_a_small_change_in_the_result():
    scenario = Scenario(regions=40, women=800, people=20_000, completeness=0.7, noise=True)
    made, random = tables(scenario), np.random.default_rng(2)
    counts = {"children": "dead", "parents": "dead", "deaths": "deaths", "population": "population"}
    nudged = {
        kind: made[kind].assign(
            **{name: made[kind][name] * random.uniform(0.997, 1, len(made[kind]))}
        )
        for kind, name in counts.items()
    }
    before, after = simulated(scenario, *counts), simulated(scenario, changed=nudged)
    assert np.log(after.trends.value / before.trends.value).abs().max() < 0.02


# Deaths bear on their own dates, and mortality can jump


@pytest.mark.parametrize(
    "settings", [{"deaths_are_complete": True}, {"deaths_from": "register"}, {}]
)
def test_a_bad_year_in_a_register_shows_as_it_was_and_is_not_carried_on(settings):
    results = run(register(2e7, bad_year=1.3), **settings)
    estimates = best(results, "45q15", sex="male").sort_values("date").value
    ratios = estimates / [reported(results, year) for year in YEARS]
    assert ratios.between(0.99, 1.06).all() and ratios.max() < 1.035 * ratios.min()
    curve = select(results.trends, sex="male", indicator="45q15").set_index("date").value
    assert curve[2016] > 1.2 * max(curve[2015], curve[2017])


def test_a_declared_crisis_is_kept_where_chance_would_have_hidden_it():
    given = {kind: rows[rows["round"] <= 2016] for kind, rows in register(6e4, 1.5).items()}
    plain, declared = (
        run(given, deaths_are_complete=True, project_to=2018, crises=crises)
        for crises in ([], [2016])
    )
    in_2016, in_2018 = (
        [best(r, "45q15", sex="male", round=year).value.item() for r in (plain, declared)]
        for year in ("2016", "2018")
    )
    assert in_2016[0] < in_2016[1] == pytest.approx(reported(plain, 2016), rel=0.1)
    assert in_2018[1] < min(in_2018[0], 1.03 * reported(plain, 2015))
    assert set(
        declared.evidence.dropna(subset="crisis").query("variant == 'observed'")["round"]
    ) == {"2016"}


def test_a_declared_crisis_is_taken_out_of_reports_that_span_it():
    plain, declared = (
        simulated(ONE, "children", "siblings", crises=c) for c in ([], [[2003, 2004]])
    )
    assert latest(declared, "45q15").value < latest(plain, "45q15").value
    curve = select(declared.trends, sex="male", indicator="45q15").set_index("date").value
    assert curve[2004] > 1.1 * curve[2005]


# HIV


def test_hiv_raises_adult_mortality_as_it_spreads_and_drops_no_evidence():
    hiv = pd.DataFrame({"year": [1990, 2000, 2010], "prevalence": [0, 0.1, 0.25], "art": 0})
    plain, given = (simulated(TWO, "children", "parents", changed=c) for c in ({}, {"hiv": hiv}))
    labels = ["round", "method", "variant", "sex", "age"]
    assert_same(
        *(select(r.evidence, left_out="")[labels].reset_index(drop=True) for r in (plain, given))
    )
    assert latest(given, "45q15").value > 1.3 * latest(plain, "45q15").value
    treated = simulated(TWO, "children", "parents", changed={"hiv": hiv.assign(art=[0, 0, 0.8])})
    assert latest(treated, "45q15").value < 0.8 * latest(given, "45q15").value


# No data


def test_a_sex_with_no_data_is_marked_and_is_not_put_above_men():
    given = pd.DataFrame({"sex": ["male"], "indicator": "45q15", "value": 0.51})
    women = latest(run({"indices": given}, ONE.dates), "45q15")
    assert women.lower < women.value < 0.51 and "modelled" in women["flags"]


# The same answers count once


def test_one_inquiry_under_two_labels_counts_once():
    made = tables(ONE)
    twice = {
        k: pd.concat([made[k], made[k].assign(round="2010 final")]) for k in ("children", "parents")
    }
    results = run(twice, ONE.dates | {"2010 final": 2010.0})
    assert_same(results.trends, simulated(ONE, "children", "parents").trends)
    assert "counted once" in said(results, "repeated_inquiry")


@pytest.mark.parametrize("table", ["children", "parents", "deaths"])
def test_excluding_a_table_is_the_same_as_not_giving_it(table):
    kinds = ["children", "parents", "siblings", "population", "deaths"]
    excluded = simulated(TWO, *kinds, exclude=[{"table": table}])
    absent = simulated(TWO, *(kind for kind in kinds if kind != table))
    assert_same(excluded.trends, absent.trends)


def test_excluding_a_round_leaves_out_the_points_that_it_shares_with_the_next():
    results = simulated(TWO, "population", "deaths", exclude=[{"table": "deaths", "round": 2000}])
    assert not {"ggb", "seg", "ggb_seg"} & set(select(results.evidence, left_out="").variant)


def test_excluding_in_one_region_leaves_the_others_alone():
    scenario = Scenario(regions=2, rounds=(2010.0,))
    first, second = sorted(set(tables(scenario)["children"].region))
    results = simulated(
        scenario, "children", "parents", exclude=[{"region": first, "table": "parents"}]
    )
    assert set(select(results.evidence, left_out="", method="orphanhood").region) == {second}
    assert not said(results, "unmatched_setting")


# The solver


@pytest.mark.parametrize("observed", [-1.0, -0.3, 0.0, 0.4])
def test_one_unknown_with_a_mixed_prior_gets_its_exact_moments(observed):
    prior = mixtures.Mixture(*np.array([[[[0.7, 0.3]]], [[[0, -0.3]]], [[[0.05, 0.3]]]]))
    grid, error = np.linspace(-3, 3, 6001), 0.2
    cases = (
        prior.probability * np.exp(-(((grid[:, None] - prior.mean) / prior.sd) ** 2) / 2) / prior.sd
    )
    density = cases[0].sum(axis=-1) * np.exp(-(((grid - observed) / error) ** 2) / 2)
    mean = np.average(grid, weights=density)
    settled = mixtures.settle(
        prior, np.full((1, 1, 1), error**-2), np.full((1, 1), observed / error**2)
    )
    assert settled.mean.item() == pytest.approx(mean, abs=1e-3)
    assert settled.covariance.item() == pytest.approx(
        np.average((grid - mean) ** 2, weights=density), rel=0.01
    )

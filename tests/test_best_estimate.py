"""The best estimate: near the truth, honest about it, and harmless where the data are good."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import (
    PUBLIC,
    ROOT,
    assert_same,
    compute,
    make_study,
    needs_public,
    problems_of,
    select,
)

import mortflow
from mortflow.base import paths
from mortflow.demography import constants
from mortflow.engine import frames
from mortflow.methods.best_table import MEASURES
from mortflow.simulate import Scenario, dhs_women, tables, truth

ONE = Scenario(rounds=(2010.0,), women=20_000)
MADE = tables(ONE)
ERRORS = pd.read_csv(paths.CONSTANTS / "best_estimate_errors.csv", dtype=str)


def run(*kinds, scenario=ONE, replicates=0, given=None, **settings):
    made = MADE if scenario is ONE else tables(scenario)
    chosen = {kind: made[kind] for kind in kinds} | (given or {})
    settings = {"uncertainty": {"replicates": replicates}, "best_estimate": settings}
    return mortflow.estimate({"rounds": scenario.dates, "tables": chosen, "settings": settings})


def best(results, method="best_estimate", **labels):
    labels = {"indicator": tuple(MEASURES)} | labels
    return frames.select(results.estimates, method=method, **labels)


def value(results, indicator, sex="both", **labels):
    return best(results, indicator=indicator, sex=sex, **labels).value.item()


def said(results, code):
    return " ".join(select(results.findings, method="best_estimate", code=code).message)


@pytest.fixture(scope="module")
def census():
    return run("children", "births", "parents")


@pytest.mark.parametrize(
    ("rounds", "kinds"),
    [
        ((2010.0,), ["children"]),
        ((2010.0,), ["children", "parents", "siblings"]),
        ((2000.0, 2010.0), ["children", "parents", "population", "deaths"]),
        ((2000.0, 2010.0), ["population", "deaths"]),
    ],
)
@pytest.mark.parametrize("women", [300, 30_000])
def test_the_intervals_hold_the_truth_where_nobody_misreports(rounds, kinds, women):
    scenario = Scenario(regions=20, rounds=rounds, women=women, people=30 * women, noise=True)
    rows = best(run(*kinds, scenario=scenario), round="2010")
    rows = rows.merge(truth(scenario, [2010]), on=["region", "sex", "indicator"])
    assert len(rows) > 150
    assert rows.value_y.between(rows.lower, rows.upper).mean() > 0.9


def test_the_trend_the_estimates_the_life_table_and_the_headlines_agree(census):
    now = census.trends.query("date == 2010").merge(best(census), on=["sex", "indicator"])
    assert (
        len(now) == 12
        and np.allclose(now.value_x, now.value_y)
        and np.allclose(now.lower_x, now.lower_y)
    )
    for sex, table in select(census.life_tables, variant="best").groupby("sex"):
        lx = table.set_index("age").lx / 1e5
        found = [1 - lx[1], 1 - lx[5], 1 - lx[60] / lx[15], table.ex.iloc[0]]
        assert found == pytest.approx(
            [value(census, n, sex) for n in ("1q0", "5q0", "45q15", "e0")]
        )
    first = census.headlines[:12]
    assert set(first.method) == {"best_estimate"} and set(first.date) == {2010}
    assert census.trends.date.min() in range(1980, 1996) and (census.trends.date % 1 == 0).all()


@pytest.mark.parametrize("child", [-5, -3, -2, -1])
def test_the_chance_of_dying_rises_through_old_age(child):
    curve = np.column_stack([np.full((30, 2), child), np.linspace(-2.5, 0.3, 30)[:, None] * [1, 1]])
    model = constants.best_table_model()
    table = model.table(model.log_hazards(curve, np.zeros(30)))
    assert (np.diff(table.columns()["qx"][..., table.ages >= 60]) > 0).all()


def test_the_basis_says_what_is_measured_carried_and_modelled():
    results = run("children")
    basis = results.trends.set_index(["indicator", "sex", "date"]).basis
    assert [basis["5q0", "male", 2003], basis["5q0", "male", 2010]] == ["measured", "carried"]
    assert set(basis["45q15"]) == set(basis["e0"]) == {"modelled"}
    assert "from a model" in select(results.headlines, measure="e0").why.iloc[0]


def test_years_between_a_figure_for_both_sexes_and_one_for_each_are_measured():
    given = pd.DataFrame(
        {"round": ["2000", "2010", "2010"], "sex": ["both", "male", "female"], "indicator": "5q0"}
    )
    tables = {"indices": given.assign(value=[0.12, 0.09, 0.08])}
    trends = mortflow.estimate(
        {"rounds": {"2000": 2000.0, "2010": 2010.0}, "tables": tables}
    ).trends
    basis = select(trends, indicator="5q0", date=2005).set_index("sex").basis
    assert [basis["both"], basis["male"]] == ["measured", "carried"]


def test_adults_alone_give_no_child_mortality_or_life_expectancy():
    results = run(given={"parents": select(MADE["parents"], parent="mother")})
    assert set(results.trends.indicator) == set(results.headlines.measure) == {"45q15"}
    assert set(select(results.trends, sex="male").basis) == {"modelled"}
    assert "no evidence on children" in said(results, "missing_input")


def test_answers_count_once(census):
    counted = select(census.evidence, left_out="")
    assert set(counted.sex) == {"male", "female"} and set(counted.group) == {"", "both"}
    assert counted.groupby("indicator").influence.sum().tolist() == pytest.approx([1, 1])
    sexes = MADE["children"]
    both = sexes.groupby(["region", "round", "age"], as_index=False).agg(
        {"women": "mean", "ever_born": "sum", "dead": "sum"}
    )
    again = run(
        "births", "parents", given={"children": pd.concat([sexes, both.assign(sex="both")])}
    )
    assert_same(again.trends, census.trends)


def test_without_corrections_is_what_is_shown_beside_it(census):
    plain = run("children", "births", "parents", corrections=False)
    assert_same(best(plain), best(census, "uncorrected_estimate"), ["value", "lower", "upper"])
    assert value(census, "45q15") > 1.05 * value(plain, "45q15")
    assert (select(plain.evidence, left_out="").correction == 0).all()


def test_given_indices_come_back():
    given = {"1q0": 0.05, "5q0": 0.09, "45q15": 0.3, "e0": 58.0}
    for names in (list(given), ["1q0"], ["e0"]):
        table = pd.DataFrame({"sex": "female", "indicator": names, "value": map(given.get, names)})
        results = run(given={"indices": table})
        assert [value(results, n, "female") for n in names] == pytest.approx(
            list(table.value), rel=0.02
        )


def test_under_five_mortality_follows_a_large_surveys_histories(tmp_path):
    dhs_women(Scenario(women=30_000, noise=True)).to_parquet(path := tmp_path / "women.parquet")
    study = {
        "surveys": [{"file": path, "format": "dhs"}],
        "settings": {"uncertainty": {"replicates": 0}, "best_estimate": {"corrections": False}},
    }
    results = mortflow.estimate(study)
    curve = select(results.trends, sex="both", indicator="5q0")
    direct = best(results, "birth_history", sex="both", indicator="5q0")
    assert np.interp(direct.date, curve.date, curve.value) == pytest.approx(direct.value, rel=0.05)
    assert set(select(results.evidence, left_out="").method) == {"birth_history", "sibling_history"}


@pytest.mark.parametrize(
    ("kind", "age", "factor"),
    [("children", "25-29", 4), ("children", "20-24", 0.05), ("parents", "20-24", 0.05)],
)
def test_one_absurd_point_moves_the_result_little_and_is_named(census, kind, age, factor):
    table = MADE[kind].copy()
    table.loc[
        (table.age == age)
        & table.isin(["female", "mother"])[["sex" if kind == "children" else "parent"]].any(axis=1),
        "dead",
    ] *= factor
    results = run("children", "births", "parents", given={kind: table})
    assert best(results).value.tolist() == pytest.approx(best(census).value.tolist(), rel=0.04)
    assert f"at age {age[:2]} conflicts" in said(results, "conflicting_evidence")
    assert not said(census, "conflicting_evidence")


def test_an_absurd_inquiry_among_others_counts_for_little():
    scenario = Scenario(rounds=(2000.0, 2005.0, 2010.0))
    table = tables(scenario)["children"]
    wrong = table.assign(dead=table.dead * np.where(table["round"] == "2005", 0.2, 1))
    results, sound = (run(scenario=scenario, given={"children": own}) for own in (wrong, table))
    assert value(results, "5q0", round="2005") == pytest.approx(
        value(sound, "5q0", round="2005"), rel=0.06
    )
    assert set(select(results.findings, code="conflicting_evidence")["round"]) == {"2005"}


def test_districts_with_few_deaths_average_to_what_a_large_one_gives():
    scenario = Scenario(regions=300, rounds=(2010.0,), women=60, noise=True, varied=False)
    small = best(run("children", scenario=scenario, corrections=False), indicator="5q0", sex="both")
    assert len(small) > 290
    assert small.value.mean() == pytest.approx(
        value(run("children", corrections=False), "5q0"), rel=0.15
    )


def test_replicates_and_counts_give_nearly_the_same(census):
    drawn = run("children", "births", "parents", replicates=400)
    for column in ("value", "lower", "upper"):
        assert best(drawn)[column].tolist() == pytest.approx(
            best(census)[column].tolist(), rel=0.04
        )


def test_points_can_be_excluded_and_a_slip_is_reported():
    entries = [
        {"method": "orphanhood"},
        {"round": 2010, "sex": "male", "age": [15, 20]},
        {"method": "orphans"},
    ]
    results = run("children", "parents", exclude=entries)
    counted = select(results.evidence, left_out="")
    assert (
        set(counted.method) == {"child_mortality"} and select(counted, sex="male").age.min() == 25
    )
    assert "orphans" in said(results, "unmatched_setting")


def test_a_projection_goes_on_with_a_wider_interval(census):
    results = run("children", "births", "parents", project_to=2025)
    assert_same(results.trends.query("date <= 2010"), census.trends)
    now, then = (
        best(results, round=r, sex="both", indicator="5q0").iloc[0] for r in ("2010", "2025")
    )
    assert then.value < now.value and then.upper / then.lower > 1.3 * now.upper / now.lower
    assert set(results.headlines.date[:12]) == {2010}


def test_a_studys_own_errors_replace_the_built_in_ones(tmp_path):
    own = ERRORS.assign(bias="0,0", failure="", hiv_bias="")
    own.to_csv(tmp_path / "mine.csv", sep=";", index=False)
    settings = {"best_estimate": {"errors": "mine.csv"}}
    study = make_study(tmp_path, settings, study={"rounds": ONE.dates}, children=MADE["children"])
    assert (select(compute(study).evidence, left_out="").correction == 0).all()
    own.assign(own=own.own.mask(own.index == 2, "big")).to_csv(tmp_path / "mine.csv", index=False)
    assert 'mine.csv, row 4, column own: "big"' in problems_of(study)


def test_classical_headlines_are_still_offered(tmp_path):
    study = make_study(
        tmp_path, {"headlines": "classical"}, study={"rounds": ONE.dates}, children=MADE["children"]
    )
    assert set(compute(study).headlines.method) == {"mortality_level", "life_table"}


def test_every_row_of_errors_says_whether_it_is_measured():
    kinds = ERRORS.basis.str.partition(":")[0]
    assert set(kinds) == {"measured", "simulated", "assumed"}
    assert set(ERRORS.variant[kinds == "simulated"]) == {"observed"}


@needs_public
def test_swedens_municipalities_keep_their_life_expectancy():
    given = {k: PUBLIC / f"sweden_municipalities/{k}.csv.gz" for k in ("population", "deaths")}
    study = {
        "rounds": {2015: 2016},
        "tables": given,
        "settings": {
            "uncertainty": {"replicates": 0},
            "best_estimate": {"deaths_are_complete": True},
        },
    }
    rows = select(mortflow.estimate(study).estimates, indicator="e0")
    rows = select(rows, method="best_estimate").merge(
        select(rows, variant="observed"), on=["region", "sex"]
    )
    assert len(rows) == 580 and abs((rows.value_x - rows.value_y).mean()) < 0.3


@needs_public
def test_real_orphanhood_is_brought_near_the_united_nations_estimates(tmp_path):
    results = mortflow.estimate(PUBLIC / "real_orphanhood")
    results.trends.to_csv(tmp_path / "trends.csv", index=False)
    results.estimates.to_parquet(tmp_path / "estimates.parquet")
    command = [
        sys.executable,
        ROOT.parent / "shared/score",
        "worlds",
        PUBLIC / "simulated_worlds/truth.csv.gz",
        tmp_path,
    ]
    last = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()[-6:]
    count, _, error, _, held, _ = map(float, last)
    assert count >= 450 and error < 21 and held > 90


@pytest.mark.parametrize("kinds", ["children", "parents siblings", "population deaths"])
def test_hamlets_get_possible_figures_with_intervals(kinds):
    scenario = Scenario(regions=60, women=10, people=100, noise=True)
    rows = run(*kinds.split(), scenario=scenario).trends
    assert rows.region.nunique() > 20
    assert ((rows.lower >= 0) & (rows.lower < rows.value) & (rows.value < rows.upper)).all()
    assert (rows.upper <= np.where(rows.indicator == "e0", 120, 1)).all()

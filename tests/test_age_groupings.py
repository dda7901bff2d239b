"""Any grouping of ages gives nearly the life table of five-year groups, or says why it cannot."""

import numpy as np
import pandas as pd
import pytest
from helpers import assert_same, results_of

from mortflow.simulate import Scenario, tables

YEARS = np.arange(110)
RATES = 0.05 * np.exp(-1.2 * YEARS) + 0.001 + 0.00006 * np.exp(0.088 * YEARS)
PEOPLE = 2e4 * np.exp(-np.cumsum(RATES) + RATES / 2 - 0.015 * YEARS)
FIVES = [0, 1, *range(5, 90, 5)]


def grouped(starts, end=None):
    ends = [*starts[1:], end]
    ages = [f"{a}+" if b is None else f"{a}-{b - 1}" for a, b in zip(starts, ends, strict=True)]
    return {
        kind: pd.DataFrame(
            {"sex": "female", "age": ages, kind: np.add.reduceat(values[:end], starts)}
        )
        for kind, values in (("population", PEOPLE), ("deaths", PEOPLE * RATES))
    }


def observed(results, indicator):
    return results.value(method="life_table", variant="observed", indicator=indicator)


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return results_of(tmp_path_factory.mktemp("usual"), **grouped(FIVES))


@pytest.mark.parametrize(
    ("starts", "end", "within", "code"),
    [
        ([0, 1, 5, 10, 15, *range(20, 90, 10)], None, 0.3, "ages_divided"),
        ([0, 1, *range(5, 95, 10)], None, 0.3, "ages_divided"),
        ([0, 1, 5, 15, 30, 45, 60, 70, 80], None, 0.4, "ages_divided"),
        (FIVES[:-1], 85, 0.5, "assumed_value"),
        (FIVES[:-5], None, 1.5, "closed_early"),
    ],
)
def test_other_groups_give_the_same_table(tmp_path, usual, starts, end, within, code):
    results = results_of(tmp_path, **grouped(starts, end))
    assert observed(results, "e0") == pytest.approx(observed(usual, "e0"), abs=within)
    assert observed(results, "45q15") == pytest.approx(observed(usual, "45q15"), rel=0.02)
    assert results.said(code, method="life_table")


def test_too_few_ages_give_no_life_expectancy(tmp_path):
    results = results_of(tmp_path, **grouped(FIVES[:11]))
    assert results.rows(variant="observed", indicator="e0").value.isna().all()
    assert "too much of life" in results.said("missing_input")


def test_merged_first_groups_start_the_table_at_five(tmp_path, usual):
    results = results_of(tmp_path, **grouped([0, 2, *FIVES[2:]]))
    assert observed(results, "e5") == pytest.approx(observed(usual, "e5"))
    assert results.rows(
        method="life_table", indicator="e0"
    ).empty and "starts at age 5" in results.said("ages_regrouped")


def test_very_wide_groups_give_no_completeness(tmp_path):
    given = grouped([0, 1, 5, 15, 45, 65, 85])
    both = {kind: pd.concat(t.assign(round=r) for r in "AB") for kind, t in given.items()}
    results = results_of(tmp_path, study={"rounds": {"A": 2000, "B": 2010}}, **both)
    assert results.rows(method="death_distribution", indicator="completeness").value.isna().all()
    assert "30 years are too wide" in results.said("missing_input")


def test_a_group_left_out_is_empty_only_if_the_total_says_so(tmp_path):
    given = grouped(FIVES)
    deaths = given["deaths"].assign(deaths=lambda t: (t.deaths / 15).round() * (t.age != "10-14"))
    total = pd.DataFrame([{"sex": "female", "age": "Total", "deaths": deaths.deaths.sum()}])
    short = deaths[deaths.age != "10-14"]
    full, confirmed, open_ = (
        results_of(tmp_path / str(n), population=given["population"], deaths=table)
        for n, table in enumerate([deaths, pd.concat([short, total]), short])
    )
    assert_same(confirmed.estimates, full.estimates)
    assert "gap at age 10" in open_.said("missing_input")


def test_districts_with_few_deaths_average_to_the_true_child_mortality(tmp_path):
    exact = tables(Scenario(rounds=(2006.0,), women=400))["children"].drop(columns="region")
    exact = exact.groupby("age", as_index=False).agg(
        {"women": "mean", "ever_born": "sum", "dead": "sum"}
    )
    exact = exact.assign(ever_born=exact.ever_born.round(), dead=exact.dead / 8)
    rng = np.random.default_rng(1)
    small = pd.concat(
        exact.assign(
            region=f"D{n}",
            dead=rng.binomial(exact.ever_born.astype(int), exact.dead / exact.ever_born),
        )
        for n in range(400)
    )
    truth, found = (
        results_of(tmp_path / name, children=table)
        .rows(method="mortality_level", indicator="5q0")
        .value
        for name, table in (("exact", exact), ("small", small))
    )
    assert found.notna().mean() > 0.98
    assert found.mean() == pytest.approx(truth.iloc[0], rel=0.08)


def test_no_estimate_sits_on_its_own_limit_at_small_counts(tmp_path):
    made = tables(Scenario(regions=60, rounds=(2006.0,), people=3000, noise=True))
    results = results_of(
        tmp_path, replicates=200, population=made["population"], deaths=made["deaths"]
    )
    e0 = results.rows(variant="observed", indicator="e0").dropna(subset="value")
    assert len(e0) > 100 and ((e0.lower < e0.value) & (e0.value < e0.upper)).all()

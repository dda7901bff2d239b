"""The five papers' printed figures, from their own raw tables."""

import pandas as pd
import pytest
from helpers import ROOT, assert_sound, classical, select

from mortflow.base import paths
from mortflow.engine import schemas

FILES = sorted((ROOT / "tests" / "printed").glob("*.csv"))
PRINTED = {
    (path.stem, source): rows
    for path in FILES
    for source, rows in pd.read_csv(path, dtype=str, keep_default_na=False).groupby("source")
}


@pytest.mark.parametrize(("study", "source"), PRINTED)
def test_estimates_match_the_printed_table(example, study, source):
    for row in PRINTED[study, source].to_dict("records"):
        key = {name: row[name] for name in schemas.KEY} | {
            "age": int(row["age"]) if row["age"] else None
        }
        found = example(study).one(**key)[row["column"]]
        assert found == pytest.approx(float(row["expected"]), abs=float(row["tolerance"])), key


@pytest.mark.parametrize("name", paths.examples())
def test_each_example_is_sound(example, name):
    assert_sound(example(name))


def test_mokolas_published_adult_mortality_is_caught_as_four_times_too_low(example):
    results = example("mokola")
    row = select(results.published, indicator="45q15").iloc[0]
    assert (row.published, row.verdict) == (0.0332, "differs")
    assert row.recomputed == pytest.approx(1 - 0.8004 / 0.9338, abs=0.001)
    assert "0.0332" in results.said("published_differs", method="life_table", sex="female")
    assert not results.said("published_differs", method="child_graduation")


def test_mokolas_odd_groups_give_findings_and_no_numbers(example):
    results = example("mokola")
    assert results.said("negative_multiplier", sex="both", age=15)
    assert results.rows(method="child_mortality", age=15, indicator="q").value.isna().all()
    assert results.said("not_monotonic", method="child_mortality", sex="both", age=35)
    assert results.said("few_deaths", method="child_mortality", sex="female", age=20)


def test_south_west_women_live_longer_in_the_projection_but_not_in_the_papers_tables(example):
    results = example("south_west_nigeria")

    def gap(variant):
        e0 = results.rows(round="2020", variant=variant, indicator="e0").set_index("sex").value
        return e0["female"] - e0["male"]

    assert gap("model") > 2 > -2 > gap("matched")
    assert "matched" in results.said("sex_reversal", round="2020")
    assert set(select(classical("south_west_nigeria").headlines, measure="e0").variant) == {"model"}


def test_the_simulated_example_runs_every_method(example):
    assert set(example("simulated_country").estimates.method) >= {
        *("age_quality", "age_adjustment", "child_mortality", "child_graduation", "child_trend"),
        *("mortality_level", "orphanhood", "siblings", "death_distribution", "pf_ratio"),
        *("sisterhood", "birth_history", "sibling_history", "differentials", "life_table"),
    }

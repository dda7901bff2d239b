"""Figures that no population could give never reach an estimate; small true ones always do."""

import numpy as np
import pandas as pd
import pytest
from helpers import make_study, problems_of, results_of

from mortflow import check
from mortflow.simulate import Scenario, tables

MADE = {
    kind: table.drop(columns=["region", "round"])
    for kind, table in tables(Scenario(rounds=(2007.0,), women=20_000)).items()
}
AGES = np.array([0, 1, *range(5, 90, 5)])
RATES = 0.002 + 0.00005 * np.exp(0.09 * AGES)
CHILDREN, BIRTHS = MADE["children"], MADE["births"]


def swapped(table, first, second):
    return table.rename(columns={first: second, second: first})


@pytest.mark.parametrize(
    ("kind", "table", "cause"),
    [
        ("parents", swapped(MADE["parents"], "alive", "dead"), "swapped"),
        (
            "parents",
            swapped(MADE["parents"], "alive", "dead")[lambda t: t.age.str.match("[234].-")],
            "rises with",
        ),
        (
            "parents",
            pd.DataFrame({"age": [5, 10, 15], "proportion_alive": [0.03, 0.05, 0.08]}),
            "share dead",
        ),
        ("siblings", swapped(MADE["siblings"], "alive", "dead"), "swapped"),
        ("children", CHILDREN.rename(columns={"dead": "surviving"}), "swapped"),
        ("children", CHILDREN.assign(dead=CHILDREN.dead / CHILDREN.ever_born), "proportions"),
        ("children", CHILDREN.eval("dead = dead / women\never_born = ever_born / women"), "means"),
        ("births", BIRTHS.assign(births=BIRTHS.births * 5), "longer period"),
        ("births", BIRTHS.assign(births=BIRTHS.births / BIRTHS.women), "rates"),
        ("sisters", MADE["sisters"].eval("maternal_deaths = sisters - maternal_deaths"), "alive"),
        ("rates", pd.DataFrame({"age": AGES, "rate": [*(1 - np.exp(-5 * RATES[:-1])), 1]}), "qx"),
        ("rates", pd.DataFrame({"age": AGES, "rate": RATES / 1000}), "`per:`"),
        ("indices", pd.DataFrame({"indicator": ["1q0", "5q0"], "value": [0.1, 0.06]}), "swapped"),
    ],
)
def test_an_impossible_table_stops_with_its_likely_cause(tmp_path, kind, table, cause):
    said = problems_of(make_study(tmp_path, **{kind: table}))
    assert "no population could give" in said and cause in said


def test_one_impossible_region_loses_its_estimates_and_the_others_run(tmp_path):
    parents = MADE["parents"]
    wrong = swapped(parents, "alive", "dead").assign(region="D")
    results = results_of(
        tmp_path, parents=pd.concat([*(parents.assign(region=r) for r in "ABC"), wrong])
    )
    assert set(results.estimates.region) == set("ABC")
    assert "swapped" in results.said("impossible_input", region="D", severity="error")


@pytest.mark.parametrize("women", [30, 300])
def test_chance_in_small_districts_is_never_called_impossible(tmp_path, women):
    made = tables(Scenario(regions=300, rounds=(2006.0,), women=women, noise=True, varied=True))
    kinds = ("children", "births", "parents", "siblings", "sisters")
    assert "impossible_input" not in check(make_study(tmp_path, **{k: made[k] for k in kinds}))


@pytest.mark.parametrize(("kind", "cause"), [("population", "thousands"), ("deaths", "thousands")])
def test_deaths_and_people_on_different_scales_give_no_life_table(tmp_path, kind, cause):
    given = {name: MADE[name] for name in ("population", "deaths")}
    given[kind] = given[kind].assign(**{kind: given[kind][kind] / 1000})
    results = results_of(tmp_path, **given)
    assert results.rows(indicator="e0").value.isna().all()
    assert "e0" not in set(results.headlines.measure)
    assert cause in results.said("impossible_input")

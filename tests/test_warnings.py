"""A warning says which figures to publish it touches, and only such warnings lead."""

import json
import re

from helpers import compute, make_study, mokola, results_of, select, write_documents

from mortflow.simulate import Scenario, tables

CHILD, ADULT = "1q0;5q0;e0", "45q15;e0"


def touched(results, code, **labels):
    return set(select(results.findings, code=code, **labels).touches.fillna(""))


def test_a_warning_touches_the_figures_that_its_points_weigh_in(example):
    results = example("mokola")
    assert touched(results, "not_monotonic") == {CHILD, ""}
    assert touched(results, "few_deaths", method="orphanhood") == {ADULT, ""}
    # The youngest mothers count for nothing, and the differentials feed no headline.
    assert touched(results, "few_deaths", method="child_mortality", age=15) == {""}
    assert touched(results, "few_deaths", method="differentials") == {""}
    assert touched(results, "missing_input") == touched(results, "published_differs") == {""}


def test_once_its_points_are_left_out_it_touches_nothing(tmp_path):
    settings = {"best_estimate": {"exclude": [{"method": "orphanhood"}]}}
    results = results_of(tmp_path, settings, children=mokola("children"), parents=mokola("parents"))
    assert touched(results, "few_deaths", method="orphanhood") == {""}


def reversed_sexes():
    children = tables(Scenario(rounds=(2006.0,)))["children"]
    return children.assign(dead=children.dead * children.sex.map({"male": 0.6, "female": 1.2}))


def test_a_side_tables_warning_stays_with_its_method(tmp_path):
    study = make_study(tmp_path, children=reversed_sexes())
    assert touched(compute(study), "sex_reversal") == {""}
    page = (write_documents(study, tmp_path) / "report.html").read_text("utf-8")
    assert page.index('id="life_table"') < page.index("Women appear to die younger")


def test_the_same_warning_leads_if_the_headline_is_from_that_table(tmp_path):
    results = results_of(tmp_path, {"headlines": "classical"}, children=reversed_sexes())
    assert any("e0" in measures for measures in touched(results, "sex_reversal"))


def test_a_fault_in_the_data_touches_any_figure(tmp_path):
    children = mokola("children").astype({"dead": object})
    children.loc[6, "dead"] = "many"
    assert touched(results_of(tmp_path, {"on_error": "skip"}, children=children), "bad_row") == {
        "any"
    }


def test_the_advice_on_conflicting_evidence_can_be_pasted_into_the_study(tmp_path):
    children = tables(Scenario(rounds=(2006.0,)))["children"]
    children.loc[(children.age == "30-34") & (children.sex == "male"), "dead"] *= 4
    first = results_of(tmp_path, children=children)
    assert touched(first, "conflicting_evidence") == {CHILD}
    entries = [
        json.loads(text) for text in re.findall("`(.*?)`", first.said("conflicting_evidence"))
    ]
    second = results_of(tmp_path, {"best_estimate": {"exclude": entries}}, children=children)
    assert not second.said("conflicting_evidence") and not second.said("unmatched_setting")

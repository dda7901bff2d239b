import pytest
from helpers import classical, mokola, results_of, select

from mortflow.engine.findings import KINDS, RANK

INDEX = "sex,indicator,value\nfemale,45q15,{}"


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("0.2", "agrees"),
        ("0.23", "agrees"),
        ("23%", "agrees"),
        ("0.2330", "agrees"),
        ("0.230", "differs"),
        ("0.3", "differs"),
    ],
)
def test_a_figure_differs_only_beyond_both_its_rounding_and_one_percent(tmp_path, printed, verdict):
    published = f"method,variant,sex,indicator,value\nlife_table,matched,female,45q15,{printed}"
    results = results_of(tmp_path, indices=INDEX.format(0.2345), published=published)
    assert results.published.verdict.tolist() == [verdict]
    assert bool(results.said("published_differs")) == (verdict == "differs")


def test_a_figure_that_matches_no_estimate_is_not_passed_over(tmp_path):
    results = results_of(
        tmp_path, indices=INDEX.format(0.2), published="method,indicator,value\nlife_tabel,e0,60"
    )
    assert results.published.verdict.tolist() == ["not recomputed"]
    assert "matches no estimate" in results.said("missing_input")


@pytest.mark.parametrize(
    ("known", "date", "disagree"), [(0.3, 1998, True), (0.14, 1998, False), (0.3, 2007, False)]
)
def test_methods_disagree_when_far_apart_at_about_the_same_date(tmp_path, known, date, disagree):
    results = results_of(
        tmp_path,
        {"standard": "african", "orphanhood": {"mean_age": {"mother": 26}}},
        study={"rounds": {"2006": 2007.0, "other": date}},
        parents=mokola("parents")
        .query("respondent_sex == 'female' and age > '25' and age < '35'")
        .assign(round="2006"),
        indices=f"round,sex,indicator,value\nother,female,45q15,{known}",
    )
    assert bool(results.said("methods_disagree", sex="female")) == disagree


def test_findings_are_ranked_and_not_repeated(example):
    findings = example("mokola").findings
    assert findings.code.map(RANK).is_monotonic_increasing and not findings.duplicated().any()
    assert findings.severity.tolist() == [KINDS[code].severity for code in findings.code]


def test_classical_headlines_prefer_measured_to_modelled_and_say_why(example):
    adult = select(classical("mokola").headlines, measure="45q15").set_index("sex")
    assert adult.variant.to_dict() == {"male": "model", "female": "logit"}
    assert "not measured" in adult.why["male"]
    assert set(select(example("cameroon").headlines)["round"]) == {"1987"}

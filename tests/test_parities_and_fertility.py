"""Women by parity, the Gompertz model and reverse survival, against the simulator's truths."""

import numpy as np
import pytest
from helpers import assert_same, make_study, problems_of, results_of, select

from mortflow.demography import constants
from mortflow.methods import gompertz
from mortflow.simulate import Scenario, tables, truth

SCENARIO = Scenario(rounds=(2010,), unstated_parity=0.3)
TABLES = {k: t.drop(columns=["region", "round"]) for k, t in tables(SCENARIO).items()}
PARITIES, ROUNDS = TABLES["parities"], {"rounds": SCENARIO.dates}


def run(folder, settings=None, **given):
    return results_of(folder, settings, study=ROUNDS, **given)


def test_el_badry_restores_the_parities_of_children_and_births(tmp_path):
    given = {kind: TABLES[kind] for kind in ("children", "births")}
    results = run(tmp_path, parities=PARITIES, **given)
    assert results.value(method="el_badry", indicator="intercept") == pytest.approx(0.03)
    whole = tables(Scenario(rounds=(2010,)))["births"]
    for method, sex in (
        ("el_badry", "female"),
        ("pf_ratio", "female"),
        ("child_mortality", "both"),
    ):
        found = results.rows(method=method, sex=sex, indicator="parity").value
        assert found.tolist() == pytest.approx((whole.ever_born / whole.women).tolist(), rel=1e-5)


def test_other_women_keep_their_own_parities(tmp_path):
    births = TABLES["births"].assign(women=lambda t: t.women * 1.05)
    results = run(tmp_path / "with", parities=PARITIES, births=births)
    assert "table of recent births" in results.said("total_mismatch", method="el_badry")
    alone = run(tmp_path / "without", births=births)
    assert_same(results.rows(method="pf_ratio"), alone.rows(method="pf_ratio"))


def test_a_correction_can_be_declined(tmp_path):
    results = run(tmp_path, {"el_badry": {"apply": False}}, parities=PARITIES)
    assert "el_badry.apply is false" in results.said("parity_not_corrected")
    assert results.rows(indicator="childless_corrected").empty


def across(rows, columns):
    return PARITIES.pivot_table("women", rows, columns, sort=False)


@pytest.mark.parametrize(
    "text",
    [
        across("parity", "age").to_csv(),
        across("age", "parity").to_csv(),
        across("age", "parity").assign(Total=lambda t: t.sum(axis=1)).to_csv(),
        across("age", "parity").assign(Women=lambda t: t.sum(axis=1)).to_csv(),
        across("age", "parity").rename(columns={"0": "None", "1": "1 child"}).to_csv(),
        ",Children ever born\n" + across("age", "parity").to_csv(),
        PARITIES.replace("not stated", "Non déclaré").to_csv(index=False, sep=";"),
    ],
    ids=["ages", "parities", "total", "women", "words", "spanned", "french"],
)
def test_every_shape_of_parities_reads_alike(tmp_path, text):
    found, plain = (run(tmp_path / n, parities=t) for n, t in (("a", text), ("b", PARITIES)))
    assert_same(found.estimates, plain.estimates)
    assert not found.said("total_mismatch")


@pytest.mark.parametrize(
    ("label", "said"), [("3+", "within the top group, 3+"), ("3-4", "is not a parity")]
)
def test_parities_that_would_count_women_twice_are_refused(tmp_path, label, said):
    table = PARITIES.replace({"parity": {"3": label}})
    assert said in problems_of(make_study(tmp_path, study=ROUNDS, parities=table))


@pytest.mark.parametrize(("alpha", "beta"), [(0, 1), (-0.15, 1.08), (0.15, 0.92)])
def test_the_gompertz_fit_recovers_its_own_curve(alpha, beta):
    standard = constants.table("gompertz_standard")
    shifted, reached = (np.exp(-np.exp(-alpha - beta * standard[n])) for n in ("shifted", "parity"))
    parity, rates = 6 * reached[1:], np.diff(shifted[1:], prepend=0)
    points = gompertz.points(parity, rates, standard)
    chosen = gompertz.choose(points, gompertz.AUTOMATIC, gompertz.AUTOMATIC, standard)
    fit = gompertz.fit(points, chosen, standard)
    assert chosen.all() and fit[:2] == pytest.approx((alpha, beta), abs=0.01)
    assert 5 * gompertz.fertility(fit, parity, chosen, standard).sum() == pytest.approx(6, rel=0.01)


def test_the_sisterhood_method_can_take_the_gompertz_fertility(tmp_path):
    given = {kind: TABLES[kind] for kind in ("births", "sisters")}
    results = run(tmp_path / "a", {"sisterhood": {"tfr_from": "gompertz"}}, **given)
    tfr = results.value(method="gompertz", indicator="tfr")
    stated = run(tmp_path / "b", {"sisterhood": {"tfr": float(tfr)}}, **given)
    assert_same(results.rows(method="sisterhood"), stated.rows(method="sisterhood"))


def test_reverse_survival_finds_the_fertility_of_three_periods(tmp_path):
    known = truth(SCENARIO, [2007.5, 2002.5, 1997.5])
    q5 = select(known, sex="both", indicator="5q0").value.tolist()
    results = run(tmp_path, {"reverse_survival": {"q5": q5}}, population=TABLES["population"])
    found = results.rows(method="reverse_survival", indicator="tfr").sort_values("date")
    assert found.value.tolist()[::-1] == pytest.approx(
        select(known, indicator="tfr").value.tolist(), rel=0.03
    )


def test_a_period_with_no_level_loses_the_earlier_ones_too(tmp_path):
    settings = {"reverse_survival": {"q5": [0.1, 0.001, 0.1]}}
    results = run(tmp_path, settings, population=TABLES["population"])
    found = results.rows(method="reverse_survival", indicator="tfr").dropna(subset="value")
    assert found.variant.tolist() == ["0-4"] and results.said("outside_model_range")

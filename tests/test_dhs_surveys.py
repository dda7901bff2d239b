"""Record files, all of them simulated."""

import io
import zipfile
from functools import cache

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import statsmodels.api as sm
from helpers import (
    PUBLIC,
    assert_same,
    assert_sound,
    compute,
    make_study,
    needs_public,
    problems_of,
    results_of,
    select,
)

from mortflow.inputs import data
from mortflow.inputs.records import record_file
from mortflow.inputs.study.study import load
from mortflow.pipeline.ingest import survey_tables
from mortflow.pipeline.runs import Run
from mortflow.simulate import Scenario, dhs_women, truth

WOMEN = dhs_women(Scenario(women=3_000, noise=True))
LABELS = WOMEN.attrs["labels"]
COVARIATES = {"differentials": {"covariates": {"v106": "secondary", "v025": "urban"}}}


def stata(folder, women=WOMEN):
    pyreadstat.write_dta(
        women,
        folder / "women.dta",
        variable_value_labels={k: v for k, v in LABELS.items() if k in women},
    )
    return "women.dta"


def spss(folder):
    women = WOMEN.rename(columns=lambda name: name.upper().replace("_", "$"))
    pyreadstat.write_sav(
        women,
        folder / "WOMEN.SAV",
        variable_value_labels={k.upper(): v for k, v in LABELS.items()},
        row_compress=True,
    )
    with zipfile.ZipFile(folder / "download.zip", "w") as archive:
        archive.write(folder / "WOMEN.SAV", "ZZIR01SV/ZZIR01FL.SAV")
        archive.writestr("ZZIR01SV/ZZIR01FL.MAP", "notes")
    return "download.zip"


def dhs_study(folder, file, settings=None, replicates=0, rounds=None, **survey):
    surveys = [{"file": file, "format": "dhs", "round": "2010", "by": ["v025"]} | survey]
    return make_study(
        folder, settings, replicates=replicates, study={"surveys": surveys, "rounds": rounds or {}}
    )


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dhs")
    return compute(dhs_study(folder, stata(folder), COVARIATES, 100))


@cache
def tabulated(study):
    return survey_tables(data.read(load(study)), Run("study"))


def saved(results, kind):
    return pd.read_csv(io.BytesIO(tabulated(results.study)[kind]), dtype={"round": str})


def test_a_zipped_spss_file_read_in_pieces_gives_the_same_results_as_stata(
    tmp_path, surveyed, monkeypatch
):
    monkeypatch.setattr(record_file, "CHUNK_ROWS", 700)
    assert_same(
        compute(dhs_study(tmp_path, spss(tmp_path), COVARIATES, 100)).estimates, surveyed.estimates
    )
    assert set(surveyed.estimates.region) == {"All", "rural", "urban"}
    assert_sound(surveyed)


def test_a_surveys_variable_is_a_division_of_its_total(surveyed):
    areas = surveyed.by_area.set_index("region")
    assert areas.division[["rural", "urban"]].tolist() == ["residence"] * 2
    assert areas.q5_both[["rural", "urban"]].min() < areas.q5_both["All"] < areas.q5_both.max()
    assert "urban" in set(surveyed.comparisons.region) and surveyed.rows(method="small_area").empty


def test_the_tables_are_the_weighted_sums_of_the_records(surveyed):
    women = WOMEN[WOMEN.v012.between(25, 29) & (WOMEN.v025 == 2)]
    row, weight = (
        select(saved(surveyed, "children"), region="rural", sex="female", age="25-29").iloc[0],
        women.v005 / 1e6,
    )
    known = [weight.sum(), (weight * (women.v203 + women.v207)).sum(), (weight * women.v207).sum()]
    assert row[["women", "ever_born", "dead"]].tolist() == pytest.approx(known)


def test_the_saved_tables_can_be_a_studys_tables(tmp_path, surveyed):
    given = {
        kind: tabulated(surveyed.study)[kind]
        for kind in ("children", "births", "siblings", "sisters")
    }
    again = results_of(tmp_path, **given)
    for method in ("child_mortality", "siblings", "sisterhood", "life_table"):
        assert_same(
            again.rows(method=method), surveyed.rows(method=method), ["indicator", "value", "date"]
        )


def test_direct_estimates_recover_the_truth(tmp_path):
    scenario = Scenario(women=30_000, noise=True)
    results = compute(
        dhs_study(tmp_path, stata(tmp_path, dhs_women(scenario)), replicates=100, by=[])
    )
    for key, measure in [
        ({"variant": "0-4", "sex": "both", "indicator": "5q0"}, "5q0"),
        ({"variant": "5-9", "sex": "male", "indicator": "1q0"}, "1q0"),
        ({"variant": "0-2", "indicator": "tfr"}, "tfr"),
        ({"variant": "0-6", "sex": "female", "indicator": "35q15"}, "35q15"),
        ({"indicator": "prmr"}, "mmr"),
    ]:
        row = results.one(**key)
        known = select(truth(scenario, [row.date]), sex=row.sex, indicator=measure).value.item()
        assert abs(row.value - known) < 0.75 * (row.upper - row.lower) < 0.4 * known, key


def test_odds_ratios_agree_with_a_fit_to_the_records(tmp_path):
    women = WOMEN.assign(v022=1)
    results = compute(dhs_study(tmp_path, stata(tmp_path, women), COVARIATES))
    mothers = women[women[["v202", "v203", "v206", "v207"]].sum(axis=1) > 0]
    design = sm.add_constant(
        np.stack([mothers.v106 == 0, mothers.v106 == 1, mothers.v025 == 2], axis=-1) * 1.0
    )
    lost, weight = (mothers.v206 + mothers.v207 > 0).to_numpy() * 1.0, mothers.v005.to_numpy() / 1e6
    fit = sm.GLM(lost, design, sm.families.Binomial(), var_weights=weight).fit()
    scores = (
        pd.DataFrame(design * (weight * (lost - fit.mu))[:, None])
        .groupby(mothers.v021.to_numpy())
        .sum()
    )
    variance = fit.cov_params() @ (len(scores) * np.cov(scores.T)) @ fit.cov_params()
    row = results.one(region="All", group="none", indicator="odds_ratio")
    assert [row.value, row.upper] == pytest.approx(
        np.exp(fit.params[1] + np.array([0, 1.96]) * variance[1, 1] ** 0.5), rel=1e-4
    )
    assert results.rows(region="urban", variant="v025").empty


def test_separation_and_an_empty_category_give_findings(tmp_path):
    women = WOMEN.assign(
        v106=WOMEN.v106.mask(
            (WOMEN.v106 == 1) & ((WOMEN.v206 + WOMEN.v207 > 0) | (WOMEN.v025 == 1)), 0
        )
    )
    results = compute(dhs_study(tmp_path, stata(tmp_path, women), COVARIATES))
    assert "primary" in results.said("separation", region="All") and "primary" in results.said(
        "empty_category", region="urban"
    )
    assert results.rows(
        region="All", variant="v106", indicator="odds_ratio"
    ).value.isna().tolist() == [False, True, False]


def test_deaths_heaped_at_twelve_months_are_noticed(tmp_path, surveyed):
    women = WOMEN.assign(
        **{
            name: WOMEN[name].mask(WOMEN[name].between(9, 15), 12)
            for name in WOMEN.filter(like="b7_")
        }
    )
    assert compute(dhs_study(tmp_path, stata(tmp_path, women))).said(
        "heaping_at_12_months", region="All"
    )
    assert not surveyed.said("heaping_at_12_months", region="All")


def test_several_surveys_are_rounds_of_one_trend(tmp_path, surveyed):
    earlier = dhs_women(Scenario(women=2_000, noise=True, seed=1), 2002.0)
    (tmp_path / stata(tmp_path, earlier)).rename(tmp_path / "earlier.dta")
    surveys = [{"file": file, "format": "dhs"} for file in ("earlier.dta", stata(tmp_path))]
    surveys[1]["round"] = "2010"
    results = compute(
        make_study(tmp_path, replicates=100, study={"surveys": surveys, "rounds": {}})
    )
    key = {"region": "All", "round": "2010", "method": "birth_history"}
    assert_same(results.rows(**key), surveyed.rows(**key))
    assert set(results.estimates["round"]) == {"2001", "2010"}
    assert results.value(sex="both", indicator="logit_slope") < 0


def test_a_survey_without_siblings_runs_the_rest(tmp_path):
    results = compute(
        dhs_study(tmp_path, stata(tmp_path, WOMEN.drop(columns=WOMEN.filter(like="mm").columns)))
    )
    assert "no sibling histories" in results.said("missing_input", method="sibling_history")
    assert {"birth_history", "child_mortality"} < set(results.estimates.method)


def in_calendar(code, shift):
    dated = ["v008", "v011", *WOMEN.filter(regex="^(b3|mm4|mm8)_")]
    return WOMEN.assign(v000=code, **{name: WOMEN[name] - shift for name in dated})


@pytest.mark.parametrize(("code", "shift"), [("ET6", 92), ("NP6", -680), ("AF6", 255)])
def test_other_calendars_are_converted(tmp_path, surveyed, code, shift):
    row = compute(dhs_study(tmp_path, stata(tmp_path, in_calendar(code, shift)))).one(
        region="All", variant="0-2", indicator="tfr"
    )
    known = surveyed.one(region="All", variant="0-2", indicator="tfr")
    assert (row.value, row.date) == (known.value, pytest.approx(known.date, abs=0.05))


def test_an_unknown_calendar_is_refused_unless_the_round_is_dated(tmp_path):
    file = stata(tmp_path, in_calendar("XX6", -900))
    assert "under `rounds:`" in problems_of(dhs_study(tmp_path, file))
    assert (
        compute(dhs_study(tmp_path, file, rounds={"2010": 2010.0}))
        .one(region="All", variant="0-2", indicator="tfr")
        .date
        == 2008.5
    )


def test_days_of_interview_date_a_recent_survey(tmp_path):
    day = (pd.Timestamp("2009-12-29") - pd.Timestamp("1899-12-30")).days
    results = compute(dhs_study(tmp_path, stata(tmp_path, WOMEN.assign(v008a=day))))
    assert saved(results, "births").date[0] == pytest.approx(2009 + 362.5 / 365, abs=0.003)


def test_an_ever_married_sample_uses_each_regions_all_women_factor(tmp_path, surveyed):
    women = WOMEN.assign(v020=1, awfactt=125, awfactu=200)
    results = compute(dhs_study(tmp_path, stata(tmp_path, women)))
    for region, factor in (("All", 1.25), ("urban", 2)):
        for key in (
            {"variant": "0-2", "indicator": "tfr"},
            {"method": "pf_ratio", "age": 25, "indicator": "parity"},
        ):
            assert results.value(region=region, **key) == pytest.approx(
                surveyed.value(region=region, **key) / factor
            )
    assert "no all-women factor for v106" in problems_of(
        dhs_study(tmp_path, "women.dta", by=["v106"])
    )


def test_wrong_and_damaged_files_say_what_was_expected(tmp_path):
    def refusal(women, **survey):
        return problems_of(dhs_study(tmp_path, stata(tmp_path, women), **survey))

    assert "a household recode" in refusal(pd.DataFrame({"hv001": [1], "hv005": [1]}))
    assert "no variable v206" in refusal(WOMEN.drop(columns="v206"))
    assert "no variable v024" in refusal(WOMEN, by=["v024"])
    assert "Did you mean secondary?" in refusal(
        WOMEN, settings={"differentials": {"covariates": {"v106": "secondry"}}}
    )
    for name in (stata(tmp_path), spss(tmp_path), "WOMEN.SAV"):
        whole = (tmp_path / name).read_bytes()
        (tmp_path / name).write_bytes(whole[: len(whole) // 2])
        assert "damaged" in problems_of(dhs_study(tmp_path, name))


@needs_public
def test_the_model_surveys_stata_and_spss_files_agree(tmp_path):
    first, second = (
        compute(
            dhs_study(
                tmp_path / name,
                str(PUBLIC / "dhs_model" / name),
                {"differentials": {"covariates": {"v106": "higher"}}},
                50,
            )
        )
        for name in ("ZZIR62FL.zip", "ZZIR62FL_spss.zip")
    )
    assert_same(first.estimates, second.estimates)

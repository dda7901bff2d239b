"""What must hold of any stage. A new one is tested here as soon as it is declared."""

import ast
import io
import re
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from helpers import assert_sound, compute, make_study, mokola

from mortflow.audit import finding_texts
from mortflow.base import paths
from mortflow.engine import columns, declarations, frames, schemas
from mortflow.engine.declarations import METHODS, STAGES
from mortflow.locale import speaking
from mortflow.pipeline import computing
from mortflow.simulate import Scenario, dhs_women, tables

# One worker takes all of these, so that the study is computed once.
pytestmark = pytest.mark.xdist_group("every_stage")
# The engine gives these for any stage.
ANY_STAGE = {"not_estimable", "failed_replicates"}
SCENARIO = Scenario(
    regions=3,
    people=30_000,
    women=1_500,
    noise=True,
    migration=0.005,
    hiv=0.05,
    unstated_parity=0.3,
)
TABLES = tables(SCENARIO)
TABLES["indices"] = pd.DataFrame(
    {"region": SCENARIO.region_names, "round": "2010", "sex": "male", "indicator": "5q0"}
).assign(value=[0.05, 0.1, 0.2])
TABLES["rates"] = TABLES["deaths"].assign(rate=lambda t: t.deaths / TABLES["population"].population)
TABLES["rates"] = TABLES["rates"].drop(columns="deaths").dropna()
TABLES["differentials"] = pd.concat(
    mokola("differentials").assign(region=name, round="2010") for name in SCENARIO.region_names
)
for kind, declared in declarations.TABLES.items():
    if "example" in declared:
        rows = pd.read_csv(io.StringIO(declared["example"]))
        TABLES[kind] = pd.concat(
            [rows.assign(region=name, round="2010") for name in SCENARIO.region_names],
            ignore_index=True,
        )
WOMEN = dhs_women(Scenario(women=1_200, noise=True)).assign(v024=lambda t: t.v021 % 3 + 1)
COUNTS = ["deaths", "dead", "births", "maternal_deaths", "rate", "net_migrants"]

OPTIONS = {
    "graduation": {"methods": ["sprague", "beers", "monotone"]},
    "life_table": {"extend_to": 100, "single_years": True},
    "widowhood": {"marriage_age": {"male": 25, "female": 20}},
}


def spoiled(table, rng):
    """Region 1 has no events, Region 2 few, and Region 3 lacks figures at some ages."""
    if "population" in table:
        return table[(table.region != "Region 3") | (table.age != "10-14") | (table.sex == "male")]
    table = table.astype({name: float for name in COUNTS if name in table})
    for name in (name for name in COUNTS if name in table):
        table.loc[table.region == "Region 1", name] = 0
        table.loc[(table.region == "Region 2") & (rng.random(len(table)) < 0.6), name] = 0
        gaps = (table.region == "Region 3") & (rng.random(len(table)) < 0.25)
        table[name] = table[name].astype(object).mask(gaps, "..")
    return table


def watch_stages(monkeypatch):
    """Gathers each stage's own tables, before the audit."""
    made, run_stage = defaultdict(list), computing.run_stage

    def watched(stage, *arguments):
        for name, table in run_stage(stage, *arguments):
            made[stage, name].append(table)
            yield name, table

    monkeypatch.setattr(computing, "run_stage", watched)
    return made


def as_frames(made):
    return {
        key: pd.DataFrame([row for table in parts for row in columns.to_rows(table)])
        for key, parts in made.items()
    }


def outputs(folder, monkeypatch, given, women, part="study"):
    """The results, and each stage's own tables."""
    folder.mkdir(exist_ok=True)
    women.to_parquet(folder / "women.parquet")
    survey = {"file": "women.parquet", "format": "dhs", "round": "2011", "by": ["v024"]}
    settings = {"differentials": {"covariates": {"v025": 1}}, "on_error": "skip"} | OPTIONS
    study = {"rounds": SCENARIO.dates, "surveys": [survey], "areas": "areas.csv"}
    districts = "".join(f"{name},Land\n" for name in (*SCENARIO.region_names, "Empty"))
    (folder / "areas.csv").write_text(f"region,parent\nLand,\n{districts}")
    made = watch_stages(monkeypatch)
    results = compute(make_study(folder, settings, replicates=40, study=study, **given), part)
    monkeypatch.undo()
    return results, as_frames(made)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    rng, folder = np.random.default_rng(0), tmp_path_factory.mktemp("stages")
    few = WOMEN[(WOMEN.v024 > 1) | (WOMEN.v012 < 18)]
    cases = {
        "whole": (TABLES, WOMEN),
        "spoiled": ({kind: spoiled(table, rng) for kind, table in TABLES.items()}, few),
        "table region": (TABLES, WOMEN, "study/parts/region=Region%202"),
        "survey region": (TABLES, WOMEN, "study/parts/region=v024%202"),
    }
    with pytest.MonkeyPatch.context() as patch:
        return {name: outputs(folder / name, patch, *given) for name, given in cases.items()}


@pytest.mark.parametrize("stage", STAGES)
def test_a_region_alone_equals_the_same_region_in_a_batch(made, stage):
    compared = 0
    for case, region in (("table region", "Region 2"), ("survey region", "v024 2")):
        for name in ("estimates", "life_tables"):
            if len(alone := made[case][1].get((stage, name), ())):
                among = made["whole"][1][stage, name]
                alone, among = (t[t.region.isin([region, "Empty"])] for t in (alone, among))
                order = [c for c in schemas.KEY if c in alone]
                first, second = (t.sort_values(order, ignore_index=True) for t in (alone, among))
                pd.testing.assert_frame_equal(first, second, rtol=1e-6)
                compared += len(alone)
    assert compared


@pytest.mark.parametrize("stage", STAGES)
def test_zeros_and_missing_groups_leave_no_empty_estimate_unexplained(made, stage):
    estimates, findings = (made["spoiled"][1][stage, name] for name in ("estimates", "findings"))
    assert len(estimates) and len(findings)
    assert (estimates[estimates.value.isna()]["flags"] != "").all()


def test_the_results_of_spoiled_data_are_sound(made):
    assert_sound(made["spoiled"][0])


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("case", ["whole", "spoiled"])
def test_all_that_a_stage_emits_was_declared(made, case, stage):
    declared, tables = STAGES[stage], made[case][1]
    own, rows = {*declared.methods, *declared.shared_methods}, tables[stage, "estimates"]
    for method, name, aged in set(zip(rows.method, rows.indicator, rows.age.notna(), strict=True)):
        assert method in own and name in METHODS[method]["by_age" if aged else "summary"]
    if len(findings := tables[stage, "findings"]):
        assert set(findings.method) <= own
        assert set(findings.code) <= {*declared.findings, *ANY_STAGE}


@pytest.mark.parametrize("stage", [name for name in STAGES if "points" in STAGES[name].writes])
def test_the_best_estimate_takes_a_stages_points(made, stage):
    results, tables = made["whole"]
    points = tables[stage, "points"].query("indicator in ('5q0', '45q15')")
    labels = ["region", "round", "method", "variant", "sex", "indicator"]
    taken = points[labels].drop_duplicates().merge(results.evidence, how="left")
    assert len(taken) and taken.value.notna().all()
    assert not results.said("unused_evidence")


def two_censuses(folder, weight, design):
    """Two files of persons, with every question that records can answer."""
    rng, surveys, size = np.random.default_rng(1), [], 30_000
    for label, level in (("2000", 1), ("2010", 0.9)):
        age, female = np.minimum(rng.exponential(22, size), 95).astype(int), rng.random(size) < 0.5
        born = rng.poisson(np.clip(age - 15, 0, 28) / 5)
        mothers = female & (age >= 15) & (age < 50)
        people = pd.DataFrame(
            {
                "age": age,
                "sex": np.where(female, "female", "male"),
                "weight": weight * rng.choice([0.5, 1.5], size),
                "cluster": rng.integers(1, 60, size),
                "ever_born": pd.Series(born).where(mothers),
                "dead": pd.Series(rng.binomial(born, 0.12 * level)).where(mothers),
            }
        )
        for parent, older in (("mother", 0), ("father", 8)):
            dead = rng.random(size) < (0.02 + ((age + older) / 75) ** 2.4) * level
            people[f"{parent}_alive"] = 1 + dead
        people = people if design else people.drop(columns="cluster")
        people.to_csv(folder / f"{label}.csv", index=False)
        columns = {name: name for name in people}
        survey = {"file": f"{label}.csv", "format": "records", "round": label, "columns": columns}
        surveys.append(survey | {"codes": {"alive": 1, "dead": 2}})
    women = WOMEN.assign(v005=WOMEN.v005 * weight)
    women.to_parquet(folder / "women.parquet")
    surveys.append({"file": "women.parquet", "format": "dhs", "round": "2011"})
    return {"rounds": {"2000": 2000.5, "2010": 2010.5}, "surveys": surveys}


@pytest.fixture(scope="module", params=[True, False], ids=["clusters", "no clusters"])
def by_weight(request, tmp_path_factory):
    found = []
    for weight in (1, 128):
        folder = tmp_path_factory.mktemp("weights")
        study = two_censuses(folder, weight, request.param)
        with pytest.MonkeyPatch.context() as patch:
            made = watch_stages(patch)
            compute(make_study(folder, OPTIONS, replicates=40, study=study))
        found.append({s: frames.of_tables(made[s, "estimates"], schemas.ESTIMATES) for s in STAGES})
    return found


def test_scaling_the_weights_changes_no_interval(by_weight):
    light, heavy = by_weight
    with_intervals = {stage for stage in STAGES if light[stage].lower.notna().any()}
    assert with_intervals >= {"child_trend", "adjusted_orphanhood", "life_tables", "best_estimate"}
    for stage in with_intervals:
        # As a share of the estimate, since a count and its limits do grow with the weights.
        first, second = (
            rows[["lower", "upper"]].div(rows.value, axis=0)[rows.value.abs() > 1e-9]
            for rows in (light[stage], heavy[stage])
        )
        pd.testing.assert_frame_equal(first, second, rtol=1e-4, obj=stage)


def test_every_message_is_a_literal_that_gettext_can_extract():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in paths.PACKAGE.rglob("*.py"))
    calls = [n for tree in trees for n in ast.walk(tree) if isinstance(n, ast.Call)]
    texts = [call.args[0] for call in calls if getattr(call.func, "id", "") == "N_"]
    assert len(texts) > 100 and all(isinstance(text, ast.Constant) for text in texts)


def test_findings_are_worded_only_when_written_and_in_any_language(made):
    rows = made["whole"][1]["child_mortality", "findings"].query("code == 'few_deaths'")
    assert rows.message.nunique() == 1
    with speaking("fr"):
        said = finding_texts.worded(rows.assign(touches="")).message.iloc[0]
    assert re.search(r"décès.*mères.* 15-19 ans.* \d", said)

"""What must hold of any stage. A new one is tested here as soon as it is declared."""

import ast
import re
import subprocess
import sys
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, assert_sound, compute, make_study, mokola

from mortflow.audit import finding_texts
from mortflow.base import paths
from mortflow.engine import columns, declarations, schemas
from mortflow.engine.declarations import METHODS, STAGES
from mortflow.engine.findings import KINDS
from mortflow.locale import speaking
from mortflow.pipeline import graph, in_memory
from mortflow.simulate import Scenario, dhs_women, tables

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


def outputs(folder, monkeypatch, given, women, part="study"):
    """The results, and each stage's own tables before the audit."""
    made, work = defaultdict(list), in_memory._work

    def watched(stage):
        def run(settings, inputs):
            for name, table in work(stage)(settings, inputs):
                made[stage, name].append(table)
                yield name, table

        return run

    folder.mkdir(exist_ok=True)
    women.to_parquet(folder / "women.parquet")
    survey = {"file": "women.parquet", "format": "dhs", "round": "2011", "by": ["v024"]}
    settings = {"differentials": {"covariates": {"v025": 1}}, "on_error": "skip"} | OPTIONS
    study = {"rounds": SCENARIO.dates, "surveys": [survey], "areas": "areas.csv"}
    districts = "".join(f"{name},Land\n" for name in (*SCENARIO.region_names, "Empty"))
    (folder / "areas.csv").write_text(f"region,parent\nLand,\n{districts}")
    monkeypatch.setattr(in_memory, "_work", watched)
    results = compute(make_study(folder, settings, replicates=40, study=study, **given), part)
    monkeypatch.undo()
    frames = {
        key: pd.DataFrame([row for table in parts for row in columns.to_rows(table)])
        for key, parts in made.items()
    }
    return results, frames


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
    assert (estimates[estimates.value.isna()]["flags"] != 0).all()


def test_the_results_of_spoiled_data_are_sound(made):
    assert_sound(made["spoiled"][0])


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("case", ["whole", "spoiled"])
def test_all_that_a_stage_emits_was_declared(made, case, stage):
    declared, frames = STAGES[stage], made[case][1]
    own, rows = {*declared.methods, *declared.shared_methods}, frames[stage, "estimates"]
    for method, name, aged in set(zip(rows.method, rows.indicator, rows.age.notna(), strict=True)):
        assert method in own and name in METHODS[method]["by_age" if aged else "summary"]
    if len(findings := frames[stage, "findings"]):
        assert set(findings.method) <= own
        assert set(findings.code) <= {*declared.findings, *ANY_STAGE}


@pytest.mark.parametrize("stage", STAGES)
def test_a_declaration_names_only_what_exists_and_its_rule_names_its_tables(stage):
    declared = STAGES[stage]
    assert {*declared.reads, *declared.runs_on} <= declarations.TABLES.keys()
    assert set(declared.all_settings) <= declarations.SETTINGS.keys()
    assert set(declared.findings) <= KINDS.keys()
    rules = "".join(path.read_text() for path in ROOT.glob("rules/*.smk"))
    inputs = rules.partition(f"rule estimate_{stage}:")[2].partition("output:")[0]
    assert re.findall(r'table\("(\w+)"\)', inputs) == declared.reads


def test_the_plan_reads_the_graph_that_snakemake_draws(tmp_path):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--rulegraph", "dot"]
    drawn = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    names = dict(re.findall(r'(\d+)\[label = "estimate_(\w+)"', drawn))
    edges = {(names.get(a), names.get(b)) for a, b in re.findall(r"(\d+) -> (\d+)", drawn)}
    read = {(earlier, stage) for stage, own in graph.upstream().items() for earlier, *_ in own}
    assert {edge for edge in edges if all(edge)} == read
    assert set(names.values()) == set(graph.upstream()) == set(STAGES)
    assert {path.stem for path in paths.PACKAGE.glob("stages/[a-z]*.py")} == set(STAGES)


def test_every_message_is_a_literal_that_gettext_can_extract():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in paths.PACKAGE.rglob("*.py"))
    calls = [n for tree in trees for n in ast.walk(tree) if isinstance(n, ast.Call)]
    texts = [call.args[0] for call in calls if getattr(call.func, "id", "") == "N_"]
    assert len(texts) > 100 and all(isinstance(text, ast.Constant) for text in texts)


def test_findings_are_worded_only_when_written_and_in_any_language(made):
    rows = made["whole"][1]["child_mortality", "findings"].query("code == 'few_deaths'")
    labels = columns.Labels()
    assert rows.message.nunique() == 1
    coded = {name: labels.codes(rows[name]) for name in rows if name != "age"}
    coded["age"] = rows.age.fillna(-1).to_numpy(int)
    with speaking("fr"):
        said = labels.texts[finding_texts.worded(coded, labels)["message"][0]]
    assert re.search(r"décès.*mères.* 15-19 ans.* \d", said)

"""Programs written for releases 1.0 and 1.1 keep working, and what they stored still opens.

`stored/format_1` holds a simulated study and the tables that release 1.0 made of it, and
`stored/release_1_1` a simulated study of districts with those that release 1.1 made.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, assert_same, compute, run_cli

import mortflow
from mortflow import simulate
from mortflow.engine import schemas
from mortflow.inputs.study.study import load
from mortflow.pipeline import in_memory
from mortflow.pipeline.runs import Run
from mortflow.report import export

RELEASES = {"1.0": "1450d05", "1.1": "bb49c45"}
DISTRICTS = ROOT / "tests/stored/release_1_1"
STORED = ROOT / "tests/stored/format_1"
TABLES = ("estimates", "life_tables", "findings", "headlines", "published")


def test_stored_results_open_whole():
    results = mortflow.read_results(STORED / "results")
    assert results.provenance["format_version"] == 1
    assert results.trends.empty and results.evidence.empty and "headlines" in repr(results)
    for name in TABLES:
        path = next((STORED / "results").glob(f"{name}.*"))
        raw = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
        table = getattr(results, name)
        assert len(table) == len(raw) > 0 and list(table)[: raw.shape[1]] == list(raw)


def test_a_stored_study_gives_its_stored_estimates_under_the_same_columns():
    then, now = mortflow.read_results(STORED / "results"), compute(STORED / "study.yaml")
    for name in TABLES:
        old = list(getattr(then, name))
        assert list(getattr(now, name))[: len(old)] == old
    again = then.estimates[list(schemas.KEY)].merge(now.estimates, how="left")
    # The release left out of its means the age groups that are now pooled, which biased them.
    kept = ~again["flags"].fillna("").str.contains("groups_pooled")
    assert kept.mean() > 0.99
    assert_same(again[kept], then.estimates[kept], [*schemas.KEY, "value", "date"])


def test_the_releases_headlines_can_still_be_had():
    study = load(STORED / "study.yaml", {"headlines": "classical"})
    now = export.to_frame(in_memory.compute(study, Run("stored"))[0]["headlines"])
    then = mortflow.read_results(STORED / "results").headlines
    assert_same(now, then, ["measure", *schemas.KEY, "value", "date", "why"])


def test_stored_results_of_release_1_1_open_whole():
    results = mortflow.read_results(DISTRICTS / "results")
    assert results.provenance["versions"]["mortflow"] == "1.1.0"
    assert results.comparisons.empty and results.projections.empty
    for name in schemas.RESULTS.keys() - {"comparisons", "projections"}:
        path = next((DISTRICTS / "results").glob(f"{name}.*"))
        raw = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
        table = getattr(results, name)
        assert len(table) == len(raw) and list(table) == list(raw)
        numbers = list(table.select_dtypes(float))
        assert np.allclose(table[numbers], raw[numbers].astype(float), equal_nan=True)


@pytest.fixture(scope="module")
def districts_now():
    return compute(DISTRICTS / "study.yaml")


def classical(name, table):
    """The rows and columns that do not depend on the best estimate's figures."""
    if name in ("trends", "by_area", "headlines", "evidence"):
        labels = ["region", "parent", "name", "code", "round", "measure", "sex", "indicator"]
        table = table[table.measure != "completeness"] if name == "headlines" else table
        table = table[table.indicator.isin(["5q0", "45q15"])] if name == "evidence" else table
        return table[[column for column in labels if column in table]].drop_duplicates()
    if name == "published":
        return table[["region", "method", "indicator", "published"]]
    own = table.isin(["best_estimate", "uncorrected_estimate", "area_estimate", "best", "area"])
    return table[~own[[column for column in ("method", "variant") if column in table]].any(axis=1)]


@pytest.mark.parametrize("name", [*TABLES, "trends", "evidence", "by_area"])
def test_a_stored_study_of_release_1_1_gives_its_stored_results(districts_now, name):
    then, now = (
        getattr(mortflow.read_results(DISTRICTS / "results"), name),
        getattr(districts_now, name),
    )
    assert list(now)[: then.shape[1]] == list(then)
    # The best estimate has been corrected since, and with it all that is made from it.
    then, now = classical(name, then), classical(name, now)
    if name == "findings":
        # Their words change, and their codes and places do not.
        then = then.drop(columns="message")
    labels = [column for column in then if then[column].dtype != float or column == "date"]
    assert_same(*(table.sort_values(labels) for table in (now, then)), list(then))


@pytest.mark.parametrize("release", RELEASES)
def test_a_folder_that_a_release_wrote_can_be_run_over(tmp_path, release):
    archive = subprocess.run(["git", "archive", RELEASES[release]], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("the release is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(tmp_path / "release", filter="data")
    shutil.copytree(STORED, tmp_path / "mine", ignore=shutil.ignore_patterns("results"))
    subprocess.run(
        [sys.executable, "-m", "mortflow", "run", "mine"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "release/src")},
        capture_output=True,
        check=True,
    )
    (notes := tmp_path / "results/stored/figures/notes.txt").write_text("mine")
    path = tmp_path / "mine/study.yaml"
    path.write_text(path.read_text().replace("family: north", "family: south"))
    run_cli("run", "mine", cwd=tmp_path)
    assert_same(mortflow.read_results(notes.parents[1]).estimates, compute(path).estimates)
    assert notes.exists() and not list(tmp_path.glob("results/**/*(yours)*"))


def test_a_program_that_uses_every_released_name_runs(tmp_path):
    scenario = simulate.Scenario(
        regions=2,
        rounds=(2000.0, 2010.0),
        people=50_000,
        women=2_000,
        varied=True,
        mortality_decline=0.01,
        mmr=400,
        migration=0.0,
        completeness=0.8,
        coverage=(0.95, 1),
        deaths_are="last_12_months",
        heaping=0.1,
        noise=True,
        seed=3,
    )
    assert {"children", "population", "deaths"} <= simulate.tables(scenario).keys()
    assert {"indicator", "date", "value"} <= set(simulate.truth(scenario, dates=[2005]))
    assert "b3_01" in simulate.dhs_women(scenario, date=2010.0)
    study = simulate.write_study(
        scenario,
        folder=tmp_path / "a",
        kinds=["children"],
        settings={"uncertainty": {"replicates": 40}},
    )
    assert "child_mortality" in mortflow.check(study=study)
    said = []
    (folder,) = mortflow.run(
        study,
        out=tmp_path / "out",
        regions=["Region 1"],
        rounds=["2010"],
        cores=1,
        profile="laptop",
        snakemake_args=["--keep-going"],
        progress=said.append,
    )
    results = mortflow.read_results(folder=folder)
    assert said and isinstance(results, mortflow.Results) and results.folder == folder
    assert len(mortflow.Results(folder).headlines)
    assert all(isinstance(getattr(results, name), pd.DataFrame) for name in TABLES)
    assert results.provenance["format_version"] == mortflow.FORMAT_VERSION
    assert re.fullmatch(r"\d+\.\d+.*", mortflow.__version__)
    with pytest.raises(mortflow.InputError) as caught:
        mortflow.check(tmp_path / "nothing.yaml")
    assert "no such study file" in caught.value.problems[0]


def test_a_program_that_uses_every_name_added_in_release_1_1_runs(tmp_path):
    scenario = simulate.Scenario(regions=2, provinces=1, hiv=0.05, unstated_parity=0.1)
    assert {"hiv", "parities"} <= simulate.tables(scenario).keys()
    settings = {"uncertainty": {"replicates": 0}}
    study = simulate.write_study(scenario, tmp_path / "a", kinds=["children"], settings=settings)
    assert "Régions" in mortflow.check(study, language="fr")
    (folder,) = mortflow.run(
        study,
        out=tmp_path / "out",
        regions=(),
        rounds=(),
        cores=None,
        profile=None,
        snakemake_args=(),
        progress=None,
        language="fr",
    )
    table = pd.read_csv(tmp_path / "a/children.csv")
    in_memory = mortflow.estimate(study={"rounds": scenario.dates, "tables": {"children": table}})
    for results in (mortflow.read_results(folder), mortflow.estimate(study), in_memory):
        assert isinstance(results.provenance, dict) and "Under-five" in results._repr_html_()
        for name in (*TABLES, "life_tables_single", "trends", "evidence", "by_area"):
            assert isinstance(getattr(results, name), pd.DataFrame)
        assert len(results.trends) and len(results.evidence) and len(results.by_area)
    assert in_memory.folder is None
    with pytest.raises(RuntimeError):
        mortflow.run(study, out=tmp_path / "out", snakemake_args=["no-such-target"])

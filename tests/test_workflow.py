"""The whole graph, through Snakemake."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import (
    MOKOLA,
    PUBLIC,
    ROOT,
    assert_same,
    make_study,
    mokola,
    needs_public,
    run_cli,
    select,
)

import mortflow
from mortflow.base import paths
from mortflow.engine.kinds import KINDS
from mortflow.locale import LANGUAGES
from mortflow.pipeline import graph
from mortflow.report import terminal
from mortflow.simulate import Scenario, truth, write_study

pytestmark = pytest.mark.xdist_group("examples")


def snakemake(*arguments, cwd):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", *arguments]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_a_run_shows_progress_and_ends_with_the_headlines_and_the_report(examples_run):
    out, said = examples_run
    assert "mokola: child mortality" in said
    assert re.search(r"45q15 +female +0.1\d\d .* 2007.0  best_estimate \(carried\)", said)
    assert f"Report: {out / 'mokola/report.html'}" in said


@pytest.mark.parametrize("name", paths.examples())
def test_the_workflow_gives_what_estimate_does(examples_run, name):
    results, in_memory = mortflow.read_results(examples_run[0] / name), mortflow.estimate(name)
    for table in ("estimates", "life_tables", "findings", "headlines"):
        pd.testing.assert_frame_equal(getattr(results, table), getattr(in_memory, table))


def test_the_results_have_the_documented_columns(examples_run):
    folder = examples_run[0] / "mokola"
    headers = {
        name: (folder / f"{name}.csv").read_text().partition("\n")[0]
        for name in ("estimates", "life_tables", "findings")
    }
    assert headers == {
        "estimates": (
            "region,round,method,variant,sex,group,age,indicator,value,lower,upper,date,flags"
        ),
        "life_tables": "region,round,variant,sex,age,n,mx,qx,ax,lx,dx,Lx,Tx,ex,"
        "qx_lower,qx_upper,ex_lower,ex_upper,preferred",
        "findings": "region,round,method,sex,age,code,severity,message,touches",
    }
    assert_same(
        pd.read_csv(folder / "estimates.csv"),
        pd.read_parquet(folder / "estimates.parquet"),
        ["value", "lower", "date"],
    )
    provenance = json.loads((folder / "provenance.json").read_text())
    assert provenance["format_version"] == mortflow.FORMAT_VERSION
    assert provenance["settings"]["orphanhood.mean_age.mother"] == 26
    assert set(provenance["inputs"]) == {path.name for path in MOKOLA.iterdir()}


def test_the_serious_findings_on_record_are_those_in_the_table(examples_run):
    folder = examples_run[0] / "simulated_districts"
    record = json.loads((folder / ".mortflow.json").read_text())
    assert record["serious"]
    assert terminal.serious_findings(folder, record) == terminal.serious_findings(folder, {}) != []


def test_the_record_has_the_checksum_of_every_published_file(examples_run):
    folder = examples_run[0] / "simulated_districts"
    recorded = json.loads((folder / ".mortflow.json").read_text())["files"]
    assert {"estimates.csv", "estimates.parquet", "report.html"} <= set(recorded)
    for name, file in recorded.items():
        assert file["crc32"] == zlib.crc32((folder / name).read_bytes()), name


def test_mokola_takes_few_jobs_and_little_memory(examples_run):
    logs = [path.read_text().split() for path in examples_run[0].glob(".work/mokola/logs/**/*.log")]
    assert 5 < len(logs) < 12
    assert all(int(log[-1]) < 400 for log in logs if "peak_mb:" in log)


def test_the_y_transformation_derives_its_level_and_growth_rate(tmp_path):
    scenario = Scenario(heaping=0.3)
    study = write_study(
        scenario,
        tmp_path,
        kinds=["population", "children"],
        settings={"uncertainty": {"replicates": 50}},
    )
    estimates = mortflow.estimate(study).estimates
    own = select(estimates, sex="female", round="2010")
    fitted = select(own, variant="y_transformation", age=None).set_index("indicator")
    totals = (
        select(estimates, sex="female", method="age_quality", indicator="population")
        .groupby("round")
        .value.sum()
    )
    assert fitted.value["growth_rate"] == pytest.approx(
        np.log(totals["2010"] / totals["2000"]) / 10
    )
    assert (
        fitted.value["level"] == select(own, method="child_trend", indicator="level").value.item()
    )
    assert fitted.lower["alpha"] < fitted.upper["alpha"]
    known = select(truth(scenario, [2010]), sex="female", indicator="5q0").value.item()
    assert select(own, method="child_trend", indicator="5q0").value.item() == pytest.approx(
        known, rel=0.1
    )


def test_plain_snakemake_runs_file_targets_and_reports(tmp_path, example):
    study = ("--config", "studies=[nigeria_maternal]")
    snakemake("--cores", "2", *study, cwd=tmp_path)
    assert_same(
        mortflow.read_results(tmp_path / "results/nigeria_maternal").estimates,
        example("nigeria_maternal").estimates,
    )
    assert "Nothing to be done" in snakemake("--cores", "2", *study, cwd=tmp_path)
    assert "estimate_adult_mortality" in snakemake("--dag", "dot", *study, cwd=tmp_path)
    snakemake("--report", "report.zip", *study, cwd=tmp_path)
    assert any(
        name.endswith("pf-ratios.svg")
        for name in zipfile.ZipFile(tmp_path / "report.zip").namelist()
    )
    part = "results/nigeria_maternal/parts/region=Urban"
    snakemake(f"{part}/estimates.csv", "--cores", "2", *study, cwd=tmp_path)
    assert_same(
        mortflow.read_results(tmp_path / part).estimates,
        example("nigeria_maternal").rows(region="Urban"),
    )


def test_a_dry_run_computes_nothing(tmp_path):
    said = run_cli("run", "mokola", "--out", tmp_path / "out", "--dry-run", "--profile", "laptop")
    assert "ingest" in said and "best_estimate" in said
    assert not list(tmp_path.iterdir())


def test_the_rules_have_the_graph_that_the_stages_declare(tmp_path):
    drawn = snakemake("--rulegraph", "dot", cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] in ([], [".snakemake"])
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', drawn))
    edges = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", drawn)}
    between_jobs = [edge for edge in edges if not {"ingest", "publish"} & {*edge}]
    assert len(between_jobs) == sum(len(sources.jobs) for sources in graph.SOURCES.values())
    assert ("estimate_child_mortality", "adjust_ages") in edges
    assert {path.stem for path in ROOT.glob("scripts/*.py")} == {*rules.values()} - {"all"}


def test_results_never_replace_a_users_own_files(tmp_path):
    shutil.copytree(MOKOLA, tmp_path / "mokola")
    assert "published.csv: the results would replace it" in run_cli(
        "run", "mokola", "--out", ".", cwd=tmp_path, status=2
    )
    assert "already holds" in run_cli("init", "mokola", cwd=tmp_path, status=2)
    assert (tmp_path / "mokola/published.csv").read_bytes() == (
        MOKOLA / "published.csv"
    ).read_bytes()


def test_an_unknown_region_is_bad_input(tmp_path):
    said = run_cli(
        "run",
        make_study(tmp_path, children=mokola("children")),
        "--region",
        "Al",
        "--out",
        tmp_path / "out",
        status=2,
    )
    assert "Did you mean All?" in said and "Traceback" not in said


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_templates_sheets_are_read_once_filled_in(tmp_path, language):
    run_cli("init", tmp_path, "--language", language)
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    assert book.sheetnames == list(KINDS)
    kinds = [kind for kind in KINDS if "age" in KINDS[kind].labels and KINDS[kind].method]
    for kind in kinds:
        for row in book[kind].iter_rows(min_row=5):
            for cell in row[len(KINDS[kind].labels) :]:
                cell.value = {"rate": 0.02, "maternal_deaths": 0}.get(
                    book[kind].cell(4, cell.column).value, 1
                )
    book.save(tmp_path / "template.xlsx")
    study = make_study(tmp_path, **dict.fromkeys(kinds, tmp_path / "template.xlsx"))
    said = mortflow.check(study)
    assert said.count("from a workbook, header on row 4") == len(kinds) > 8
    assert "set aside" not in said
    in_english = tmp_path / "english"
    run_cli("init", in_english)
    for sheet in openpyxl.load_workbook(in_english / "template.xlsx"):
        book[sheet.title]["A1"], book[sheet.title]["A2"] = sheet["A1"].value, sheet["A2"].value
    book.save(tmp_path / "template.xlsx")
    assert mortflow.check(study) == said


@needs_public
def test_hundreds_of_rounds_with_real_faults_take_few_jobs(tmp_path):
    said = run_cli("run", PUBLIC / "world_orphanhood", "--out", tmp_path, "--only-tables")
    results = mortflow.read_results(tmp_path / "world_orphanhood")
    assert 5 < said.count("] world_orphanhood:") <= 30
    assert results.estimates["round"].nunique() > 200 and (results.findings.code == "bad_row").any()

"""Only what changed runs again, and nothing is left stale or half-written."""

import os
import shutil
import signal
import subprocess
import sys
from collections import Counter

import pandas as pd
import pytest
import yaml
from helpers import assert_same, compute, make_study, mokola, run_cli

import mortflow
from mortflow.base import paths
from mortflow.simulate import Scenario, tables

ALWAYS = [
    "reading and checking the inputs",
    "writing the tables",
    "drawing the report",
    "writing the workbook",
    "putting the results in place",
    "auditing the results",
]
LAST = {"life tables": 1, "the best estimate": 1}
MADE = tables(Scenario(regions=14, rounds=(1990.0, 2000.0, 2010.0), women=2_000, noise=True))


class Study:
    def __init__(self, folder, **given):
        self.folder, self.tables, self.settings = folder, given, {}
        self.results = folder / "out" / "study"

    def write(self):
        rounds = {"rounds": {"1990": 1990.0, "2000": 2000.0, "2010": 2010.0}}
        return make_study(self.folder, self.settings, replicates=40, study=rounds, **self.tables)

    def run(self):
        """The stages that ran, once the results are known to equal a fresh run's."""
        said = []
        mortflow.run(self.write(), out=self.results.parent, progress=said.append)
        fresh, kept = compute(self.folder / "study.yaml"), mortflow.read_results(self.results)
        for name in ("estimates", "life_tables", "findings", "headlines"):
            pd.testing.assert_frame_equal(getattr(kept, name), getattr(fresh, name))
        return Counter(job for line in said if (job := line.partition(": ")[2]) not in ALWAYS)


def test_edits_rerun_only_what_they_touch_and_equal_a_fresh_run(tmp_path):
    study = Study(
        tmp_path,
        **{
            kind: MADE[kind][MADE[kind]["round"] != "1990"].copy()
            for kind in ("children", "parents")
        },
    )
    assert study.run()["child mortality"] == 2
    assert not study.run()

    study.tables["parents"].iloc[3, -2] += 1
    jobs = ("survival of parents and siblings", "orphanhood between inquiries, and with HIV")
    assert study.run() == dict.fromkeys(jobs, 1) | LAST

    study.settings = {"life_table": {"adult_from": "brass"}}
    assert study.run() == LAST

    study.tables["children"] = MADE["children"]
    assert study.run() == {
        "child mortality": 1,
        "the trend of child mortality": 1,
        **LAST,
    }

    batch = next((tmp_path / "out/.work/study/tables").glob("*/parents.parquet"))
    batch.unlink()
    study.run()
    assert batch.exists()

    study.tables = {"children": MADE["children"].query("round != '2000' and region != 'Region 2'")}
    study.run()
    assert not list((tmp_path / "out/.work/study/stages").glob("adult_mortality/*"))
    assert 'Region 2"' not in (study.results / "report.html").read_text(encoding="utf-8")


def test_new_code_or_constants_rerun_the_stages_that_use_them(tmp_path):
    copy = tmp_path / "checkout"
    for name in ("src", "rules", "scripts", "config", "resources"):
        shutil.copytree(paths.WORKFLOW / name, copy / name)
    shutil.copy(paths.WORKFLOW / "Snakefile", copy)
    study = make_study(tmp_path, parents=mokola("parents"), differentials=mokola("differentials"))

    def run():
        command = [sys.executable, "-m", "mortflow", "run", study]
        environment = os.environ | {"PYTHONPATH": str(copy / "src")}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        ).stderr

    run()
    with (copy / "src/mortflow/methods/differentials.py").open("a") as file:
        file.write("# changed\n")
    said = run()
    assert "differentials" in said and "survival of parents" not in said
    constants = copy / "resources/constants/orphanhood_timaeus.csv"
    before = (tmp_path / "results/study/estimates.csv").read_text()
    constants.write_text(constants.read_text().replace("-0.1808", "-0.19"))
    assert "survival of parents" in run()
    assert (tmp_path / "results/study/estimates.csv").read_text() != before


def test_a_part_has_the_full_runs_numbers_and_leaves_the_full_results_alone(tmp_path):
    study = Study(
        tmp_path,
        children=MADE["children"].replace({"Region 3": "Côte {d'Or} / 3"}),
        sisters=MADE["sisters"],
    )
    study.run()
    before = contents(study.results)
    (part,) = mortflow.run(
        study.write(),
        out=study.results.parent,
        regions=["Côte {d'Or} / 3"],
        rounds=["2000"],
    )
    whole = mortflow.read_results(study.results).estimates
    assert_same(
        mortflow.read_results(part).estimates,
        whole[whole.region.str.startswith("C") & (whole["round"] == "2000")],
    )
    assert set(mortflow.read_results(part).trends.region) == {"Côte {d'Or} / 3"}
    assert (
        part.parent.parent == study.results
        and "Worked tables".lower() in (part / "report.html").read_text(encoding="utf-8").lower()
    )
    assert contents(study.results) == before


def contents(folder):
    return {
        path.name: path.read_bytes()
        for path in folder.iterdir()
        if path.is_file() and path.name[0] != "."
    }


def test_bad_input_exits_2_and_leaves_the_results_as_they_were(tmp_path):
    study, out = (
        make_study(tmp_path / "a b$c", parents=mokola("parents"), study={"name": "my study"}),
        tmp_path / "o {ut}'",
    )
    run_cli("run", study, "--out", out)
    before, good = contents(out / "my study"), study.with_name("parents.csv").read_text()
    study.with_name("parents.csv").write_text(good.replace("140", "l40"))
    said = run_cli("run", study, "--out", out, status=2)
    assert 'parents.csv, row 3, column alive: "l40"' in said and "Traceback" not in said
    assert contents(out / "my study") == before
    study.with_name("parents.csv").write_text(good)
    run_cli("run", study, "--out", out)
    assert contents(out / "my study") == before


@pytest.mark.skipif(os.name != "posix", reason="kills a process group")
@pytest.mark.parametrize(
    "moment", ["survival of parents", "writing the tables", "putting the results"]
)
def test_a_killed_run_leaves_whole_results_and_the_next_recovers(tmp_path, moment):
    study = make_study(tmp_path, parents=mokola("parents"))
    run_cli("run", study, cwd=tmp_path)
    before = contents(tmp_path / "results/study")
    content = yaml.safe_load(study.read_text())
    study.write_text(
        yaml.safe_dump(content | {"settings": content["settings"] | {"standard": "general"}})
    )
    command = [sys.executable, "-m", "mortflow", "run", study]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        assert any(moment in line for line in process.stderr)
        os.killpg(process.pid, signal.SIGKILL)
    assert contents(tmp_path / "results/study") == before
    run_cli("run", study, cwd=tmp_path)
    assert_same(
        mortflow.read_results(tmp_path / "results/study").estimates, compute(study).estimates
    )


def test_one_cell_of_sisters_reruns_one_stage(tmp_path):
    kinds = ("children", "births", "parents", "sisters")
    study = Study(tmp_path, **{k: MADE[k][MADE[k]["round"] == "2010"].copy() for k in kinds})
    study.run()
    study.tables["sisters"].iloc[3, -1] += 1
    assert study.run() == {"maternal mortality": 1}

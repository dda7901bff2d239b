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
from helpers import assert_same, compute, make_study, mokola, run_cli, select

import mortflow
from mortflow.base import paths
from mortflow.engine import schemas
from mortflow.simulate import Scenario, tables, write_study

ALWAYS = [
    "reading and checking the inputs",
    "writing the tables",
    "putting the results in place",
]
CHILDREN, ADULTS = "child mortality and its level", "adult mortality from relatives"
LAST = {"life tables": 1, "the best estimate": 1, "auditing the results": 1}
MADE = tables(Scenario(regions=14, rounds=(1990.0, 2000.0, 2010.0), women=2_000, noise=True))


class Study:
    def __init__(self, folder, **given):
        self.folder, self.tables, self.settings = folder, given, {}
        self.results = folder / "out" / "study"

    def write(self):
        rounds = {"rounds": {"1990": 1990.0, "2000": 2000.0, "2010": 2010.0}}
        return make_study(self.folder, self.settings, replicates=40, study=rounds, **self.tables)

    def run(self):
        """The jobs that ran, once the results are known to equal a fresh run's."""
        said = []
        mortflow.run(self.write(), out=self.results.parent, progress=said.append, only_tables=True)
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
    assert study.run() == {CHILDREN: 1, ADULTS: 1} | LAST
    assert not study.run()

    study.tables["parents"].iloc[3, -2] += 1
    assert study.run() == {ADULTS: 1} | LAST

    study.settings = {"life_table": {"respondents": "female"}}
    assert study.run() == LAST

    study.tables["children"] = MADE["children"]
    assert study.run() == {CHILDREN: 1, ADULTS: 1} | LAST

    batch = next((tmp_path / "out/.work/study/tables").glob("*/parents.zip"))
    batch.unlink()
    study.run()
    assert batch.exists()

    study.tables = {"children": MADE["children"].query("round != '2000' and region != 'Region 2'")}
    study.run()
    assert not list((tmp_path / "out/.work/study/computed").glob("adults/*"))


class Checkout:
    """A copy of the workflow that a test may edit, with a study to run."""

    def __init__(self, folder, **tables):
        self.folder, self.root = folder, folder / "checkout"
        for name in ("src", "rules", "scripts", "config", "resources"):
            shutil.copytree(paths.WORKFLOW / name, self.root / name)
        shutil.copy(paths.WORKFLOW / "Snakefile", self.root)
        self.study = make_study(folder, **tables)

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    def run(self):
        command = [sys.executable, "-m", "mortflow", "run", self.study, "--only-tables"]
        environment = os.environ | {"PYTHONPATH": str(self.root / "src")}
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stderr.decode()

    def estimates(self):
        return (self.folder / "results/study/estimates.csv").read_text()


def test_new_code_or_constants_rerun_the_stages_however_they_are_imported(tmp_path):
    checkout = Checkout(tmp_path, parents=mokola("parents"))
    (checkout.root / "src/mortflow/demography/own.py").write_text("MOTHERS = 27.0\n")
    relatives = "src/mortflow/demography/relatives.py"
    checkout.edit(relatives, "\nDEFAULT_MEAN", "from .own import MOTHERS\nDEFAULT_MEAN")
    checkout.edit(relatives, '"mother": 27.0', '"mother": MOTHERS')
    checkout.run()
    seen = [checkout.estimates()]
    for edit in (
        ("src/mortflow/demography/own.py", "27.0", "25.25"),
        ("resources/constants/orphanhood_timaeus.csv", "-0.1808", "-0.19"),
    ):
        checkout.edit(*edit)
        assert ADULTS in checkout.run()
        seen.append(checkout.estimates())
    assert len(set(seen)) == 3


def test_a_rule_may_have_comments_and_further_inputs(tmp_path):
    checkout = Checkout(tmp_path, children=mokola("children"), parents=mokola("parents"))
    checkout.run()
    before, notes = checkout.estimates(), tmp_path / "notes.txt"
    notes.write_text("first")
    for rules, job in (("estimates", "adults"), ("reports", "gather")):
        line = f'unpack(inputs_of("{job}")),\n'
        more = f'        # unpack(inputs_of("deaths")),\n        notes="{notes.as_posix()}",\n'
        checkout.edit(f"rules/{rules}.smk", line, line + more)
    assert CHILDREN not in checkout.run()
    notes.write_text("second")
    said = checkout.run()
    assert ADULTS in said and "putting the results" in said and checkout.estimates() == before


def test_several_shards_with_areas_give_what_one_does_and_an_edit_redoes_one(tmp_path):
    scenario = Scenario(regions=7, provinces=2, people=20_000, women=800, noise=True)
    kinds, settings = ["children", "population", "deaths"], {"uncertainty": {"replicates": 40}}
    checkout = Checkout(tmp_path)
    checkout.study = write_study(scenario, tmp_path / "districts", kinds=kinds, settings=settings)
    (tmp_path / "districts/published.csv").write_text(
        "region,round,method,sex,indicator,value\n"
        + "".join(f"Region 6,2010,{m},both,5q0,0.9\n" for m in ("best_estimate", "area_estimate"))
    )
    content = yaml.safe_load(checkout.study.read_text())
    content["tables"]["published"] = "published.csv"
    checkout.study.write_text(yaml.safe_dump(content))
    checkout.edit("src/mortflow/pipeline/shards.py", "= 400, 100", "= 5, 5")
    shards = checkout.run().count("auditing the results")
    assert shards > 1

    table = pd.read_csv(tmp_path / "districts/children.csv", dtype={"round": str})
    table.loc[table.index[table.region == "Region 7"][3], "dead"] += 5
    table.to_csv(tmp_path / "districts/children.csv", index=False)
    said = checkout.run()
    # The district's shard, and that of its province and country, whose sums have changed.
    assert said.count(CHILDREN) == 2 < shards and "pooling the small areas" in said
    kept, fresh = mortflow.read_results(tmp_path / "results/simulated"), compute(checkout.study)
    for name in schemas.RESULTS:
        if name not in ("life_tables_single", "projections"):
            assert_same(getattr(kept, name), getattr(fresh, name))
    assert kept.published.verdict.tolist() == ["differs"] * 2
    assert set(select(kept.headlines, region="Region 7", measure="e0").method) == {"area_estimate"}


def snapshot(folder):
    files = (path for path in folder.rglob("*") if ".snakemake" not in path.parts)
    return {path: path.is_file() and path.stat().st_mtime_ns for path in files}


def test_a_dry_run_changes_nothing_and_says_what_would_run(tmp_path):
    study = Study(tmp_path, children=MADE["children"], parents=MADE["parents"].copy())
    study.run()
    dry_run = ("run", tmp_path / "study.yaml", "--out", tmp_path / "out", "--only-tables", "-n")
    assert "up to date" in run_cli(*dry_run)
    study.tables["parents"].iloc[3, -2] += 1
    study.write()
    before = snapshot(tmp_path)
    jobs = run_cli(*dry_run).partition("these jobs.")[2].split()
    assert jobs == ["adults", "life_tables", "best_estimate", "audit", "gather", "publish"]
    assert snapshot(tmp_path) == before
    assert study.run() == {ADULTS: 1} | LAST


def test_only_tables_leaves_no_report_that_is_out_of_date_and_takes_no_other_away(tmp_path):
    study = Study(tmp_path, parents=MADE["parents"].copy())
    pages = [study.results / name for name in ("report.html", "tables.xlsx", "figures")]
    study.run()
    assert not any(path.exists() for path in pages)
    said = run_cli("run", study.write(), "--out", study.results.parent)
    assert ADULTS not in said and "Report: " in said
    assert not study.run() and all(path.exists() for path in pages)
    study.tables["parents"].iloc[3, -2] += 1
    assert "Tables: " in run_cli("run", study.write(), "--out", tmp_path / "out", "--only-tables")
    assert not any(path.exists() for path in pages)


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
@pytest.mark.parametrize("moment", [ADULTS, "writing the tables", "putting the results"])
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

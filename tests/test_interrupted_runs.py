"""Whatever edits, failures and kills came before, a run publishes what a fresh one would."""

import os
import random
import subprocess
import sys

import pandas as pd
import pytest
from helpers import compute, make_study, mokola

import mortflow
from mortflow.base import paths

pytestmark = pytest.mark.skipif(os.name != "posix", reason="kills a process group")
SEEDS = range(int(os.environ.get("MORTFLOW_TEST_SEEDS", 1)))
# Python imports this as it starts, so it can break any job from outside the product.
SABOTEUR = """
import os, signal, sys
from multiprocessing.util import Finalize

job, when, how = os.environ["FAULT"].split()
def strike():
    os.killpg(0, signal.SIGKILL) if how == "kill" else os._exit(1)
def watch(event, details):
    script = details[0].co_filename if event == "exec" else ""
    if ".snakemake" in script and script.endswith(f"{job}.py"):
        strike() if when == "before" else Finalize(None, strike, exitpriority=0)
sys.addaudithook(watch)
"""
JOBS = ["ingest", "child_mortality", "best_estimate", "audit", "gather", "write_report", "publish"]


class User:
    def __init__(self, folder, seed):
        self.folder, self.random, self.plain = folder, random.Random(seed), seed % 2
        self.tables, self.settings = {"children": mokola("children")}, {}
        self.past = [self.tables]
        (folder / "sitecustomize.py").write_text(SABOTEUR)

    def edit(self):
        """Each edit reaches child mortality or the life tables, and may undo an earlier one."""
        match self.random.choice(["cell", "cell", "table", "setting", "undo"]):
            case "cell":
                children = self.tables["children"].copy()
                children.loc[self.random.choice([1, 2, 3]), "dead"] += 1
                self.tables = self.tables | {"children": children}
            case "table" if "parents" in self.tables:
                self.tables = {"children": self.tables["children"]}
            case "table":
                self.tables = self.tables | {"parents": mokola("parents")}
            case "setting":
                self.settings = {"family": self.random.choice(["north", "south", "east"])}
            case "undo":
                self.tables = self.random.choice(self.past)
        self.past.append(self.tables)

    def run(self, fault="none none none", *targets):
        study = make_study(self.folder, self.settings, replicates=40, **self.tables)
        command = ["mortflow", "run", study]
        if self.plain:
            command = ["snakemake", *targets, "-s", paths.WORKFLOW / "Snakefile", "--cores", "2"]
            command += ["--nolock", "--rerun-incomplete", "--config", f"studies={study}"]
        search = os.pathsep.join([str(self.folder), *sys.path])
        return subprocess.run(
            [sys.executable, "-m", *command],
            cwd=self.folder,
            env=os.environ | {"FAULT": fault, "PYTHONPATH": search},
            capture_output=True,
            text=True,
            start_new_session=True,
        )

    def published(self):
        return mortflow.read_results(self.folder / "results/study")

    def assert_fresh(self):
        fresh = compute(self.folder / "study.yaml")
        for name in ("estimates", "life_tables", "findings", "headlines", "trends"):
            pd.testing.assert_frame_equal(getattr(self.published(), name), getattr(fresh, name))


@pytest.mark.parametrize("seed", SEEDS)
def test_random_edits_failures_and_kills_never_leave_stale_results(tmp_path, seed):
    user, failures = User(tmp_path, seed), 0
    assert user.run().returncode == 0
    for _ in range(3):
        for _ in range(user.random.choice([1, 1, 2])):
            user.edit()
            before = user.published().estimates
            job, *manner = map(user.random.choice, (JOBS, ["before", "after"], ["fail", "kill"]))
            if user.run(" ".join([job, *manner])).returncode == 0 or (job, manner[0]) == (
                "publish",
                "after",
            ):
                user.assert_fresh()
            else:
                failures += 1
                pd.testing.assert_frame_equal(user.published().estimates, before)
        if user.random.random() < 0.3:
            user.edit()
        done = user.run(
            "none none none", *["results/study/estimates.csv"] * user.random.randrange(2)
        )
        assert done.returncode == 0, done.stderr
        user.assert_fresh()
    assert failures

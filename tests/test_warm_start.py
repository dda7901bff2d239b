"""A plain run copies one prepared process for each job. Any other leaves the jobs to Snakemake."""

import os
import subprocess
import sys

import pytest
from helpers import make_study, mokola

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux copies a process")
# Python imports this as it starts. For each job it notes the process, and whether NumPy is there.
WITNESS = """
import os, sys

def watch(event, details):
    script = details[0].co_filename if event == "exec" else ""
    if ".snakemake/scripts" in script:
        with open(os.environ["JOBS_SEEN"], "a") as seen:
            print(os.getpid(), "numpy" in sys.modules, file=seen)
sys.addaudithook(watch)
"""


def run(folder, *arguments, **environment):
    """The estimates, and for each job's process whether it began with NumPy imported."""
    study = make_study(folder, replicates=40, children=mokola("children"))
    (folder / "sitecustomize.py").write_text(WITNESS)
    seen, search = folder / "seen", os.pathsep.join([str(folder), *sys.path])
    subprocess.run(
        [sys.executable, "-m", "mortflow", "run", study, "--only-tables", *arguments],
        cwd=folder,
        env=os.environ | {"JOBS_SEEN": str(seen), "PYTHONPATH": search} | environment,
        check=True,
    )
    jobs = dict(line.split() for line in seen.read_text().splitlines())
    return (folder / "results/study/estimates.csv").read_bytes(), list(jobs.values())


def test_copied_jobs_give_the_estimates_of_jobs_started_afresh(tmp_path):
    warm, warm_jobs = run(tmp_path / "warm")
    cold, cold_jobs = run(tmp_path / "cold", "--", "--keep-going")
    assert warm == cold
    assert set(warm_jobs) == {"True"}
    assert set(cold_jobs) == {"False"}
    assert len(warm_jobs) == len(cold_jobs), "every job has a process of its own"


def test_a_temporary_folder_too_deep_for_a_socket_does_not_stop_the_run(tmp_path):
    (deep := tmp_path / ("deep" * 40)).mkdir()
    estimates, jobs = run(tmp_path / "study", TMPDIR=str(deep))
    assert b"5q0" in estimates
    assert jobs

"""A plain run does its jobs in copies of one prepared process. Others leave them to Snakemake."""

import os
import subprocess
import sys

import psutil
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
        if script.endswith(os.environ.get("KILLED_IN", "no script")):
            os.kill(os.getpid(), 9)
sys.addaudithook(watch)
"""


def run(folder, *arguments, **environment):
    """The estimates, and for each job its process and whether it began with NumPy imported."""
    study = make_study(folder, replicates=40, children=mokola("children"))
    (folder / "sitecustomize.py").write_text(WITNESS)
    seen, search = folder / "seen", os.pathsep.join([str(folder), *sys.path])
    subprocess.run(
        [sys.executable, "-m", "mortflow", "run", study, "--only-tables", *arguments],
        cwd=folder,
        env=os.environ | {"JOBS_SEEN": str(seen), "PYTHONPATH": search} | environment,
        check=True,
    )
    jobs = [tuple(line.split()) for line in seen.read_text().splitlines()]
    return (folder / "results/study/estimates.csv").read_bytes(), jobs


def test_copied_jobs_give_the_estimates_of_jobs_started_afresh(tmp_path):
    warm, warm_jobs = run(tmp_path / "warm")
    cold, cold_jobs = run(tmp_path / "cold", "--", "--keep-going")
    assert warm == cold
    assert {had_numpy for _, had_numpy in warm_jobs} == {"True"}
    assert {had_numpy for _, had_numpy in cold_jobs} == {"False"}
    assert len(set(warm_jobs)) < len(warm_jobs) == len(set(cold_jobs)), (
        "a shard's jobs share copies"
    )
    assert not any(psutil.pid_exists(int(process)) for process, _ in warm_jobs)


def test_a_copy_that_is_killed_in_a_later_job_fails_the_run_and_the_next_one_recovers(tmp_path):
    with pytest.raises(subprocess.CalledProcessError):
        run(tmp_path, KILLED_IN="audit.py")
    assert not (tmp_path / "results/study/estimates.csv").exists()
    assert b"5q0" in run(tmp_path)[0]


def test_a_temporary_folder_too_deep_for_a_socket_does_not_stop_the_run(tmp_path):
    (deep := tmp_path / ("deep" * 40)).mkdir()
    estimates, jobs = run(tmp_path / "study", TMPDIR=str(deep))
    assert b"5q0" in estimates
    assert jobs

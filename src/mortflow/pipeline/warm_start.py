"""Starts each job as a copy of a process that has already imported NumPy, pandas and the stages.

Those imports take half a second, which is longer than most jobs' work. A job is still a process of
its own, which runs the script that Snakemake wrote for it. This is for a plain `mortflow run` on
Linux, the one system where a process can be copied (forked) safely.
"""

import multiprocessing
import os
import runpy
import sys
import threading
from multiprocessing import connection, forkserver
from subprocess import CalledProcessError
from typing import Any

from mortflow.pipeline.start_up import without_pandas

# Snakemake sets these for each job. The libraries read them only when they are imported.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Arrow then takes its memory where NumPy does, so each can reuse what the other has freed.
ONE_HEAP = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
# Starting a job also collects the exit codes of the others, which can each be read only once.
_exit_codes = threading.Lock()


def begin() -> None:
    """Call this before Snakemake is imported, so that the two sets of imports go side by side."""
    if sys.platform != "linux":
        return
    os.environ.update(ONE_THREAD | ONE_HEAP)
    forkserver.set_forkserver_preload(["mortflow.pipeline.warm_imports"])
    try:
        forkserver.ensure_running()
    except OSError:
        # The temporary folder will not hold its socket, so the jobs start in the usual way.
        return
    from snakemake.script import PythonScript

    PythonScript.execute_script = _execute
    # Snakemake looks for DataFrames among a rule's `params`, and these rules have none.
    PythonScript.get_preamble = without_pandas()(PythonScript.get_preamble)


def _execute(_script: Any, path: str, edit: bool = False) -> None:
    """Stands in for Snakemake's command `python path`."""
    job = multiprocessing.get_context("forkserver").Process(target=_run, args=[path])
    with _exit_codes:
        job.start()
    connection.wait([job.sentinel])
    with _exit_codes:
        status = job.exitcode
        job.close()
    if status:
        raise CalledProcessError(status, f"python {path}")


def _run(path: str) -> None:
    runpy.run_path(path, run_name="__main__")

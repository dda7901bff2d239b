"""Runs the jobs in copies of a process that has already imported NumPy, pandas and the stages.

Those imports take half a second, which is longer than most jobs' work. Each job runs the script
that Snakemake wrote for it. Jobs on shards follow one another in the same copy, since getting their
memory afresh would take a twentieth of a large run. This is for a plain `mortflow run` on Linux,
the one system where a process can be copied (forked) safely.
"""

import atexit
import gc
import multiprocessing
import os
import runpy
import sys
import threading
from contextlib import suppress
from multiprocessing import connection, forkserver
from queue import Empty, SimpleQueue
from subprocess import CalledProcessError
from typing import Any

from mortflow.pipeline.start_up import without_pandas

# Snakemake sets these for each job. The libraries read them only when they are imported.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Arrow then takes its memory where NumPy does, so each can reuse what the other has freed.
ONE_HEAP = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
# Starting a process also collects the exit codes of the others, which can each be read only once.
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
    atexit.register(_dismiss_the_idle)
    # Snakemake looks for DataFrames among a rule's `params`, and these rules have none.
    PythonScript.get_preamble = without_pandas()(PythonScript.get_preamble)


class _Worker:
    """A copied process, which runs scripts until one fails or it is dismissed."""

    def __init__(self) -> None:
        self._line, other_end = multiprocessing.Pipe()
        context = multiprocessing.get_context("forkserver")
        self._process = context.Process(target=_serve, args=[other_end])
        with _exit_codes, other_end:
            self._process.start()

    def run(self, path: str) -> None:
        with suppress(EOFError, OSError):
            self._line.send(path)
            # A process that it started may hold the line open after it has died.
            if self._line in connection.wait([self._line, self._process.sentinel]):
                self._line.recv()
                return
        raise CalledProcessError(self.dismiss() or 1, f"python {path}")

    def dismiss(self) -> int | None:
        """Returns its exit code."""
        self._line.close()
        connection.wait([self._process.sentinel])
        with _exit_codes:
            status = self._process.exitcode
            self._process.close()
        return status


_idle: SimpleQueue[_Worker] = SimpleQueue()


def _dismiss_the_idle() -> None:
    with suppress(Empty):
        while True:
            _idle.get_nowait().dismiss()


def _execute(script: Any, path: str, edit: bool = False) -> None:
    """Stands in for Snakemake's command `python path`."""
    from mortflow.pipeline.graph import WHOLE

    if script.wildcards.get("shard", WHOLE) == WHOLE:
        # A job on the whole study may need all the memory that there is.
        _dismiss_the_idle()
        (worker := _Worker()).run(path)
        worker.dismiss()
        return
    try:
        worker = _idle.get_nowait()
    except Empty:
        worker = _Worker()
    worker.run(path)
    _idle.put(worker)


def _serve(line: connection.Connection) -> None:
    """The line also closes if Snakemake is killed, so no worker is left behind."""
    while True:
        try:
            path = line.recv()
        except EOFError:
            return
        runpy.run_path(path, run_name="__main__")
        gc.collect()
        line.send(None)

"""One `mortflow run` in a process of its own, which can be watched and cancelled."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Thread

import psutil

from mortflow.pipeline.launch import JOB_LINE
from mortflow.pipeline.results_folder import ResultsFolder


class Running:
    """`digest` is of all that its results depend on."""

    def __init__(self, study: Path, results: ResultsFolder, digest: str) -> None:
        self.share_done, self.job, self.cancelled = 0.0, "", False
        self.digest, self._results, self._earlier = digest, results, results.record
        out = results.path.parent
        # What it printed, besides its jobs.
        self.said: list[str] = []
        self._process = subprocess.Popen(
            [sys.executable, "-m", "mortflow", "run", str(study), "--out", str(out)],
            env=os.environ | {"PYTHONUTF8": "1", "PYTHONSAFEPATH": "1"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        self._reader = Thread(target=self._follow, daemon=True)
        self._reader.start()

    def _follow(self) -> None:
        with self._process:
            for line in self._process.stderr or ():
                if job := JOB_LINE.match(line):
                    self.job = job["work"].rpartition(": ")[2]
                    self.share_done = int(job["number"]) / (float(job["total"] or "inf") + 1)
                else:
                    self.said.append(line.rstrip())

    @property
    def active(self) -> bool:
        return self._reader.is_alive()

    @property
    def failed(self) -> bool:
        return not self.active and not self.cancelled and self._process.returncode != 0

    @property
    def has_published(self) -> bool:
        return self._results.record != self._earlier

    def cancel(self) -> None:
        """The workflow can be killed at any point, and leaves either the old results or the new."""
        if not self.active:
            return
        self.cancelled = True
        with suppress(psutil.Error):
            first = psutil.Process(self._process.pid)
            for process in (first, *first.children(recursive=True)):
                with suppress(psutil.Error):
                    process.kill()
        self._reader.join(10)
        self._results.recover()

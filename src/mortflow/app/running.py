"""One `mortflow run` in a process of its own, which can be watched and cancelled."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Thread

import psutil

from mortflow.base.files import read_json
from mortflow.pipeline.runs import WORK

# Ingest, and the four jobs that write the results.
OTHER_JOBS = 5


class Running:
    def __init__(self, study: Path, name: str, out: Path) -> None:
        self._manifest = out / WORK / name / "manifest.json"
        self.started, self.job, self.cancelled = 0, "", False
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
                if job := re.match(r"\[ *(\d+)\] .*: (.*)", line):
                    self.started, self.job = int(job[1]), job[2]
                else:
                    self.said.append(line.rstrip())

    @property
    def active(self) -> bool:
        return self._reader.is_alive()

    @property
    def failed(self) -> bool:
        return not self.active and not self.cancelled and self._process.returncode != 0

    @property
    def share_done(self) -> float:
        """Of all the study's jobs. A rerun skips some, and so ends early."""
        with suppress(OSError, ValueError):
            stages = read_json(self._manifest)["jobs"]["stages"]
            return self.started / (sum(map(len, stages.values())) + OTHER_JOBS + 1)
        return 0

    def cancel(self) -> None:
        """The workflow can be killed at any point, and leaves the last results as they were."""
        if not self.active:
            return
        self.cancelled = True
        with suppress(psutil.Error):
            first = psutil.Process(self._process.pid)
            for process in (first, *first.children(recursive=True)):
                with suppress(psutil.Error):
                    process.kill()
        self._reader.join(10)

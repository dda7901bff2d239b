"""Starts Snakemake on the workflow, and turns what it prints into progress."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from mortflow.base.files import write_json
from mortflow.base.paths import PROFILES, WORKFLOW
from mortflow.errors import InputError, RunError, listed, refuse
from mortflow.pipeline.runs import RECEIPT, WORK

Progress = Callable[[str], None]
# More cores than this gain little, and each job may hold a gigabyte.
MOST_CORES = 8
# The line of progress for a job that starts. How many there are is known only after ingest.
JOB_LINE = re.compile(r"\[ *(?P<number>\d+)(/(?P<total>\d+))?\] (?P<work>.*)")


def _profile(name: str | os.PathLike[str]) -> Path:
    """A bare name is first a bundled profile's, and anything else is a folder."""
    bundled = {path.name: path for path in PROFILES.iterdir()}
    folder = bundled[name] if isinstance(name, str) and name in bundled else Path(name).expanduser()
    if not folder.is_dir():
        known = listed(sorted(bundled))
        raise refuse(
            name, "there is no such profile", f"Use {known}, or the path of a profile's folder."
        )
    return folder.absolute()


def launch(
    config: dict[str, Any],
    runs: Sequence[str],
    out: Path,
    cores: int | str | None,
    profile: str | None,
    extra: Sequence[str],
    progress: Progress,
) -> None:
    """Run the workflow in `out`. With `extra` arguments Snakemake speaks for itself."""
    options = ["--profile", str(_profile(profile))] if profile else []
    if cores or not profile:
        options += ["--cores", str(cores or min(os.cpu_count() or 1, MOST_CORES))]
    try:
        (out / WORK).mkdir(parents=True, exist_ok=True)
        # Beside the results, where a cluster's nodes can read it too.
        scratch = tempfile.TemporaryDirectory(dir=out / WORK, prefix=".launch-")
    except OSError as error:
        raise refuse(
            out,
            f"the results cannot be written there ({error.strerror})",
            "Choose another `--out`.",
        ) from None
    with scratch as folder:
        write_json(file := Path(folder, "config.json"), config | {"out": "."})
        command = [
            *(sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")),
            *("--configfile", str(file), *options, "--scheduler", "greedy"),
            # The workflow holds a lock of its own, which cannot outlive it.
            *("--rerun-incomplete", "--nolock", *extra),
        ]
        status, said = _follow(command, out, progress, bool(extra))
    reasons = [out / WORK / run / "problems.txt" for run in runs]
    problems = [
        line for path in reasons if path.exists() for line in path.read_text("utf-8").splitlines()
    ]
    refused = [line.removeprefix("mortflow: ") for line in said if line.startswith("mortflow: ")]
    if status and (problems or (status == 2 and refused)):
        raise InputError(problems or refused)
    if status and refused:
        raise RunError("\n".join(dict.fromkeys(refused)))
    # Further arguments or a profile may ask for a dry run.
    if status or not (extra or profile or all(published(out, run) for run in runs)):
        shown = [] if extra else said[-120:]
        raise RunError("\n".join([*shown, f"The run failed. The jobs' logs are in {out / WORK}."]))


def published(out: Path, run: str) -> bool:
    """Whether a run's results are those of its latest request."""
    return (out / WORK / run / RECEIPT).exists()


def _follow(
    command: list[str], out: Path, progress: Progress, verbatim: bool
) -> tuple[int, list[str]]:
    # The environment need not be activated, and a user's own Snakemake profile is not ours.
    environment = {name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    environment["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    environment |= {"PYTHONUTF8": "1", "PYTHONSAFEPATH": "1"}
    said: list[str] = []
    pipe, merged = subprocess.PIPE, subprocess.STDOUT
    with subprocess.Popen(
        command,
        cwd=out,
        env=environment,
        stdout=pipe,
        stderr=merged,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            jobs, total = count(1), ""
            for line in map(str.rstrip, process.stdout or ()):
                said.append(line)
                if verbatim or line.startswith(("Waiting for another run", "Kept your ")):
                    progress(line)
                elif steps := re.match(r"\d+ of (\d+) steps", line):
                    # The last step, `all`, is no job.
                    total = f"/{int(steps[1]) - 1}"
                elif line.startswith("Updating checkpoint"):
                    total = ""
                elif job := re.match(r"Job \d+: (.*)", line):
                    progress(f"[{next(jobs):>2}{total}] {job[1]}")
        except BaseException:
            # Snakemake lets its running jobs end, and starts no more.
            process.terminate()
            process.communicate()
            raise
    return process.returncode, said

"""Starts Snakemake on the workflow, and turns what it prints into progress."""

import os
import re
import subprocess
import sys
import tempfile
from base64 import urlsafe_b64encode
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from mortflow.base.files import write_json
from mortflow.base.paths import PROFILES, WORKFLOW
from mortflow.errors import InputError, RunError, listed, refuse
from mortflow.inputs.study.settings import configuration
from mortflow.inputs.study.study import locate
from mortflow.pipeline import requests
from mortflow.pipeline.runs import PROBLEMS, RECEIPT, WORK
from mortflow.pipeline.start_up import WARM
from mortflow.pipeline.workspace import Workspace

Progress = Callable[[str], None]
# More cores than this gain little, and each job may hold a gigabyte.
MOST_CORES = 8
# The scheduler looks at the inputs of this many waiting jobs each time that it starts one.
JOBS_WEIGHED = 3 * MOST_CORES
# The most characters in a path, unless Windows has been told to allow more.
WINDOWS_PATH = 259
# The line of progress for a job that starts. How many there are is known only after ingest.
JOB_LINE = re.compile(r"\[ *(?P<number>\d+)(/(?P<total>\d+))?\] (?P<work>.*)")
# With any of these Snakemake prints something of its own, and runs nothing.
ONLY_LOOKING = {"--dry-run", "--dryrun", "-n", "--dag", "--rulegraph", "--lint", "--summary"}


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


def configure(
    studies: Sequence[str | os.PathLike[str]],
    out: Path,
    regions: Sequence[str],
    rounds: Sequence[str],
    language: str | None,
    only_tables: bool,
) -> dict[str, Any]:
    """The workflow's configuration, as config/README.md describes it."""
    usual = configuration("config.yaml")
    paths = [locate(study).absolute() for study in [*map(Path, studies)] or usual["studies"]]
    regions, rounds = ([x] if isinstance(x, str) else [*map(str, x)] for x in (regions, rounds))
    return usual | {
        "studies": [*map(str, paths)],
        "out": str(out.absolute()),
        "regions": regions,
        "rounds": rounds,
        "language": language,
        "only_tables": only_tables,
    }


def launch(
    config: dict[str, Any],
    cores: int | str | None,
    profile: str | None,
    extra: Sequence[str],
    progress: Progress,
) -> list[str]:
    """Run the workflow, and return its runs. With `extra` arguments Snakemake speaks for itself."""
    out, runs = Path(config["out"]), Workspace(config).runs
    options = ["--profile", str(_profile(profile))] if profile else []
    if cores or not profile:
        options += ["--cores", str(cores or min(os.cpu_count() or 1, MOST_CORES))]
    if not profile:
        options += ["--scheduler-subsample", str(JOBS_WEIGHED)]
    if os.name == "nt":
        refuse_long_paths(out, runs)
    looking = not ONLY_LOOKING.isdisjoint(extra)
    with tempfile.TemporaryDirectory() if looking else _scratch_folder(out) as folder:
        write_json(file := Path(folder, "config.json"), config | {"out": "."})
        start = out if out.is_dir() else Path(folder)
        command = [
            *(sys.executable, "-m", "mortflow.pipeline.start_up"),
            # A profile or further arguments may say where and how the jobs are to run.
            *(() if profile or extra else [WARM]),
            *("--snakefile", str(WORKFLOW / "Snakefile")),
            # Not every system starts a process in a network folder when asked to.
            *("--directory", str(start)),
            *("--configfile", str(file), *options, "--scheduler", "greedy"),
            # The workflow holds a lock of its own, which cannot outlive it.
            *("--rerun-incomplete", "--nolock", *extra),
        ]
        status, said = _follow(command, start, progress, bool(extra))
    reasons = [out / WORK / run / PROBLEMS for run in runs]
    problems = [
        line for path in reasons if path.exists() for line in path.read_text("utf-8").splitlines()
    ]
    refused = [line.removeprefix("mortflow: ") for line in said if line.startswith("mortflow: ")]
    if status == 2 and refused:
        raise InputError(refused)
    if status and problems and not looking:
        raise InputError(problems)
    if status and refused:
        raise RunError("\n".join(dict.fromkeys(refused)))
    # Further arguments or a profile may ask for a dry run.
    if status or not (extra or profile or all((out / WORK / r / RECEIPT).exists() for r in runs)):
        shown = [] if extra else said[-120:]
        raise RunError("\n".join([*shown, f"The run failed. The jobs' logs are in {out / WORK}."]))
    return runs


def refuse_long_paths(out: Path, runs: Sequence[str]) -> None:
    """Unless this system can make a path as long as the run's longest, which is Snakemake's own."""
    longest_output = f"{WORK}/{max(runs, key=len)}/computed/best_estimate/{'x' * 12}.zip"
    path = out / ".snakemake/incomplete" / urlsafe_b64encode(longest_output.encode()).decode()[:254]
    if (excess := len(str(path)) - WINDOWS_PATH) > 0:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            path.unlink()
        except OSError:
            what = f"its files' paths would be {excess} characters too long for Windows"
            raise refuse(
                out, what, "Use a folder, or a study's `name:`, that is shorter."
            ) from None


def _scratch_folder(out: Path) -> tempfile.TemporaryDirectory[str]:
    """Beside the results, where a cluster's nodes can read it too."""
    try:
        (out / WORK).mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(dir=out / WORK, prefix=".launch-")
    except OSError as error:
        raise refuse(
            out,
            f"the results cannot be written there ({error.strerror})",
            "Choose another `--out`.",
        ) from None


def published(out: Path, run: str) -> bool:
    """Whether a run's results are those of its present inputs."""
    request = requests.recorded(out / WORK / run / RECEIPT)
    return bool(request) and requests.has_present_inputs(request)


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

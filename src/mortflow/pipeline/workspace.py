"""What the Snakefile knows: the studies, where their files go, and what was asked of each."""

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mortflow.errors import InputError, quoted, refuse
from mortflow.files import read_json, remove, write_json
from mortflow.pipeline import fingerprints
from mortflow.pipeline.runs import RESULTS, WORK, Run
from mortflow.study.study import Study, load, locate


def load_studies(
    names: Iterable[str | Path], defaults: Mapping[str, Any] | None = None
) -> dict[str, Study]:
    """The studies by name. Raises InputError with the problems of them all."""
    studies: dict[str, Study] = {}
    problems: list[str] = []
    for path in dict.fromkeys(locate(name).absolute() for name in names):
        try:
            study = load(path, defaults)
        except InputError as error:
            problems += error.problems
            continue
        twin = next(
            (s for s in studies.values() if s.name.casefold() == study.name.casefold()), None
        )
        if twin:
            problems.append(
                f"{twin.path} and {path} are both named {quoted(study.name)}. Give each its own "
                "`name:`."
            )
        studies[study.name] = study
    if problems:
        raise InputError(problems)
    return studies


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Workspace:
    """`in_charge` is false in the processes that a cluster starts, which only run one job."""

    def __init__(self, config: Mapping[str, Any], in_charge: bool) -> None:
        self.out, self.defaults, self.in_charge = Path(config["out"]), config["defaults"], in_charge
        self.studies = load_studies(map(str, _listed(config["studies"])), self.defaults)
        chosen = (_listed(config["regions"]), _listed(config["rounds"]))
        self.runs = [Run.of(name, *chosen).folder for name in self.studies]
        self._manifests: dict[str, tuple[int, Any]] = {}
        self._requested: set[str] = set()
        if in_charge:
            self._lock = _lock(self.out / WORK)
            # Snakemake cannot back up a result over the backup that a killed run left.
            remove(Path(".snakemake", "backups"))
            for run in self.runs:
                self.request(run)

    def result(self, path: str) -> str:
        return (self.out / path).as_posix()

    def work(self, path: str) -> str:
        return self.result(f"{WORK}/{path}")

    def request(self, run: str) -> str:
        """The one input of a run's ingest: a file that changes whenever anything it reads does.

        Unlike the files themselves as inputs, it notices an older copy put back, and it leaves a
        missing file for ingest to explain.
        """
        path = self.work(f"{run}/request.json")
        study = self.studies.get(Run.from_folder(run).study)
        if study and self.in_charge and run not in self._requested:
            self._requested.add(run)
            work = Path(path).parent
            _check_folder(self.out / run, study, used_before=Path(path).exists())
            # Snakemake keeps its record of finished jobs in the folder that it runs in.
            runner = os.path.relpath(Path.cwd(), self.out)
            if Path(path).exists() and read_json(path)["runner"] != runner:
                remove(work / "stages")
            files = {name: _state(file) for name, file in study.files().items()}
            asked = {
                "run": run,
                "study": str(study.path),
                "defaults": self.defaults,
                "runner": runner,
            }
            write_json(path, asked | {"files": files, "code": fingerprints.of_library()})
            remove(work / "problems.txt")
            manifest = work / "manifest.json"
            if manifest.exists() and not all(
                (work / f).exists() for f in read_json(manifest)["files"]
            ):
                manifest.unlink()
        return path

    def manifest(self, path: str) -> Any:
        changed = Path(path).stat().st_mtime_ns
        if self._manifests.get(path, (None,))[0] != changed:
            self._manifests[path] = changed, read_json(path)
        return self._manifests[path][1]

    def within(self, run: str, paths: Iterable[str]) -> list[str]:
        return [self.work(f"{run}/{path}") for path in paths]


def _check_folder(folder: Path, study: Study, used_before: bool) -> None:
    """Refuse to publish over the study's own files, or over files that are not our results."""
    taken = [(folder / name).resolve() for name in RESULTS if (folder / name).exists()]
    ours = used_before or (folder / "provenance.json").exists()
    inputs = [file.resolve() for file in study.files().values()]
    lost = [path for path in taken if not ours or any(file.is_relative_to(path) for file in inputs)]
    if lost:
        raise refuse(
            lost[0],
            "the results would replace it",
            "Choose another `--out`, or another `name:` for the study.",
        )


def _state(path: Path) -> list[int] | None:
    if not path.is_file():
        return None
    status = path.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _lock(folder: Path) -> FileLock:
    """One run at a time in a folder. The system lets go of the lock if its owner is killed."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "lock", is_singleton=True, thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print("Waiting for another run in this folder to end.", file=sys.stderr, flush=True)
        lock.acquire()
    return lock

"""What the Snakefile knows: the studies, where their files go, and what was asked of each."""

import json
import os
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from uuid import uuid4

from filelock import FileLock, Timeout

from mortflow.base.files import read_json, remove, write_json
from mortflow.errors import InputError, quoted
from mortflow.inputs.study.study import Study, load, locate
from mortflow.pipeline import fingerprints, ownership
from mortflow.pipeline.results_folder import ResultsFolder
from mortflow.pipeline.runs import RECEIPT, WORK, Run


def load_studies(
    names: Iterable[str | Path],
    defaults: Mapping[str, Any] | None = None,
    language: str | None = None,
) -> dict[str, Study]:
    """The studies by name. Raises InputError with the problems of them all."""
    studies: dict[str, Study] = {}
    problems: list[str] = []
    for path in dict.fromkeys(locate(name).absolute() for name in names):
        try:
            study = load(path, defaults, language)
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
        self.studies = load_studies(
            map(str, _listed(config["studies"])), self.defaults, config["language"]
        )
        chosen = (_listed(config["regions"]), _listed(config["rounds"]))
        self.runs = [Run.of(name, *chosen).folder for name in self.studies]
        self._manifests: dict[str, tuple[int, Any]] = {}
        self._requested: set[str] = set()
        _spare_the_shell()
        if in_charge:
            self._lock = _lock(self.out / WORK)
            for run in self.runs:
                self.request(run)

    def result(self, path: str) -> str:
        return (self.out / path).as_posix()

    def work(self, path: str) -> str:
        return self.result(f"{WORK}/{path}")

    def request(self, run: str) -> str:
        """The one input of a run's ingest: a file that is new until its results are published.

        Unlike the study's files as inputs, it notices an older copy put back and a run that
        failed, and it leaves a missing file for ingest to explain.
        """
        path = self.work(f"{run}/request.json")
        study = self.studies.get(Run.from_folder(run).study)
        if study and self.in_charge and run not in self._requested:
            self._requested.add(run)
            work, folder = Path(path).parent, ResultsFolder(self.out / run)
            folder.recover()
            ownership.check(self.out, run, study)
            asked = request_for(run, study, self.defaults)
            remove(work / "problems.txt")
            lost_index = self.runs[1:2] == [run] and not (self.out / "index.html").exists()
            if lost_index or not (_finished(work) and folder.holds(asked["digest"])):
                remove(work / RECEIPT)
                remove(work / "manifest.json")
                write_json(path, asked | {"attempt": uuid4().hex})
        return path

    def attempt(self, run: str) -> str:
        return read_json(self.request(run))["attempt"]

    def manifest(self, path: str) -> Any:
        changed = Path(path).stat().st_mtime_ns
        if self._manifests.get(path, (None,))[0] != changed:
            self._manifests[path] = changed, read_json(path)
        return self._manifests[path][1]

    def within(self, run: str, paths: Iterable[str]) -> list[str]:
        return [self.work(f"{run}/{path}") for path in paths]


def request_for(run: str, study: Study, defaults: Mapping[str, Any] | None) -> dict[str, Any]:
    asked = {
        "run": run,
        "study": str(study.path),
        "defaults": defaults,
        "language": study.language,
        "files": fingerprints.of_inputs(study.files()),
        "code": fingerprints.of_library(),
        "versions": fingerprints.versions(),
    }
    return asked | {"digest": fingerprints.digest(json.dumps(asked), 32)}


def _finished(work: Path) -> bool:
    if not all((work / name).exists() for name in ("request.json", "manifest.json", RECEIPT)):
        return False
    return all((work / name).exists() for name in read_json(work / "manifest.json")["files"])


def _spare_the_shell() -> None:
    """Snakemake starts Python by its path, unquoted. If that has a space, use its bare name."""
    python = Path(sys.executable)
    if re.search(r"[^\w@+,:./\\-]", sys.executable):
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
        sys.executable = python.name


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

"""What the Snakefile knows: the studies, where their files go, and which are out of date.

Only `Workspace.begin` changes anything on disk, and a dry run never calls it.
"""

import os
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mortflow.base.files import read_json, remove
from mortflow.base.text import suggestion
from mortflow.errors import InputError, quoted
from mortflow.inputs.study.study import Study, load, locate
from mortflow.pipeline import graph, ownership, requests
from mortflow.pipeline.logs import NETWORK_FOLDER
from mortflow.pipeline.results_folder import ResultsFolder
from mortflow.pipeline.runs import MANIFEST, PROBLEMS, RECEIPT, REPORT, WORK, Run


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
    """A run is named by its folder of results: see `runs.Run`."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.out, self.defaults = Path(config["out"]), config["defaults"]
        self.only_tables: bool = config["only_tables"]
        self.studies = load_studies(
            map(str, _listed(config["studies"])), self.defaults, config["language"]
        )
        chosen = (_listed(config["regions"]), _listed(config["rounds"]))
        self.runs = [Run.of(name, *chosen).folder for name in self.studies]
        self._layouts: dict[str, tuple[int, graph.Layout]] = {}
        self._current: dict[str, bool] = {}

    def result(self, path: str) -> str:
        return (self.out / path).as_posix()

    def work(self, path: str) -> str:
        return self.result(f"{WORK}/{path}")

    def study(self, run: str) -> Study:
        if (name := Run.from_folder(run).study) not in self.studies:
            cure = suggestion(name, self.studies)
            raise InputError([f"{quoted(name)} is not among the `studies` configured. {cure}"])
        return self.studies[name]

    def request(self, run: str) -> requests.Request:
        return requests.of_study(run, self.study(run), self.defaults)

    def is_current(self, run: str) -> bool:
        """Whether, when first asked, its results were whole and made from the present inputs."""
        if run not in self._current:
            self._current[run] = self._is_published(run) and not self._lacks_a_page(run)
        return self._current[run]

    def _is_published(self, run: str) -> bool:
        work, digest = Path(self.work(run)), self.request(run)["digest"]
        made_for = {requests.recorded(work / name).get("digest") for name in (MANIFEST, RECEIPT)}
        return (
            made_for == {digest}
            and all((work / name).exists() for name in read_json(work / MANIFEST)["files"])
            and ResultsFolder(self.out / run).holds(digest)
        )

    def _has_report(self, run: str) -> bool:
        return REPORT in ResultsFolder(self.out / run).written()

    def _lacks_a_page(self, run: str) -> bool:
        # Publishing any one study writes the index of them all.
        if self.runs[1:2] == [run] and not (self.out / "index.html").exists():
            return True
        return not self.only_tables and not self._has_report(run)

    def wants_report(self, run: str) -> bool:
        """Asking for tables alone never takes away a report that is up to date."""
        return not self.only_tables or (self.is_current(run) and self._has_report(run))

    def layout(self, manifest: str) -> graph.Layout:
        changed = Path(manifest).stat().st_mtime_ns
        if manifest not in self._layouts or self._layouts[manifest][0] != changed:
            self._layouts[manifest] = changed, graph.Layout(**read_json(manifest)["layout"])
        return self._layouts[manifest][1]

    def begin(self) -> None:
        """Before the first job: wait for any other run, and make sure that ours may publish."""
        self._lock = _lock(self.out / WORK)
        for run in (run for run, current in self._current.items() if not current):
            remove(Path(self.work(run), PROBLEMS))
            ResultsFolder(self.out / run).recover()
            ownership.check(self.out, run, self.study(run))


def spare_the_shell() -> None:
    """Snakemake starts Python by its path, unquoted. If that has a space, use its bare name."""
    if (folder := str(Path.cwd())).startswith("\\\\"):
        os.environ[NETWORK_FOLDER] = folder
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

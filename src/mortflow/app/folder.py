"""The folder of studies that the app may read and write, and nothing beyond it."""

import os
import re
import shutil
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import IO, NamedTuple

from mortflow.app.running import Running
from mortflow.base import paths
from mortflow.base.files import move, replacing
from mortflow.errors import quoted, refuse
from mortflow.locale import tr

STUDY_FILE, RESULTS = "study.yaml", "results"
# What stands in an address for the folder itself, if it is a study.
ITSELF = "-"
# A study's name is twice in its results' paths, which Windows limits to 260 characters.
LONGEST_NAME = 30
DELETED = "deleted studies"
_DEVICES = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)"


def plain_name(text: str) -> str:
    """A name that every system can give a file."""
    name = re.sub(r"[^\w.() -]+", "_", PureWindowsPath(text).name)[-80:].strip(". -")
    return f"_{name}" if re.match(_DEVICES, name) else name


def _unused(path: Path) -> Path:
    stem, dot, ending = path.name.partition(".")
    others = (path.with_name(f"{stem}-{number}{dot}{ending}") for number in count(2))
    return next(
        p for group in ([path], others) for p in group if not (p.exists() or p.is_symlink())
    )


class Change(NamedTuple):
    """The latest one to a study file, which can be undone."""

    said: str
    before: bytes
    after: bytes


class Folder:
    def __init__(self, root: Path) -> None:
        # Resolving would turn a mapped drive into the address of a network folder.
        self.root = Path(os.path.normpath(root.expanduser().absolute()))
        self.root.mkdir(parents=True, exist_ok=True)
        self.runs: dict[Path, Running] = {}
        self.changes: dict[Path, Change] = {}

    def holds(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.root.resolve())

    def require(self, path: Path, name: str) -> Path:
        if not self.holds(path):
            cure = tr(
                "Copy it into the study's folder, or start the app in a folder that has both."
            )
            raise refuse(name, tr("it is outside the folder that the app may use"), cure)
        return path

    def studies(self) -> dict[str, Path]:
        """Each study's file, by its folder's name."""
        found = {path.parent.name: path for path in sorted(self.root.glob(f"*/{STUDY_FILE}"))}
        found = {ITSELF: self.root / STUDY_FILE} | found
        return {name: path for name, path in found.items() if path.is_file() and self.holds(path)}

    def deleted(self) -> list[str]:
        return [path.parent.name for path in sorted(self.root.glob(f"{DELETED}/*/{STUDY_FILE}"))]

    def delete(self, name: str) -> None:
        """It is only moved, so that it can be restored."""
        if name == ITSELF or not (path := self.studies().get(name)):
            return
        if running := self.runs.pop(path, None):
            running.cancel()
        self.require(self.root / DELETED, DELETED).mkdir(exist_ok=True)
        move(path.parent, _unused(self.root / DELETED / name))

    def restore(self, name: str) -> None:
        if name in self.deleted():
            move(self.require(self.root / DELETED / name, name), _unused(self.root / name))

    def new(self, title: str) -> Path:
        """An empty folder, whose name can also be the study's."""
        name = (
            plain_name(re.sub(r"\W+", "_", title).strip("_")[:LONGEST_NAME].rstrip("_")) or "study"
        )
        folder = _unused(self.root / name)
        folder.mkdir()
        return folder

    def copy_example(self, name: str) -> Path:
        if name not in paths.examples():
            what = tr("there is no example {example}", example=quoted(name))
            raise refuse(name, what, tr("Choose another."))
        folder = self.new(name)
        for path in (paths.EXAMPLES / name).iterdir():
            shutil.copyfile(path, folder / path.name)
        return folder

    def keep(self, study: Path, name: str, content: IO[bytes]) -> Path:
        """Save a file beside a study, never over another."""
        name = plain_name(name) or "table"
        target = _unused(study.with_name(name if name != RESULTS else f"{name}.csv"))
        with replacing(self.require(target, name)) as partial, partial.open("wb") as file:
            shutil.copyfileobj(content, file)
        return target

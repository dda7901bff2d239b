"""A folder of results: whose they are, which files are ours, and replacing them all at once."""

import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from mortflow.base.files import checksum, crc32, move, read_json, remove, write_json
from mortflow.errors import RunError
from mortflow.pipeline.runs import RESULTS

# Names the study file, the request that was met, and every file written, with its checksum.
RECORD = ".mortflow.json"
# It leaves first and arrives last, so a folder that has it is whole.
PROVENANCE = "provenance.json"
SURVEY_TABLES = """population children births parents siblings sisters differentials birth_history
    ages_at_death fertility_history sibling_history"""


def _state(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def files_under(folder: Path) -> list[str]:
    found = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    move(source, target)


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path, self._swap = path, path / ".publishing"

    def _json(self, name: str) -> dict[str, Any]:
        try:
            found = read_json(self.path / name)
        except (OSError, ValueError):
            return {}
        return found if isinstance(found, dict) else {}

    @property
    def record(self) -> dict[str, Any]:
        return self._json(RECORD)

    @property
    def provenance(self) -> dict[str, Any]:
        """Empty unless mortflow wrote it."""
        found = self._json(PROVENANCE)
        return found if {"format_version", "code_and_constants"} <= found.keys() else {}

    def written(self) -> dict[str, Any]:
        """The files that were published here. Release 1.0 kept no list, and so no checksums."""
        if "files" in (record := self.record) or not self.provenance:
            return record.get("files", {})
        later = ("trends", "evidence", "comparisons", "projections", "chapter")
        names = [name for name in RESULTS if not name.startswith(later)]
        names += [f"survey_tables/{kind}.csv" for kind in SURVEY_TABLES.split()]
        with suppress(OSError):
            page = (self.path / "report.html").read_text("utf-8", "replace")
            stems = re.findall(r">(figures/[\w-]+)</span>", page)
            names += [f"{stem}.{ending}" for stem in stems for ending in ("svg", "png")]
        return dict.fromkeys(names)

    def _untouched(self, name: str, known: dict[str, Any] | None) -> bool:
        path = self.path / name
        if not path.is_file():
            return False
        if known is None or _state(path) == known["state"]:
            return True
        # Older records have the slower kind of checksum.
        if "sha256" in known:
            return checksum(path) == known["sha256"]
        return crc32(path) == known["crc32"]

    def holds(self, request: str) -> bool:
        """Whether this request's results are all here, as they were written."""
        return (
            self.record.get("request") == request
            and not self._swap.exists()
            and all(self._untouched(name, known) for name, known in self.written().items())
        )

    def study_files(self) -> list[Path]:
        """Where the study file was, and where it is if it has moved with its results."""
        return [
            Path(os.path.normpath(self.path.resolve() / p)) for p in self.record.get("study", [])
        ]

    def replace(
        self,
        moved: Mapping[str, tuple[Path, int]],
        copied: Mapping[str, Path],
        study: Path,
        about: Mapping[str, Any],
    ) -> dict[str, str]:
        """Publish these files under these names, all or none.

        Each that is `moved` comes with its checksum. A file in the way that someone else wrote or
        edited gets another name. Returns those names.
        """
        self.recover()
        new, old = self._swap / "new", self._swap / "old"
        names = [*moved, *copied]
        ours = {name for name, known in self.written().items() if self._untouched(name, known)}
        in_the_way = [n for n in names if n not in ours and (self.path / n).exists()]
        kept = {name: next(self._free_names(name)) for name in in_the_way}
        try:
            files = {}
            for name in names:
                (target := new / name).parent.mkdir(parents=True, exist_ok=True)
                if name in moved:
                    source, total = moved[name]
                    shutil.move(source, target)
                else:
                    total = crc32(shutil.copyfile(copied[name], target))
                files[name] = {"crc32": total, "state": _state(target)}
            for name, other in kept.items():
                shutil.copy2(self.path / name, new / other)
            write_json(new / RECORD, {"study": self._paths_to(study), **about, "files": files})
            for name in sorted({*ours, *kept, RECORD}, key=lambda name: (name != PROVENANCE, name)):
                self._take_out(name, old)
            move(new, self._swap / "ready")
        finally:
            self.recover()
        return kept

    def _paths_to(self, study: Path) -> list[str]:
        paths = [str(study.resolve())]
        # Windows has no relative path from one drive to another.
        with suppress(ValueError):
            paths.append(os.path.relpath(paths[0], self.path.resolve()).replace(os.sep, "/"))
        return paths

    def _free_names(self, name: str) -> Iterator[str]:
        stem, dot, ending = name.rpartition(".")
        options = (f"{stem} (yours{f' {n}' * (n > 1)}){dot}{ending}" for n in count(1))
        return (option for option in options if not (self.path / option).exists())

    def _take_out(self, name: str, old: Path) -> None:
        try:
            _move(self.path / name, old / name)
        except FileNotFoundError:
            pass
        except OSError as error:
            raise RunError(
                f"{self.path.resolve() / name} cannot be replaced ({error.strerror}). Close it in "
                "Excel or any other program, and run again. The last results are as they were."
            ) from None

    def recover(self) -> None:
        """Finish a replacement that had all the old files out of the way, or else undo it."""
        if not self._swap.exists():
            return
        source = self._swap / "ready"
        if source.exists():
            remove(self._swap / "old")
        else:
            source = self._swap / "old"
        for name in sorted(files_under(source), key=lambda name: name == PROVENANCE):
            _move(source / name, self.path / name)
        remove(self._swap)
        for emptied in ("survey_tables", "figures"):
            with suppress(OSError):
                (self.path / emptied).rmdir()

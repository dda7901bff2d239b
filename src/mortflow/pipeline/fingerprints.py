"""Digests of the code and constants behind each job, so that a new version reruns what it must."""

import hashlib
import platform
import re
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from mortflow.base.files import checksum
from mortflow.base.paths import CONSTANTS, PACKAGE, WORKFLOW
from mortflow.engine.declarations import COMMON_FILE, STAGE_FILES
from mortflow.locale import CATALOGUES

PACKAGES = ("numpy", "pandas", "pyarrow", "snakemake", "matplotlib", "pyreadstat")
# A larger input is known by its size and times alone.
LARGEST_CHECKED = 50_000_000
_IMPORT = re.compile(r"^\s*from (mortflow[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(text: str, length: int = 10) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def _of_files(paths: Iterable[Path]) -> str:
    return digest("".join(checksum(path) for path in sorted(paths)), 16)


def _path(module: str) -> Path:
    path = PACKAGE.parent.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _imports(module: str) -> set[str]:
    found = set()
    for parent, names in _IMPORT.findall(_path(module).read_text(encoding="utf-8")):
        found |= {parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))}
    return {name for name in found if name != "mortflow" and _path(name).is_file()}


@cache
def of_modules(*modules: str) -> str:
    """Of these modules, all that they import from the library, the declarations and constants."""
    seen, waiting = set(), set(modules)
    while waiting:
        seen.add(module := waiting.pop())
        waiting |= _imports(module) - seen
    constants = CONSTANTS.glob("*.csv") if "mortflow.engine.constants" in seen else ()
    return _of_files([*map(_path, seen), *constants, COMMON_FILE, *STAGE_FILES])


@cache
def of_catalogues() -> str:
    return _of_files(CATALOGUES.values())


@cache
def of_library() -> str:
    endings = (".py", ".html", ".css", ".js", ".yaml", ".po")
    own = [path for path in PACKAGE.rglob("*") if path.suffix in endings]
    workflow = [
        WORKFLOW / "Snakefile",
        *WORKFLOW.glob("rules/*.smk"),
        *WORKFLOW.glob("scripts/*.py"),
    ]
    tables = [*CONSTANTS.glob("*.csv"), WORKFLOW / "config/study.schema.yaml"]
    return _of_files({*own, *workflow, *tables})


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {n: metadata.version(n) for n in PACKAGES}


def of_inputs(files: Mapping[str, Path]) -> dict[str, str]:
    """Something of each of a study's files that changes when it does."""

    def state(path: Path) -> str:
        try:
            status = path.stat()
            if status.st_size > LARGEST_CHECKED:
                return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
            return checksum(path)
        except OSError:
            # Ingest explains it.
            return ""

    return {name: state(path) for name, path in files.items()}

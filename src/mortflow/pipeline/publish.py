"""Checks the finished results and puts them in place. Nothing earlier touches the last ones."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock

from mortflow.base.files import read_json, write_json
from mortflow.errors import RunError
from mortflow.pipeline import requests
from mortflow.pipeline.results_folder import PROVENANCE, ResultsFolder, files_under
from mortflow.pipeline.runs import TABLES, WORK


def publish(given: Mapping[str, Any], out: Path, receipt: str) -> None:
    """`given` has the rule's named inputs."""
    manifest = read_json(given["manifest"])
    request, stamps = manifest["request"], map(Path, given["stamps"])
    stale = [own for own in stamps if own.read_text("utf-8") != manifest["stamps"][own.stem]]
    if stale or not requests.has_present_inputs(request):
        raise RunError(
            "Some results were not made from the present inputs, so nothing was published. Run "
            "the study again."
        )
    files = {Path(path).name: Path(path) for path in given["staged"]}
    # The large tables are moved. `snakemake --report` shows the others from where they are.
    gathered = read_json(given["gathered"])
    moved = {
        name: (files.pop(name), gathered["checksums"][name])
        for name in TABLES
        if name.startswith(
            ("estimates", "life_", "trends", "evidence", "comparisons", "projections")
        )
    }
    for figures in map(Path, given["figures"]):
        files |= {f"figures/{n}": figures / n for n in files_under(figures) if n[0] != "."}
    files |= {f"survey_tables/{Path(path).name}": Path(path) for path in given.get("saved", ())}
    files[PROVENANCE] = Path(given["provenance"][0])
    about = read_json(given["about"][0])
    record = {"request": request["digest"], "regions": len(about["regions"])}
    record |= {key: about[key] for key in ("title", "source")}
    record["serious"] = gathered["serious"]
    folder = ResultsFolder(out / request["run"])
    with FileLock(out / WORK / ".publishing"):
        kept = folder.replace(moved, files, Path(request["study"]), record)
        _refresh_index(out)
    for name, other in kept.items():
        print(f"Kept your {name} as {other}, in {request['run']}.", file=sys.stderr)
    write_json(receipt, {"request": request})


def _refresh_index(out: Path) -> None:
    """The index repeats each study's headlines, so it changes whenever one does."""
    studies: dict[str, tuple[Path, dict[str, Any]]] = {}
    for pattern in (f"*/{PROVENANCE}", f"*/parts/*/{PROVENANCE}"):
        for path in sorted(out.glob(pattern)):
            folder = ResultsFolder(path.parent)
            if name := folder.provenance.get("study"):
                about = {"title": name, "source": "", "regions": 1} | folder.record
                studies.setdefault(path.relative_to(out).parts[0], (path.parent, about))
    if len(studies) > 1 or (out / "index.html").exists():
        from mortflow.report import index

        index.write(dict(studies.values()), out / "index.html")

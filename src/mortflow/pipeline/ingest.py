"""The workflow's first job: read and check a study, then lay out the jobs for the rest."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from mortflow import columns, export, grouping, schemas, stamps
from mortflow.errors import InputError, RunError
from mortflow.files import checksum, read_json, remove, write_if_changed, write_json
from mortflow.pipeline import fingerprints, selection
from mortflow.pipeline.plan import Plan
from mortflow.pipeline.runs import Run
from mortflow.study import data as study_data
from mortflow.study import settings
from mortflow.study.data import Data
from mortflow.study.study import Study, load
from mortflow.version import FORMAT_VERSION, __version__

# Past this many regions neither the report nor the workbook repeats the input tables.
MOST_WITH_WORKED_TABLES = 200


class _NoPandas:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("pandas is kept out of this process", name=name)


def keep_pandas_out() -> None:
    """For a process that only ingests, which needs no pandas.

    pyarrow would import it just to ask whether a value is a DataFrame, and that takes longer than
    reading most studies. It does without when the import fails.
    """
    sys.meta_path.insert(0, _NoPandas())


def ingest(request_file: str, manifest_file: str) -> None:
    """On bad input, leaves the problems in `problems.txt` beside the manifest and raises."""
    request, work = read_json(request_file), Path(manifest_file).parent
    run = Run.from_folder(request["run"])
    try:
        study = load(Path(request["study"]), request["defaults"])
        data = study_data.read(study)
        selection.select(data, run)
    except InputError as error:
        write_if_changed(work / "problems.txt", str(error).encode())
        raise
    plan = Plan(data, work, run.rounds)
    saved = _save_survey_tables(data, work, run)
    regions = [region for names in plan.shards.values() for region in names]
    small = len(regions) <= MOST_WITH_WORKED_TABLES
    write_json(work / "provenance.json", _provenance(study, data, run))
    if fingerprints.of_inputs(study.files()) != request["files"]:
        raise RunError(f"A file of {study.name} changed while it was read. Run the study again.")
    about = {key: getattr(study, key) for key in ("name", "title", "source", "notes")}
    if small:
        about["families"] = {
            r: (data.settings | data.regions.get(r, {}))["family"] for r in regions
        }
    write_json(work / "about.json", about | {"regions": regions, "code": fingerprints.of_library()})
    files = [*sorted(plan.files), *saved, "provenance.json", "about.json"]
    _prune(work, plan, files)
    shown = plan.shown if small else []
    reported = {name: plan.outputs("audit", name, [*plan.shards]) for name in schemas.RESULTS}
    reported |= {"tables": shown, "about": ["about.json"], "provenance": ["provenance.json"]}
    made_from = stamps.of_job(
        reported, lambda path: plan.stamps.get(path) or stamps.of_file(work / path)
    )
    manifest = {"jobs": plan.jobs, "files": files, "saved": saved, "shown": shown}
    write_json(manifest_file, manifest | {"request": request["digest"], "made_from": made_from})


def _provenance(study: Study, data: Data, run: Run) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "study": study.name,
        "selection": {"regions": run.regions, "rounds": run.rounds},
        "versions": {"mortflow": __version__} | fingerprints.versions(),
        "code_and_constants": fingerprints.of_library(),
        "rounds": study.rounds,
        "settings": settings.readable(study.settings),
        "regions": {name: settings.readable(given) for name, given in study.regions.items()},
        "inputs": {name: {"sha256": checksum(path)} for name, path in study.files().items()},
        "readings": dict(sorted(data.log.readings.items())),
    }


def _save_survey_tables(data: Data, work: Path, run: Run) -> list[str]:
    """The surveys' totals, as tables that a study could name."""
    saved = []
    rounds = data.labels.codes(
        label for label in data.surveys if label in (run.rounds or data.surveys)
    )
    for kind, table in data.tables.items() if data.surveys else ():
        rows = grouping.rows(table, np.isin(table["round"], rounds) & (table["cluster"] < 0))
        if len(rows["round"]) and kind != "child_loss":
            saved.append(f"saved/{kind}.csv")
            arrow = columns.to_table(rows, schemas.INPUTS[kind], data.labels)
            write_if_changed(work / saved[-1], export.input_csv(kind, arrow))
    return saved


def _prune(work: Path, plan: Plan, files: list[str]) -> None:
    """Delete what belonged to regions, rounds and tables that are gone, or to older inputs."""
    wanted = {work / path for path in files}
    for folder in ("tables", "settings", "saved"):
        for path in sorted((work / folder).rglob("*"), reverse=True):
            if path not in wanted and (path.is_file() or not any(path.iterdir())):
                remove(path)
    for path in list(work.glob("stages/*/*")):
        expected = plan.stamps.get(f"{path.relative_to(work).as_posix()}/estimates.parquet")
        if any(stamps.of_file(file) != expected for file in path.iterdir()) or not expected:
            remove(path)
    remove(work / "staged")

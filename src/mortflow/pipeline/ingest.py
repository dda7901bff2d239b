"""The workflow's first job: read and check a study, then lay out the jobs for the rest."""

import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pyarrow as pa

from mortflow.base.files import read_json, remove, write_if_changed, write_json
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.declarations import STAGES
from mortflow.errors import InputError, RunError
from mortflow.inputs import data as study_data
from mortflow.inputs.data import Data
from mortflow.inputs.study.study import load
from mortflow.pipeline import fingerprints, stamps
from mortflow.pipeline.plan import AUDIT, Plan, PlannedJob
from mortflow.pipeline.provenance import provenance
from mortflow.pipeline.runs import Run
from mortflow.report import export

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
    stamped: dict[str, str] = {}

    def keep(path: str, table: pa.Table) -> None:
        stamped[path] = stamps.write_unless_same(table, work / path)

    try:
        study = load(Path(request["study"]), request["defaults"], request["language"])
        data = study_data.read(study)
        plan = Plan(data, run, keep)
    except InputError as error:
        write_if_changed(work / "problems.txt", str(error).encode())
        raise
    files = sorted(stamped)
    files += [_write_settings(job, work, stamped) for job in plan.jobs]
    saved = []
    for kind, text in survey_tables(data, run).items():
        saved.append(f"saved/{kind}.csv")
        write_if_changed(work / saved[-1], text)
    regions = plan.regions
    small = len(data.names("region")) <= MOST_WITH_WORKED_TABLES
    write_json(work / "provenance.json", provenance(study, data, run))
    if fingerprints.of_inputs(study.files()) != request["files"]:
        raise RunError(f"A file of {study.name} changed while it was read. Run the study again.")
    about = {key: getattr(study, key) for key in ("name", "title", "source", "notes", "language")}
    if small:
        about["families"] = {
            r: (data.settings | data.regions.get(r, {}))["family"] for r in regions
        }
    about["outlines"] = data.outlines if len(regions) > 1 and not run.regions else {}
    write_json(work / "about.json", about | {"regions": regions, "code": fingerprints.of_library()})
    files += [*saved, "provenance.json", "about.json"]
    _prune(work, stamped, files)
    shown = plan.shown if small else []
    audits = (job for job in plan.jobs if job.stage == AUDIT)
    reported = [job.output(name) for job in audits for name in schemas.RESULTS]
    reported += [*shown, "about.json", "provenance.json"]
    made_from = stamps.of_job(reported, lambda p: stamped.get(p) or stamps.of_file(work / p))
    manifest = {"jobs": asdict(plan.layout), "files": files, "saved": saved, "shown": shown}
    write_json(manifest_file, manifest | {"request": request["digest"], "made_from": made_from})


def _write_settings(job: PlannedJob, work: Path, stamped: dict[str, str]) -> str:
    """Write a job's settings if they changed, and note the stamp that its outputs must carry."""
    path, is_audit = f"settings/{job.stage}/{job.name}.json", job.stage == AUDIT
    module = "mortflow.audit.job" if is_audit else f"mortflow.stages.{job.stage}"
    code = fingerprints.of_modules(module, "mortflow.pipeline.jobs")
    code += fingerprints.of_catalogues() * is_audit
    # The list of inputs is here so that a job reruns when one of them goes away.
    about = {"code": code, "inputs": job.inputs, "versions": fingerprints.versions()}
    write_json(work / path, job.settings | about)
    stamped[path] = stamps.of_file(work / path)
    stamp = stamps.of_job([*job.inputs, path], stamped.__getitem__)
    for name in schemas.RESULTS if is_audit else STAGES[job.stage].outputs:
        stamped[job.output(name)] = stamp
    return path


def survey_tables(data: Data, run: Run) -> dict[str, bytes]:
    """The surveys' totals, as CSV tables that a study could name."""
    found = {}
    rounds = data.labels.codes(r for r in data.surveys if r in (run.rounds or data.surveys))
    for kind, table in data.tables.items() if data.surveys else ():
        rows = grouping.rows(table, np.isin(table["round"], rounds) & (table["cluster"] < 0))
        if len(rows["round"]) and kind != "child_loss":
            arrow = columns.to_table(rows, schemas.INPUTS[kind], data.labels)
            found[kind] = export.input_csv(kind, arrow)
    return found


def _prune(work: Path, stamped: dict[str, str], files: list[str]) -> None:
    """Delete what belonged to regions, rounds and tables that are gone, or to older inputs."""
    wanted = {work / path for path in files}
    for folder in ("tables", "settings", "saved"):
        for path in sorted((work / folder).rglob("*"), reverse=True):
            if path not in wanted and (path.is_file() or not any(path.iterdir())):
                remove(path)
    for path in list(work.glob("stages/*/*")):
        expected = stamped.get(f"{path.relative_to(work).as_posix()}/estimates.parquet")
        if any(stamps.of_file(file) != expected for file in path.iterdir()) or not expected:
            remove(path)
    remove(work / "staged")

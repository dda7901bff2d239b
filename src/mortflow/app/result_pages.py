"""The pages that run a study, show its results, and try changes to it."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from flask import (
    Blueprint,
    Response,
    abort,
    g,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)

from mortflow import api, locale
from mortflow.app import labels, trial
from mortflow.app.running import Running
from mortflow.app.study_file import StudyFile
from mortflow.audit import names
from mortflow.demography.constants import FAMILIES
from mortflow.inputs.study.settings import configuration
from mortflow.inputs.study.study import load
from mortflow.locale import tr
from mortflow.pipeline import requests
from mortflow.pipeline.results_folder import ResultsFolder
from mortflow.results import Results

pages = Blueprint("results", __name__)
# The report's scripts run, but as a stranger to the app.
REPORT_POLICY = "sandbox allow-scripts allow-modals allow-downloads; frame-ancestors 'self'"


def _folder(study: StudyFile) -> Path:
    name = study.load().name
    return g.folder.require(study.out / name, name)


def _digest(study: StudyFile) -> str:
    """Of all that the results depend on."""
    study.load()
    loaded = load(study.path, language=locale.language())
    return requests.of_study(loaded.name, loaded, configuration("config.yaml")["defaults"])[
        "digest"
    ]


@pages.get("/results")
def results() -> str:
    folder, running = ResultsFolder(_folder(g.study)), g.folder.runs.get(g.study.path)
    written, digest = folder.written(), _digest(g.study)
    files = {
        n: title
        for n, title in labels.files().items()
        if n in written and (folder.path / n).is_file()
    }
    return render_template(
        "results.html",
        # What went wrong with other inputs is no longer of use.
        running=running if running and (running.active or running.digest == digest) else None,
        files=files,
        is_in_this_language=folder.provenance.get("language") == locale.language(),
        current=folder.record.get("request") == digest,
        place=folder.path,
    )


@pages.post("/run")
def run() -> Any:
    study, earlier = g.study, g.folder.runs.get(g.study.path)
    # This refuses a study whose files or results lie outside the app's folder.
    folder = ResultsFolder(_folder(study))
    if not (earlier and earlier.active):
        if study.given.get("language", "en") != locale.language():
            study.set(["language"], locale.language())
            study.save()
        g.folder.changes.pop(study.path, None)
        g.folder.runs[study.path] = Running(
            study.path, folder, _digest(StudyFile(g.folder, study.path))
        )
    return redirect(url_for(".results"))


@pages.get("/progress")
def progress() -> dict[str, Any]:
    running = g.folder.runs.get(g.study.path) or abort(404)
    return {"active": running.active, "done": running.share_done, "job": tr(running.job)}


@pages.post("/cancel")
def cancel() -> Any:
    if running := g.folder.runs.get(g.study.path):
        running.cancel()
    return redirect(url_for(".results"))


@pages.get("/files/<path:file>")
def download(file: str) -> Response:
    folder = ResultsFolder(_folder(g.study))
    if file not in folder.written() or not (folder.path / file).is_file():
        abort(404)
    shown = file == "report.html" and "save" not in request.args
    response = send_file(g.folder.require(folder.path / file, file), as_attachment=not shown)
    response.headers["Content-Security-Policy"] = REPORT_POLICY
    return response


@lru_cache(maxsize=1)
def _as_saved(path: Path, digest: str) -> Results:
    return api.estimate(path)


@pages.route("/trial", methods=["GET", "POST"])
def try_changes() -> Any:
    study = g.study
    saved = _as_saved(study.path, _digest(study))
    regions = trial.regions(saved)
    asked = request.form.get("region") or request.args.get("region")
    region = next((name for name in regions if name == asked), regions[0])
    points, tried = trial.points(study, saved, region), None
    family = study.load().settings["family"]
    left_out = [point.key for own in points.values() for point in own if point.left_out]
    if request.method == "POST":
        family, left_out = request.form["family"], request.form.getlist("out")
        trial.change(study, family, left_out, {p.key for own in points.values() for p in own})
        if "keep" in request.form:
            study.save()
            return redirect(url_for(".results"))
        tried = trial.grid(trial.estimate(study), region)
    return render_template(
        "trial.html",
        regions={name: names.region(name) for name in regions},
        region=region,
        families={name: names.variant(name) for name in FAMILIES},
        family=family,
        points=points,
        left_out=left_out,
        saved=trial.grid(saved, region),
        tried=tried,
    )

"""The app's frame: its pages' common context, the list of studies, and the language."""

import mimetypes
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path
from threading import Lock
from typing import Any

from flask import (
    Flask,
    Response,
    abort,
    current_app,
    g,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from jinja2 import FileSystemLoader, StrictUndefined
from werkzeug.exceptions import RequestEntityTooLarge

from mortflow.app import area_pages, data_pages, labels, result_pages, table_pages
from mortflow.app.folder import DELETED, ITSELF, STUDY_FILE, Folder
from mortflow.app.study_file import StudyFile
from mortflow.audit import names
from mortflow.base import paths
from mortflow.base.yaml_files import read_yaml
from mortflow.errors import InputError, listed
from mortflow.inputs import limits, starter
from mortflow.locale import LANGUAGES, language, speaking, tr
from mortflow.report import html, wording

HERE = Path(__file__).parent
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src data:; "
    "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def create_app(folder: Folder, language: str | None) -> Flask:
    # Windows takes these from its registry, where editors often call them plain text.
    for kind, ending in (("text/javascript", ".js"), ("text/css", ".css"), ("text/html", ".html")):
        mimetypes.add_type(kind, ending)
    app = Flask(__name__, root_path=str(HERE))
    app.config |= {"MAX_CONTENT_LENGTH": limits.UPLOAD_BYTES, "LANGUAGE": language}
    app.config["MAX_FORM_MEMORY_SIZE"] = limits.PASTED_BYTES
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_loader = FileSystemLoader([HERE / "templates", html.TEMPLATES])
    app.jinja_env.globals |= html.FUNCTIONS | {"languages": LANGUAGES}
    app.jinja_env.globals["upload_mb"] = limits.UPLOAD_BYTES // limits.MB
    app.jinja_env.globals |= {"labels": labels, "listed": listed, "name_of": names.region}
    app.jinja_env.globals["division_name"] = wording.division
    # One for each study, so that a large upload holds up no other.
    editing = defaultdict[str | None, Lock](Lock)

    @app.before_request
    def open_study() -> None:
        g.folder, g.study, g.stack = folder, None, ExitStack()
        g.name = (request.view_args or {}).pop("name", None)
        if request.method == "POST":
            g.stack.enter_context(editing[g.name])
        usual = app.config["LANGUAGE"] or request.accept_languages.best_match(LANGUAGES, "en")
        g.stack.enter_context(speaking(usual))
        if g.name is not None:
            g.study = StudyFile(folder, folder.studies().get(g.name) or abort(404))
            own = app.config["LANGUAGE"] or g.study.given.get("language", usual)
            g.stack.enter_context(speaking(own))

    @app.teardown_request
    def close_study(_: object) -> None:
        g.stack.close()

    @app.url_defaults
    def stay_in_study(endpoint: str, values: dict[str, Any]) -> None:
        if app.url_map.is_endpoint_expecting(endpoint, "name"):
            values.setdefault("name", g.name)

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", POLICY)
        response.headers |= {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
        response.headers["Referrer-Policy"] = "same-origin"
        return response

    app.register_error_handler(InputError, lambda error: _refusal(error.problems, 400))
    app.register_error_handler(OSError, lambda error: _refusal([str(error)], 500))
    app.register_error_handler(RequestEntityTooLarge, _too_large)
    app.add_url_rule("/", view_func=home)
    app.add_url_rule("/template.xlsx", view_func=template)
    app.add_url_rule("/start", view_func=start, methods=["POST"])
    app.add_url_rule("/language", view_func=switch, methods=["POST"])
    app.add_url_rule("/manage", view_func=manage, methods=["POST"])
    for module in (data_pages, table_pages, area_pages, result_pages):
        app.register_blueprint(module.pages, url_prefix="/study/<name>")
    return app


def _refusal(problems: list[str], status: int) -> tuple[str, int]:
    return render_template("refusal.html", problems=problems), status


def _too_large(_: Exception) -> tuple[str, int]:
    said = tr(
        "That is over the limit of {most:,} MB for files, or {pasted} MB for pasted cells. Copy a "
        "larger file into the study's folder, and name it in study.yaml.",
        most=limits.UPLOAD_BYTES // limits.MB,
        pasted=limits.PASTED_BYTES // limits.MB,
    )
    return _refusal([said], 413)


def _titles() -> Iterator[tuple[str, str]]:
    for name, path in g.folder.studies().items():
        try:
            yield name, StudyFile(g.folder, path).title
        except InputError:
            yield name, path.parent.name


def home() -> str:
    examples = {}
    for name, path in paths.examples().items():
        given = read_yaml(path)
        examples[name] = (given | given.get("translations", {}).get(language(), {}))["title"]
    folders = {"itself": ITSELF, "bin": DELETED, "deleted": g.folder.deleted()}
    return render_template("home.html", studies=dict(_titles()), examples=examples, **folders)


def manage() -> Any:
    name = request.form["study"]
    if "delete" in request.form:
        g.folder.delete(name)
    elif "restore" in request.form:
        g.folder.restore(name)
    elif path := g.folder.studies().get(name):
        study = StudyFile(g.folder, path)
        study.set_text("title", request.form["title"])
        study.save()
    return redirect(url_for("home"))


def template() -> Response:
    starter.write_template(content := BytesIO())
    return send_file(
        BytesIO(content.getvalue()), as_attachment=True, download_name=starter.TEMPLATE
    )


def start() -> Any:
    if example := request.form.get("example"):
        made = g.folder.copy_example(example)
    else:
        made = g.folder.new(title := request.form.get("title", "").strip())
        StudyFile.start(g.folder, made / STUDY_FILE, title)
    return redirect(url_for("data.overview", name=made.name))


def switch() -> Any:
    """Within a study, the language is also that of its report."""
    chosen, back = request.form["language"], request.form["back"]
    current_app.config["LANGUAGE"] = chosen if chosen in LANGUAGES else abort(400)
    if path := g.folder.studies().get(request.form["study"]):
        study = StudyFile(g.folder, path)
        study.set(["language"], chosen)
        study.save()
    return redirect(f"{request.script_root}/{back.lstrip('/')}")

"""The app's frame: its pages' common context, the list of studies, and the language."""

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

from mortflow.app import data_pages, result_pages
from mortflow.app.folder import STUDY_FILE, Folder
from mortflow.app.study_file import StudyFile
from mortflow.base import paths
from mortflow.base.yaml_files import read_yaml
from mortflow.errors import InputError
from mortflow.inputs import limits, starter
from mortflow.locale import LANGUAGES, speaking, tr
from mortflow.report import html

HERE = Path(__file__).parent
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src data:; "
    "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def create_app(folder: Folder, language: str | None) -> Flask:
    app = Flask(__name__, root_path=str(HERE))
    app.config |= {"MAX_CONTENT_LENGTH": limits.UPLOAD_BYTES, "LANGUAGE": language}
    app.config["MAX_FORM_MEMORY_SIZE"] = limits.PASTED_BYTES
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_loader = FileSystemLoader([HERE / "templates", html.TEMPLATES])
    app.jinja_env.globals |= html.FUNCTIONS | {"languages": LANGUAGES}
    app.jinja_env.globals["upload_mb"] = limits.UPLOAD_BYTES // limits.MB
    editing = Lock()

    @app.before_request
    def open_study() -> None:
        g.folder, g.study, g.stack = folder, None, ExitStack()
        g.name = (request.view_args or {}).pop("name", None)
        if request.method == "POST":
            g.stack.enter_context(editing)
        usual = app.config["LANGUAGE"] or request.accept_languages.best_match(LANGUAGES, "en")
        g.stack.enter_context(speaking(usual))
        if g.name is not None:
            g.study = StudyFile(folder, folder.studies().get(g.name) or abort(404))
            g.stack.enter_context(speaking(g.study.given.get("language", usual)))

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
    for pages in (data_pages.pages, result_pages.pages):
        app.register_blueprint(pages, url_prefix="/study/<name>")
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
    examples = {name: read_yaml(path)["title"] for name, path in paths.examples().items()}
    return render_template("home.html", studies=dict(_titles()), examples=examples)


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

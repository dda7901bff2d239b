"""The page on which a study gets its files and its dates, and that of its settings."""

import re
from collections.abc import Iterator
from datetime import date as calendar_date
from io import BytesIO
from typing import Any

from flask import Blueprint, abort, g, redirect, render_template, request, url_for

from mortflow.app import contents, outlook, review, settings_form, uploads
from mortflow.app.folder import plain_name
from mortflow.app.study_file import StudyFile, text
from mortflow.engine.kinds import KINDS
from mortflow.errors import InputError, quoted, refuse
from mortflow.inputs import limits
from mortflow.inputs.study.document import as_typed
from mortflow.inputs.words.dates import parse_date
from mortflow.locale import tr

pages = Blueprint("data", __name__)
INQUIRIES = ("census", "dhs", "mics", "survey", "register")
# In place of a kind, and before a file's name: the sheet's file is a corrected copy of that one.
REPLACES = "replaces:"


@pages.get("/")
def overview() -> str:
    study = g.study
    tables, surveys = [contents.reviewed(study, e) for e in study.tables()], list(study.surveys())
    undated, questions = contents.undated(study, tables), contents.questions(study, tables)
    problems, allows, has_regions = [], None, False
    if (tables or surveys) and not (undated or questions or any(t.review.problems for t in tables)):
        try:
            data = contents.read(study)
            allows, has_regions = outlook.of(data), len(data.names("region")) > 1 and not data.areas
        except InputError as error:
            problems = error.problems
    has_deaths = any(table.entry.kind == "deaths" for table in tables)
    return render_template(
        "data.html",
        tables=tables,
        surveys=surveys,
        unused=list(uploads.unused(study)),
        dates=contents.dates(study),
        rounds=contents.rounds(study),
        undated=undated,
        inquiries=INQUIRIES,
        kind_of_round={str(k): kind for k, kind in study.given.get("inquiries", {}).items()},
        asked=settings_form.about_the_data(study, has_deaths),
        questions=questions,
        problems=review.in_brief(problems),
        allows=allows,
        has_separate_regions=has_regions,
        kinds=KINDS,
        replaces=REPLACES,
    )


def received() -> Iterator[uploads.Upload]:
    for file in request.files.getlist("files"):
        if file.filename:
            path = g.folder.keep(g.study.path, file.filename, file.stream)
            yield uploads.Upload(path, plain_name(file.filename))
    if (cells := request.form.get("cells", "")).strip():
        if len(cells) > limits.PASTED_BYTES:
            abort(413)
        path = g.folder.keep(g.study.path, uploads.PASTED, BytesIO(cells.encode()))
        yield uploads.Upload(path, uploads.PASTED)


@pages.post("/add")
def add() -> Any:
    study, said, problems = g.study, [], []
    for upload in list(received()):
        try:
            said.append(uploads.add(study, upload))
        except InputError as error:
            upload.path.unlink()
            problems += error.problems
    study.save(said=" ".join(filter(None, said)))
    if problems:
        raise InputError(problems)
    return redirect(url_for("areas.overview" if "areas" in request.form else ".overview"))


@pages.post("/sheets")
def add_sheets() -> Any:
    """Only sheets that are still unused, so that a second click adds nothing."""
    study, said = g.study, {}
    for unused in list(uploads.unused(study)):
        chosen = request.form.get(f"sheet:{unused.key}", "")
        if chosen in KINDS:
            uploads.add_table(study, unused, chosen)
        elif (old := chosen.removeprefix(REPLACES)) in study.files() and old not in said:
            said[old] = uploads.replace(study, old, study.path.with_name(unused.file))
    study.save(said=" ".join(said.values()))
    return redirect(url_for(".overview"))


@pages.post("/undo")
def undo() -> Any:
    g.study.undo()
    return redirect(url_for(".overview"))


@pages.post("/dates")
def dates() -> Any:
    study, form, had = g.study, request.form, contents.dates(g.study)
    stated = {str(label): kind for label, kind in study.given.get("inquiries", {}).items()}
    lines = zip(*map(form.getlist, ("was", "label", "date", "inquiry")), strict=True)
    for name, label, date, kind in lines:
        label, date = label.strip(), date.strip()
        if not name and date:
            label = _new_label(label, date, had)
        if label and date != had.get(label, ""):
            _refuse_the_future(date)
            study.set(["rounds", text(label)], text(date) if date else None)
            kind = kind if date else ""
        if label and kind != stated.get(label, ""):
            study.set(["inquiries", text(label)], kind or None)
    for entry in study.tables():
        chosen = form.get(f"round:{entry.key}")
        if chosen and chosen != as_typed(entry.keys.get("round", "")):
            study.editable(entry)["round"] = text(chosen)
    settings_form.apply(study, form)
    study.save()
    return redirect(url_for(".overview"))


def _new_label(typed: str, date: str, had: dict[str, str]) -> str:
    """A round is named for its year unless it is given a name. A faulty date is refused later."""
    if had.get(typed, date) != date:
        what = tr("there is already a round {label}", label=quoted(typed))
        raise refuse(tr("Dates"), what, tr("Give the new one another name."))
    try:
        year = str(int(parse_date(date)))
    except ValueError:
        year = "".join(re.findall(r"\d{4}", date)[:1]) or date
    return typed or (year if had.get(year, date) == date else f"{year} ({date})")


def _refuse_the_future(date: str) -> None:
    try:
        is_future = parse_date(date) > parse_date(calendar_date.today().isoformat())
    except ValueError:
        return
    if is_future:
        what = tr("{date} is in the future", date=quoted(date))
        raise refuse(tr("Dates"), what, tr("Give the date to which the counts refer."))


@pages.route("/settings", methods=["GET", "POST"])
def settings() -> tuple[str, int]:
    study, problems = g.study, []
    if request.method == "POST":
        settings_form.apply(study, request.form)
        for key in ("title", "source", "notes"):
            study.set_text(key, request.form.get(key, study.text(key)))
        try:
            study.save()
            g.study = study = StudyFile(g.folder, study.path)
        except InputError as error:
            problems = error.problems
    page = render_template(
        "settings.html", sections=settings_form.sections(study), problems=problems
    )
    return page, 400 if problems else 200

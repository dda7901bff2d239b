"""The pages on which a study gets its tables, surveys, dates and settings."""

import re
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, g, redirect, render_template, request, url_for

from mortflow.app import outlook, proposals, review, settings_form
from mortflow.app.study_file import StudyFile, text
from mortflow.engine.kinds import KINDS
from mortflow.errors import InputError
from mortflow.inputs import data as study_data
from mortflow.inputs import limits
from mortflow.inputs.records import questionnaire, record_file
from mortflow.inputs.study.document import as_typed
from mortflow.inputs.study.study import survey_spec
from mortflow.inputs.words.dates import parse_date

pages = Blueprint("data", __name__)
# The keys of a table that are chosen from a list, with their values in the study file.
CHOICES: dict[str, list[Any]] = {
    "sex": ["male", "female", "both"],
    "parent": ["mother", "father"],
    "per": [1, 100, 1000, 10000, 100000],
    "thousands": [True, False],
    "decimal": [".", ","],
}
FORMATS = ("dhs", "mics", "ipums", "records")


def _rounds(study: StudyFile) -> dict[str, str]:
    return {label: as_typed(date) for label, date in study.given.get("rounds", {}).items()}


def _review(study: StudyFile, kind: str, entry: dict[str, Any]) -> review.Review:
    try:
        return review.read(kind, study.spec(entry), list(_rounds(study)))
    except InputError as error:
        return review.Review(list(error.problems))


@pages.get("/")
def overview() -> str:
    study, rounds = g.study, _rounds(g.study)
    tables = [(kind, n, entry, _review(study, kind, entry)) for kind, n, entry in study.tables()]
    named = {label for *_, own in tables for label in own.undated}
    surveys = study.entries("surveys")
    # A DHS or MICS file has its own dates.
    named |= {as_typed(s.get("round", "")) for s in surveys if s["format"] in ("ipums", "records")}
    undated = sorted(named - rounds.keys() - ({""} if rounds or len(named) > 1 else set()))
    problems, allows = [], None
    if (tables or surveys) and not undated and not any(own.problems for *_, own in tables):
        try:
            allows = outlook.of(study_data.read(study.load()))
        except InputError as error:
            problems = error.problems
    return render_template(
        "data.html",
        tables=tables,
        surveys=surveys,
        rounds=rounds,
        undated=undated,
        problems=problems,
        allows=allows,
        kinds=KINDS,
    )


def _received() -> Iterator[Path]:
    for file in request.files.getlist("files"):
        if file.filename:
            yield g.folder.keep(g.study.path, file.filename, file.stream)
    if (cells := request.form.get("cells", "")).strip():
        if len(cells) > limits.PASTED_BYTES:
            abort(413)
        yield g.folder.keep(g.study.path, "pasted.tsv", BytesIO(cells.encode()))


@pages.post("/add")
def add() -> Any:
    study, problems = g.study, []
    # An IPUMS codebook is only kept beside its extract.
    for path in [path for path in _received() if path.suffix.lower() != ".xml"]:
        try:
            if found := proposals.survey_format(path):
                study.append(["surveys"], {"file": text(path.name), "format": found})
            for kind, entry in () if found else proposals.tables(path):
                study.append(["tables", kind], {key: text(own) for key, own in entry.items()})
        except InputError as error:
            problems += error.problems
    study.save()
    if problems:
        raise InputError(problems)
    return redirect(url_for(".overview"))


@pages.post("/dates")
def dates() -> Any:
    study, had = g.study, _rounds(g.study)
    for label, date in zip(*map(request.form.getlist, ("label", "date")), strict=True):
        label, date = label.strip() or _year(date.strip()), date.strip()
        if label and date != had.get(label, ""):
            study.set(["rounds", text(label)], text(date) if date else None)
    study.save()
    return redirect(url_for(".overview"))


def _year(date: str) -> str:
    """A round is named for its year unless it is given a name. A faulty date is refused later."""
    try:
        return str(int(parse_date(date)))
    except ValueError:
        return "".join(re.findall(r"\d{4}", date)[:1]) or date


def _entry(place: tuple[str, ...], number: int) -> dict[str, Any]:
    entries = g.study.entries(*place)
    return entries[number] if number < len(entries) else abort(404)


@pages.get("/table/<kind>/<int:number>")
def table(kind: str, number: int) -> str:
    entry = _entry(("tables", kind), number)
    found, own = _review(g.study, kind, entry), KINDS[kind]
    sheet = review.sheet(kind, g.study.spec(entry), found.problems)
    choices: dict[str, list[Any]] = {"sheet": sheet.sheets, "round": list(_rounds(g.study))}
    choices |= CHOICES | {"parent": CHOICES["parent"] * ("parent" in own.labels)}
    choices["sex"] = CHOICES["sex"] * bool(own.sex_column)
    chosen = {key: as_typed(value) for key, value in entry.items()}
    mapped = {name: as_typed(header) for name, header in entry.get("columns", {}).items()}
    by_sex = ("male", "female") * bool(len(own.numbers) == 1 and own.sex_column)
    return render_template(
        "table.html",
        kind=kind,
        kinds=KINDS,
        entry=entry,
        review=found,
        sheet=sheet,
        choices={key: list(map(str, options)) for key, options in choices.items() if options},
        chosen=chosen,
        columns={name: mapped.get(name, "") for name in (*own.columns, *by_sex, *mapped)},
    )


def _set_keys(entry: Any, given: dict[str, Any], keys: tuple[str, ...]) -> None:
    """Take the form's choices, leaving alone each key that it did not change."""
    for key in keys:
        if (typed := request.form.get(key)) not in (None, as_typed(given.get(key, ""))):
            known = {str(option): option for option in CHOICES.get(key, ())}
            if typed:
                entry[key] = known.get(typed, text(typed))
            else:
                del entry[key]
    mapped = {name: as_typed(header) for name, header in given.get("columns", {}).items()}
    form = {
        k.removeprefix("column:"): v for k, v in request.form.items() if k.startswith("column:")
    }
    if (columns := {name: own for name, own in (mapped | form).items() if own}) != mapped:
        entry["columns"] = {name: text(header) for name, header in columns.items()}
    if not entry.get("columns", True):
        del entry["columns"]


@pages.post("/table/<kind>/<int:number>")
def correct_table(kind: str, number: int) -> Any:
    study, given = g.study, _entry(("tables", kind), number)
    entry, wanted = study.entry(["tables", kind], number), request.form.get("kind", kind)
    if "remove" in request.form:
        study.remove(["tables", kind], number)
        study.save()
        return redirect(url_for(".overview"))
    for path in _received():
        _replace_file(study, given["file"], path.name)
    _set_keys(entry, given, ("sheet", "round", *CHOICES))
    if wanted != kind and wanted in KINDS:
        for key in ("columns", "parent"):
            entry.pop(key, None)
        study.remove(["tables", kind], number)
        study.append(["tables", wanted], entry)
        kind, number = wanted, len(study.entries("tables", wanted))
    study.save()
    return redirect(url_for(".table", kind=kind, number=number))


def _replace_file(study: StudyFile, old: str, new: str) -> None:
    """A corrected workbook stands in for the old one in every table that came from it."""
    for kind, number, entry in study.tables():
        if entry["file"] == old:
            study.entry(["tables", kind], number)["file"] = text(new)


@pages.get("/survey/<int:number>")
def survey(number: int) -> str:
    entry = _entry(("surveys",), number)
    spec, variables, problems = survey_spec(g.study.path, entry), [], []
    g.folder.require(spec.path, spec.file)
    try:
        with record_file.opened(spec) as file:
            variables = list(file.names.values())
    except InputError as error:
        # These two may be several files, whose variables are known.
        problems = error.problems * (spec.format not in ("mics", "ipums"))
    columns = questionnaire.COLUMNS * (spec.format == "records")
    return render_template(
        "survey.html",
        entry=entry,
        spec=spec,
        formats=FORMATS,
        rounds=list(_rounds(g.study)),
        variables=variables,
        columns={name: spec.columns.get(name, "") for name in columns},
        problems=problems,
    )


@pages.post("/survey/<int:number>")
def correct_survey(number: int) -> Any:
    study, given = g.study, _entry(("surveys",), number)
    if "remove" in request.form:
        study.remove(["surveys"], number)
    else:
        entry = study.entry(["surveys"], number)
        _set_keys(entry, given, ("format", "round"))
        by = [name for name in request.form.getlist("by") if name]
        if by != survey_spec(study.path, given).by:
            entry["by"] = list(map(text, by))
    study.save()
    return redirect(url_for(".overview") if "remove" in request.form else request.url)


@pages.route("/settings", methods=["GET", "POST"])
def settings() -> tuple[str, int]:
    study, problems = g.study, []
    if request.method == "POST":
        settings_form.apply(study, request.form)
        for key in ("title", "source"):
            if (typed := request.form.get(key, "")) != as_typed(study.given.get(key) or ""):
                study.set([key], text(typed) if typed else None)
        try:
            study.save()
            g.study = study = StudyFile(g.folder, study.path)
        except InputError as error:
            problems = error.problems
    page = render_template(
        "settings.html", sections=settings_form.sections(study), problems=problems
    )
    return page, 400 if problems else 200

"""The pages on which the reading of one table or survey is checked and corrected."""

from typing import Any

from flask import Blueprint, g, redirect, render_template, request, url_for

from mortflow.app import cells_form, contents, labels, review, sheet_grid, surveys, uploads
from mortflow.app.data_pages import received
from mortflow.app.study_file import Entry, StudyFile, text
from mortflow.engine.kinds import KINDS
from mortflow.errors import InputError
from mortflow.inputs.records import questionnaire
from mortflow.inputs.study.document import as_typed
from mortflow.inputs.study.study import survey_spec
from mortflow.locale import tr

pages = Blueprint("tables", __name__)
# The keys of a table that are chosen from a list, with their values in the study file.
CHOICES: dict[str, list[Any]] = {
    "sex": ["male", "female", "both"],
    "parent": ["mother", "father"],
    "across": ["region"],
    "per": [1, 100, 1000, 10000, 100000],
    "thousands": [True, False],
    "decimal": [".", ","],
    "records": [True, False],
}
SHOWN_TOTALS = 300


@pages.get("/table/<key>")
def table(key: str) -> str:
    entry = g.study.find(key)
    found, kind, keys = contents.reviewed(g.study, entry).review, KINDS[entry.kind], entry.keys
    grid = sheet_grid.of(entry.kind, g.study.spec(keys), found.problems)
    offered = {
        "parent": "parent" in kind.labels,
        "sex": kind.sex_column,
        "records": kind.name == "deaths",
    }
    mapped = {name: as_typed(header) for name, header in keys.get("columns", {}).items()}
    by_sex = ("male", "female") if len(kind.numbers) == 1 and kind.sex_column else ()
    return render_template(
        "table.html",
        entry=entry,
        kinds=KINDS,
        review=found,
        problems=review.in_brief(found.problems),
        grid=grid,
        rounds=contents.rounds(g.study),
        choices={k: labels.choices(own) for k, own in CHOICES.items() if offered.get(k, True)},
        chosen={name: as_typed(value) for name, value in keys.items()},
        where=_only_filter(keys),
        columns={name: mapped.get(name, "") for name in (*kind.columns, *by_sex, *mapped)},
        boxes=cells_form.boxes(kind),
        repeats=[*cells_form.REPEATS, "blank"],
        values=cells_form.values(kind),
        blocks=cells_form.shown(kind, keys.get("cells") or grid.suggestion),
        most_totals=SHOWN_TOTALS,
    )


def _only_filter(keys: dict[str, Any]) -> tuple[str, str] | None:
    """`where:` as a column and a value. None if it is more than the form can show."""
    pairs = list(keys.get("where", {}).items()) or [("", "")]
    is_plain = len(pairs) == 1 and not isinstance(pairs[0][1], list)
    return (str(pairs[0][0]), as_typed(pairs[0][1])) if is_plain else None


def _set_keys(study: StudyFile, entry: Entry, keys: tuple[str, ...]) -> None:
    """Take the form's choices, leaving alone each key that it did not change."""
    form, given, edited = request.form, entry.keys, study.editable(entry)
    for key in keys:
        if (typed := form.get(key)) not in (None, as_typed(given.get(key, ""))):
            known = {str(option): option for option in CHOICES.get(key, ())}
            if typed:
                edited[key] = known.get(typed, text(typed))
            else:
                del edited[key]
    mapped = {name: as_typed(header) for name, header in given.get("columns", {}).items()}
    chosen = {k.removeprefix("column:"): v for k, v in form.items() if k.startswith("column:")}
    if (columns := {name: own for name, own in (mapped | chosen).items() if own}) != mapped:
        edited["columns"] = {name: text(header) for name, header in columns.items()}
    if "where" in form and (pair := (form["where"], form["is"].strip())) != _only_filter(given):
        edited["where"] = {text(pair[0]): text(pair[1])} if all(pair) else {}
    for key in [key for key in ("columns", "where") if not edited.get(key, True)]:
        del edited[key]


def _remove(study: StudyFile, key: str) -> Any:
    """A second click finds it gone, and does nothing."""
    for entry in (entry for entry in study.everything() if entry.key == key):
        study.remove(entry.place, entry.number)
        study.save(said=tr("{file} was taken out of the study.", file=entry.title))
        break
    return redirect(url_for("data.overview"))


@pages.post("/table/<key>")
def correct_table(key: str) -> Any:
    study, form = g.study, request.form
    if "remove" in form:
        return _remove(study, key)
    entry, said = study.find(key), ""
    edited, place, number = study.editable(entry), entry.place, entry.number
    for upload in received():
        try:
            said = uploads.replace(study, entry.keys["file"], upload.path)
        except InputError:
            upload.path.unlink()
            raise
    _set_keys(study, entry, ("sheet", "round", "region", *CHOICES))
    if "cells:range" in form:
        cells = None if "forget" in form else cells_form.typed(KINDS[entry.kind], form)
        for name in ("columns", "where", "across") if cells else ("cells",):
            edited.pop(name, None)
        edited.update({"cells": cells} if cells else {})
    if (kind := form.get("kind", entry.kind)) != entry.kind and kind in KINDS:
        for name in ("columns", "parent", "records"):
            edited.pop(name, None)
        study.remove(place, number)
        place = ("tables", kind)
        number = len(study.entries(*place))
        study.append(place, edited)
    study.save(said=said)
    return redirect(url_for(".table", key=_key_now(study, place, number)))


def _key_now(study: StudyFile, place: tuple[str, ...], number: int) -> str:
    saved = StudyFile(study.folder, study.path)
    return next(e.key for e in saved.everything() if (e.place, e.number) == (place, number))


@pages.get("/survey/<key>")
def survey(key: str) -> str:
    entry = g.study.find(key)
    spec, variables, problems = survey_spec(g.study.path, entry.keys), surveys.Variables({}, []), []
    g.folder.require(spec.path, spec.file)
    try:
        variables = surveys.variables(spec)
    except InputError as error:
        problems = error.problems
    columns = questionnaire.COLUMNS if spec.format == "records" else ()
    return render_template(
        "survey.html",
        spec=spec,
        formats=labels.choices(surveys.FORMATS),
        rounds=contents.rounds(g.study),
        variables=variables,
        by=[name.lower() for name in spec.by],
        columns={name: spec.columns.get(name, "") for name in columns},
        problems=problems,
    )


@pages.post("/survey/<key>")
def correct_survey(key: str) -> Any:
    study = g.study
    if "remove" in request.form:
        return _remove(study, key)
    entry = study.find(key)
    _set_keys(study, entry, ("format", "round"))
    by = list(dict.fromkeys(filter(None, request.form.getlist("by"))))
    if by != survey_spec(study.path, entry.keys).by:
        study.editable(entry)["by"] = list(map(text, by))
    study.save()
    return redirect(url_for(".survey", key=_key_now(study, entry.place, entry.number)))

"""The form of settings, made from the stages' declarations."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ruamel.yaml.comments import CommentedSeq

from mortflow.app import labels
from mortflow.app.study_file import StudyFile, text
from mortflow.audit import names
from mortflow.engine.declarations import METHODS, SETTINGS
from mortflow.inputs.study import settings
from mortflow.inputs.study.document import as_typed
from mortflow.locale import tr

# These hold sets of keys. The trial page edits the first.
IN_THE_FILE_ONLY = ("best_estimate.exclude", "differentials.covariates")
CRISES = "best_estimate.crises"
OF_DEATHS = (
    "best_estimate.deaths_from",
    "best_estimate.deaths_are_complete",
    "death_distribution.deaths_are",
)
# The few that most studies should consider.
FIRST = (*OF_DEATHS, CRISES, "family", "best_estimate.project_to", "life_table.single_years")
_NUMBER = r"[-+]?\d+([.,]\d+)?"


class Field(NamedTuple):
    name: str
    help: str
    default: str
    choices: dict[str, str]
    # What is shown, by the name of each input: one, or one for all and one for each sex.
    values: dict[str, str]


def _shown(value: Any) -> str:
    if isinstance(value, list):
        # A list within a list is a span of years.
        return ", ".join("-".join(map(str, v)) if isinstance(v, list) else _shown(v) for v in value)
    return (
        "" if value is None else str(value).lower() if isinstance(value, bool) else as_typed(value)
    )


def _types(name: str) -> list[str]:
    types = SETTINGS[name]["accepts"].get("type", ["array"] * ("$ref" in SETTINGS[name]["accepts"]))
    return types if isinstance(types, list) else [types]


def fields(study: StudyFile) -> Iterator[Field]:
    given = dict(settings.flatten(study.given.get("settings")))
    for name, entry in SETTINGS.items():
        if name in IN_THE_FILE_ONLY:
            continue
        value, accepts = given.get(name), entry["accepts"]
        values = {name: _shown(value.get("both") if isinstance(value, dict) else value)}
        for sex in ("male", "female") if entry.get("by_sex") else ():
            values[f"{name}:{sex}"] = _shown(value.get(sex)) if isinstance(value, dict) else ""
        options = [True, False] if "boolean" in _types(name) else accepts.get("enum", [])
        choices = labels.choices(filter(None, map(_shown, options)))
        usual = _shown(entry["default"])
        default = (
            tr(entry["default_means"]) if "default_means" in entry else choices.get(usual, usual)
        )
        meaning = tr("as in 1994, 2020-2021") if name == CRISES else tr(entry["meaning"])
        yield Field(name, _plain(meaning), _plain(default), choices, values)


def _plain(markdown: str) -> str:
    return re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", markdown).replace("`", "")


def about_the_data(study: StudyFile, has_deaths: bool) -> list[Field]:
    """The settings that are facts about the data, and so are asked beside them."""
    wanted = (*(OF_DEATHS if has_deaths else ()), CRISES)
    return sorted(
        (f for f in fields(study) if f.name in wanted), key=lambda f: wanted.index(f.name)
    )


def sections(study: StudyFile) -> dict[str, list[Field]]:
    """The first have no heading. The general ones follow, and then each method's."""
    every = {field.name: field for field in fields(study)}
    found = {"": [every.pop(name) for name in FIRST]}
    for field in every.values():
        section = field.name.partition(".")[0]
        is_general = "." not in field.name or section not in METHODS
        found.setdefault(tr("General") if is_general else names.title(section), []).append(field)
    return found


def _value(name: str, typed: str) -> Any:
    """What was typed, as the setting takes it. Anything else is left for the schema to explain."""
    types = _types(name)
    if name == CRISES:
        spans = [
            re.split("[-–]", span)
            for span in re.split(r"[,;\s]+", re.sub(r"\s*([-–])\s*", r"\1", typed))
            if span
        ]
        years = CommentedSeq(
            [*map(_single, span)] if span[1:] else _single(span[0]) for span in spans
        )
        years.fa.set_flow_style()
        return years
    if "array" in types and not ("string" in types and typed in ("auto", "all", "none")):
        # With semicolons between the items, their commas are decimal ones.
        items = re.split(r"[;\s]+" if ";" in typed else r"[,\s]+", typed.strip("[] "))
        listed = CommentedSeq(map(_single, filter(None, items)))
        listed.fa.set_flow_style()
        return listed
    return _single(typed)


def _single(typed: str) -> Any:
    # 1,000 may be a thousand or one, so it stays text and is refused.
    if re.fullmatch(_NUMBER, typed) and not re.fullmatch(r"[1-9]\d*,\d{3}", typed):
        return float(typed.replace(",", ".")) if re.search("[.,]", typed) else int(typed)
    plain = re.fullmatch(r"[a-z_]+", typed)
    return {"true": True, "false": False}.get(typed, typed if plain else text(typed))


def apply(study: StudyFile, form: Mapping[str, str]) -> None:
    """Write only the settings that were changed."""
    for field in fields(study):
        typed = {name: form.get(name, was).strip() for name, was in field.values.items()}
        if typed == field.values:
            continue
        every, *each = (_value(field.name, own) if own else None for own in typed.values())
        if any(own is not None for own in each):
            male, female = (every if own is None else own for own in each)
            by_sex = {"male": male, "female": female, "both": every}
            every = {sex: own for sex, own in by_sex.items() if own is not None}
        study.set(["settings", *field.name.split(".")], every)

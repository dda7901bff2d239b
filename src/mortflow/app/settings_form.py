"""The form of settings, made from the stages' declarations."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ruamel.yaml.comments import CommentedSeq

from mortflow.app.study_file import StudyFile, text
from mortflow.audit import names
from mortflow.engine.declarations import METHODS, SETTINGS
from mortflow.inputs.study import settings
from mortflow.inputs.study.document import as_typed
from mortflow.locale import tr

# These hold sets of keys. The trial page edits the first.
IN_THE_FILE_ONLY = ("best_estimate.exclude", "best_estimate.crises", "differentials.covariates")
_NUMBER = r"[-+]?\d+([.,]\d+)?"


class Field(NamedTuple):
    name: str
    help: str
    default: str
    choices: list[str]
    # What is shown, by the name of each input: one, or one for all and one for each sex.
    values: dict[str, str]


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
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
        choices = [True, False] if "boolean" in _types(name) else accepts.get("enum", [])
        default = (
            tr(entry["default_means"]) if "default_means" in entry else _shown(entry["default"])
        )
        yield Field(
            name, tr(entry["meaning"]), default, [*filter(None, map(_shown, choices))], values
        )


def sections(study: StudyFile) -> dict[str, list[Field]]:
    """The general settings first, and then each method's."""
    found: dict[str, list[Field]] = {}
    for field in fields(study):
        section = field.name.partition(".")[0]
        general = "." not in field.name or section not in METHODS
        found.setdefault("" if general else names.title(section), []).append(field)
    return found


def _value(name: str, typed: str) -> Any:
    """What was typed, as the setting takes it. Anything else is left for the schema to explain."""
    types = _types(name)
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

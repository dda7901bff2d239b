"""Checks a study file against its schema, and puts the faults into plain words."""

from collections.abc import Iterator
from copy import deepcopy
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from mortflow.base.text import suggestion
from mortflow.engine.declarations import SETTINGS, SEXES
from mortflow.engine.kinds import KINDS
from mortflow.errors import Problem, listed, quoted
from mortflow.inputs.study.document import Document, Place, as_typed
from mortflow.inputs.study.settings import configuration
from mortflow.locale import tr


def _section() -> dict[str, Any]:
    about = {"description": "a set of settings", "type": "object", "additionalProperties": False}
    return about | {"properties": {}}


def _accepted(setting: dict[str, Any]) -> dict[str, Any]:
    """A setting's schema. One by sex takes a value for all, or one for each."""
    one = setting["accepts"]
    if not setting.get("by_sex"):
        return one
    types = one["type"] if isinstance(one["type"], list) else [one["type"]]
    types = [*types, "object", *["null"] * (setting["default"] is None)]
    return one | {"type": types, "propertyNames": {"enum": SEXES}, "additionalProperties": one}


def schema() -> dict[str, Any]:
    whole = deepcopy(configuration("study.schema.yaml"))
    whole["properties"]["tables"]["properties"] = {k: {"$ref": "#/$defs/tables"} for k in KINDS}
    whole["$defs"]["settings"] = _section() | {"type": ["object", "null"]}
    for name, setting in SETTINGS.items():
        *sections, last = name.split(".")
        inside = whole["$defs"]["settings"]["properties"]
        for section in sections:
            inside = inside.setdefault(section, _section())["properties"]
        inside[last] = _accepted(setting)
    return whole


@cache
def _validator() -> Draft202012Validator:
    return Draft202012Validator(schema())


def problems(document: Document) -> list[Problem]:
    found = [
        p for error in _validator().iter_errors(document.content) for p in _explain(document, error)
    ]
    return sorted({p.what: p for p in found}.values(), key=lambda problem: problem.row or 0)


def _name(place: Place) -> str:
    return ".".join(part for part in place if isinstance(part, str)) or tr("the file")


def _explain(document: Document, error: ValidationError) -> Iterator[Problem]:
    place: Place = tuple(error.absolute_path)
    schema: Any = error.schema
    value: Any = error.instance
    if error.validator == "additionalProperties":
        for key in value.keys() - schema["properties"].keys():
            what = tr("{key} is not a known key of {place}", key=quoted(key), place=_name(place))
            yield document.problem((*place, key), what, suggestion(key, schema["properties"]))
    elif error.validator == "required":
        for key in set(schema["required"]) - value.keys():
            yield document.problem(
                place,
                tr("{place} has no {key}", place=_name(place), key=key),
                tr("Add `{key}:`.", key=key),
            )
    else:
        if "enum" in schema:
            cure = suggestion(
                value, [str(option) for option in schema["enum"] if option is not None]
            )
        else:
            cure = tr(
                "Give {value}.", value=tr(schema.get("description", "")) or tr("a single number")
            )
        if "properties" in schema and schema["description"] == _section()["description"]:
            cure = tr("Give a set of these: {properties}.", properties=listed(schema["properties"]))
        shown = tr("empty") if value is None else quoted(as_typed(value))
        yield document.problem(
            place, tr("{place} cannot be {shown}", place=_name(place), shown=shown), cure
        )

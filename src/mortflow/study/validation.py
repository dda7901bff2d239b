"""Checks a study file against its schema, and puts the faults into plain words."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from mortflow.errors import Problem, quoted
from mortflow.study.document import Document, Place, as_typed
from mortflow.study.settings import configuration
from mortflow.text import suggestion


@cache
def _validator() -> Draft202012Validator:
    return Draft202012Validator(configuration("study.schema.yaml"))


def problems(document: Document) -> list[Problem]:
    found = [
        p for error in _validator().iter_errors(document.content) for p in _explain(document, error)
    ]
    return sorted({p.what: p for p in found}.values(), key=lambda problem: problem.row or 0)


def _name(place: Place) -> str:
    return ".".join(part for part in place if isinstance(part, str)) or "the file"


def _explain(document: Document, error: ValidationError) -> Iterator[Problem]:
    place: Place = tuple(error.absolute_path)
    schema: Any = error.schema
    value: Any = error.instance
    if error.validator == "additionalProperties":
        for key in value.keys() - schema["properties"].keys():
            what = f"{quoted(key)} is not a known key of {_name(place)}"
            yield document.problem((*place, key), what, suggestion(key, schema["properties"]))
    elif error.validator == "required":
        for key in set(schema["required"]) - value.keys():
            yield document.problem(place, f"{_name(place)} has no {key}", f"Add `{key}:`.")
    else:
        if "enum" in schema:
            cure = suggestion(
                value, [str(option) for option in schema["enum"] if option is not None]
            )
        else:
            cure = f"Give {schema.get('description', 'a single number')}."
        shown = "empty" if value is None else quoted(as_typed(value))
        yield document.problem(place, f"{_name(place)} cannot be {shown}", cure)

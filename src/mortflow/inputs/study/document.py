"""Reads a YAML study file so that names stay as typed and every value keeps its line."""

import datetime
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from mortflow.base.text import tidy
from mortflow.base.yaml_files import LOADER
from mortflow.errors import InputError, Problem, quoted, refuse
from mortflow.inputs import decoding, limits
from mortflow.locale import tr

Place = tuple[str | int, ...]
_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}


class _Whole(int):
    typed: str


class _Decimal(float):
    typed: str


def as_typed(value: object) -> str:
    """A value as text: region 007 stays 007, and round 2006.10 keeps its zero."""
    return tidy(str(getattr(value, "typed", value)))


@dataclass
class Document:
    path: Path
    content: Any = None
    lines: dict[Place, int] = field(default_factory=dict)
    guessed_encoding: str | None = None
    # The DataFrames of a study made in Python, by the file names that stand for them.
    frames: dict[str, Any] = field(default_factory=dict)

    def problem(self, place: Place, what: str, cure: str) -> Problem:
        known = (self.lines[place[:n]] for n in range(len(place), 0, -1) if place[:n] in self.lines)
        return Problem(str(self.path), what, cure, next(known, None), row_word=tr("line"))


def read(path: Path) -> Document:
    if not path.is_file():
        raise refuse(
            path,
            tr("there is no such study file"),
            tr("Check the path, or start one with `mortflow init`."),
        )
    data = decoding.read_bytes(path, limits.STUDY_BYTES)
    content, encoding = decoding.to_utf8(data, str(path), None)
    guessed = None if encoding.startswith("utf") else encoding
    return parse(content.decode(), Document(path, guessed_encoding=guessed))


def parse(text: str, document: Document) -> Document:
    """Fills in the document."""
    try:
        _check_depth(text, document)
        root = yaml.compose(text, LOADER)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        what = tr(
            "this is not valid YAML ({error})",
            error=getattr(error, "problem", None) or tr("unreadable characters"),
        )
        cure = tr("Indent with spaces, and put text with a colon or a backslash in single quotes.")
        raise InputError(
            [Problem(str(document.path), what, cure, mark and mark.line + 1, row_word=tr("line"))]
        ) from None
    document.content = None if root is None else _Builder(document).build(root, ())
    return document


def from_mapping(given: Mapping[str, Any]) -> Document:
    """A study made in Python, as its file would be read. Paths start at the working directory."""
    document = Document(Path("the study"))

    def plain(value: Any, place: tuple[str, ...]) -> Any:
        if len(place) > limits.STUDY_DEPTH:
            raise _too_deep(document)
        if hasattr(value, "columns") and place[:1] in (("tables",), ("areas",)):
            name = f"{' '.join(p for p in place if p not in ('tables', 'file'))} (DataFrame)"
            document.frames[name] = value
            return name
        if isinstance(value, Mapping):
            return {tidy(str(k)): plain(item, (*place, str(k))) for k, item in value.items()}
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, list | tuple | range):
            return [plain(item, (*place, str(at))) for at, item in enumerate(value, 1)]
        if isinstance(value, datetime.date):
            return value.isoformat()[:10]
        # NaN would pass every limit in the schema.
        is_number = isinstance(value, int | float) and math.isfinite(value)
        return value if value is None or is_number else str(value)

    document.content = {"name": "study"} | plain(given, ())
    return document


def _too_deep(document: Document) -> InputError:
    what = tr(
        "it nests more than {study_depth} deep or holds over {study_values:,} values",
        study_depth=limits.STUDY_DEPTH,
        study_values=limits.STUDY_VALUES,
    )
    return refuse(
        document.path, what, tr("A study needs far less: check its brackets and aliases.")
    )


def _check_depth(text: str, document: Document) -> None:
    depth = 0
    for event in yaml.parse(text, LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(
            event, yaml.CollectionEndEvent
        )
        if depth > limits.STUDY_DEPTH:
            raise _too_deep(document)


class _Builder:
    def __init__(self, document: Document) -> None:
        self.document, self.count = document, 0

    def build(self, node: yaml.Node, place: Place) -> Any:
        self.count += 1
        if self.count > limits.STUDY_VALUES or len(place) > limits.STUDY_DEPTH:
            raise _too_deep(self.document)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*place, at)) for at, item in enumerate(node.value)]
        return node.value if getattr(node, "style", None) else _scalar(node.value)

    def _mapping(self, node: yaml.MappingNode, place: Place) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for key, value in node.value:
            name = tidy(key.value) if isinstance(key, yaml.ScalarNode) else "?"
            self.document.lines[(*place, name)] = key.start_mark.line + 1
            if name in own:
                cure = tr("Keep one, or put both sets of values under it.")
                raise InputError(
                    [
                        self.document.problem(
                            (*place, name), tr("{name} is given twice", name=quoted(name)), cure
                        )
                    ]
                )
            own[name] = self.build(value, (*place, name))
        merged = own.pop("<<") if isinstance(own.get("<<"), dict) else {}
        return merged | own


def _scalar(text: str) -> object:
    number: _Whole | _Decimal
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        number = _Whole(text)
    elif re.fullmatch(r"[-+]?([0-9]{1,18}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", text):
        number = _Decimal(text)
    else:
        return _CONSTANTS.get(text.lower(), text)
    number.typed = text
    return number

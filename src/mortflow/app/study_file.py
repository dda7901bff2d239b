"""A study file, edited so that its other keys, its comments and its quotation marks stay."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from mortflow import locale
from mortflow.app.folder import RESULTS, Folder
from mortflow.base.files import write_if_changed
from mortflow.errors import InputError, refuse
from mortflow.inputs import decoding
from mortflow.inputs.study import document, study, validation
from mortflow.inputs.study.study import Study
from mortflow.locale import tr


def text(value: str) -> str:
    """For a user's words, which must not come back as a number or a date."""
    return DoubleQuotedScalarString(value)


def _yaml() -> YAML:
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 100
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


class StudyFile:
    """`given` is the file as mortflow reads it, and `content` the copy that is edited."""

    def __init__(self, folder: Folder, path: Path) -> None:
        self.folder, self.path = folder, path
        self.document = document.read(path)
        if faults := validation.problems(self.document):
            raise InputError(faults)
        self.given: dict[str, Any] = self.document.content
        try:
            self.content = _yaml().load(decoding.to_utf8(path.read_bytes(), path.name, None)[0])
        except (YAMLError, ValueError) as error:
            what = tr("the app cannot edit it ({error})", error=str(error)[:200])
            raise refuse(path.name, what, tr("Mend it in a text editor.")) from None

    @classmethod
    def start(cls, folder: Folder, path: Path, title: str) -> "StudyFile":
        path.write_text("format_version: 1\n", encoding="utf-8")
        made = cls(folder, path)
        made.set(["title"], text(title) if title else None)
        made.save()
        return made

    @property
    def title(self) -> str:
        return document.as_typed(self.given.get("title") or self.path.parent.name)

    @property
    def out(self) -> Path:
        return self.folder.require(self.path.with_name(RESULTS), RESULTS)

    def load(self) -> Study:
        """Refused unless all that it reads lies in the app's folder."""
        loaded = study.of_document(self.document, language=locale.language())
        for name, path in loaded.files().items():
            self.folder.require(path, name)
        return loaded

    def entries(self, *place: str) -> list[dict[str, Any]]:
        """The tables of one kind, or the surveys, each with its keys."""
        value: Any = self.given
        for key in place:
            value = (value or {}).get(key)
        listed = value if isinstance(value, list) else [value] if value else []
        return [{"file": item} if isinstance(item, str) else item for item in listed]

    def tables(self) -> Iterator[tuple[str, int, dict[str, Any]]]:
        for kind in self.given.get("tables", {}):
            for number, entry in enumerate(self.entries("tables", kind)):
                yield kind, number, entry

    def spec(self, entry: dict[str, Any]) -> Any:
        [spec] = study.table_specs(self.document, entry)
        self.folder.require(spec.path, spec.file)
        return spec

    def set(self, place: Sequence[str | int], value: Any) -> None:
        """None takes the key out, with any section that is then empty."""
        _set(self.content, place, value)

    def append(self, place: Sequence[str], entry: Any) -> None:
        """Add a table or a survey."""
        self._listed(place).append(entry)

    def entry(self, place: Sequence[str], number: int) -> Any:
        """One table or survey, with keys that can be set."""
        listed = self._listed(place)
        if isinstance(listed[number], str):
            listed[number] = CommentedMap(file=listed[number])
        return listed[number]

    def remove(self, place: Sequence[str], number: int) -> None:
        del self._listed(place)[number]
        if not self._listed(place):
            self.set(place, None)

    def _listed(self, place: Sequence[str]) -> list[Any]:
        inside = self.content
        for key in place[:-1]:
            inside = inside.setdefault(key, CommentedMap())
        if not isinstance(own := inside.get(place[-1]), list):
            inside[place[-1]] = [] if own is None else [own]
        return inside[place[-1]]

    def save(self, path: Path | None = None) -> None:
        """Refused, with nothing written, if the change breaks a study file that was sound."""
        _yaml().dump(self.content, written := io.StringIO())
        changed = document.parse(written.getvalue(), replace(self.document, lines={}))
        before = _faults(self.document)
        if faults := [fault for what, fault in _faults(changed).items() if what not in before]:
            raise InputError(faults)
        write_if_changed(path or self.path, written.getvalue().encode())


def _faults(given: document.Document) -> dict[str, str]:
    """By what each says, without its line. A study is allowed to have no tables yet."""
    filled = replace(given, content=given.content | {"surveys": [{"file": "-", "format": "dhs"}]})
    try:
        study.of_document(filled, language=locale.language())
    except InputError as error:
        return {line.partition(": ")[2]: line.partition(": ")[2] for line in error.problems}
    return {}


def _set(inside: Any, place: Sequence[str | int], value: Any) -> None:
    # A round or a region may have been written as a bare number.
    key = next((own for own in inside if str(own) == str(place[0])), place[0])
    if len(place) > 1:
        if inside.get(key) is None:
            if value is None:
                return
            inside[key] = CommentedMap()
        _set(inside[key], place[1:], value)
        value = inside[key] or None
    if value is not None:
        inside[key] = value
    elif key in inside:
        _keep_comments(inside, key)
        del inside[key]


def _keep_comments(inside: Any, key: Any) -> None:
    """The comments below a key belong to it, so they are moved above its section's keys."""
    held = getattr(inside, "ca", None) and inside.ca.items.get(key)
    below = held[2].value.partition("\n")[2] if held and held[2] else ""
    if lines := [
        line.strip().removeprefix("#").strip() for line in below.splitlines() if line.strip()
    ]:
        keys = list(inside)
        later = keys[keys.index(key) + 1 :] or [own for own in keys if own != key][-1:]
        for own in later[:1]:
            inside.yaml_set_comment_before_after_key(own, before="\n".join(lines))

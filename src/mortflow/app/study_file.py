"""A study file, edited so that its other keys, its comments and its quotation marks stay."""

import hashlib
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from mortflow import locale
from mortflow.app.comments import Comments
from mortflow.app.folder import RESULTS, Change, Folder
from mortflow.base.files import write_if_changed
from mortflow.errors import InputError, refuse
from mortflow.inputs import decoding
from mortflow.inputs.study import document, study, validation
from mortflow.inputs.study.specs import BoundarySpec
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


class Entry(NamedTuple):
    """A table or a survey. Its `key` is of its content, so an old page cannot act on another."""

    place: tuple[str, ...]
    number: int
    keys: dict[str, Any]
    key: str

    @property
    def kind(self) -> str:
        return self.place[-1]

    @property
    def title(self) -> str:
        return ", ".join(str(self.keys[name]) for name in ("file", "sheet") if name in self.keys)


class StudyFile:
    """`given` is the file as mortflow reads it, and `content` the copy that is edited."""

    def __init__(self, folder: Folder, path: Path) -> None:
        self.folder, self.path = folder, path
        self.document = document.read(path)
        if faults := validation.problems(self.document):
            raise InputError(faults)
        self.given: dict[str, Any] = self.document.content
        try:
            self._bytes = path.read_bytes()
            self._comments = Comments(decoding.to_utf8(self._bytes, path.name, None)[0].decode())
            self.content = _yaml().load(self._comments.bare)
            self._comments.tie(self.content)
        except (YAMLError, ValueError) as error:
            what = tr("the app cannot edit it ({error})", error=str(error)[:200])
            raise refuse(path.name, what, tr("Correct it in a text editor.")) from None

    @classmethod
    def start(cls, folder: Folder, path: Path, title: str) -> "StudyFile":
        path.write_text("format_version: 1\n", encoding="utf-8")
        made = cls(folder, path)
        made.set(["title"], text(title) if title else None)
        made.save()
        return made

    @property
    def title(self) -> str:
        return self.text("title") or self.path.parent.name

    def _place_of(self, key: str) -> list[str]:
        is_translated = key in self.given.get("translations", {}).get(locale.language(), {})
        return ["translations", locale.language(), key] if is_translated else [key]

    def text(self, key: str) -> str:
        """Its title, source or notes, in the language being spoken if it has them so."""
        value: Any = self.given
        for step in self._place_of(key):
            value = value.get(step)
        return document.as_typed(value or "")

    def set_text(self, key: str, typed: str) -> None:
        if typed.strip() != self.text(key):
            self.set(self._place_of(key), text(typed.strip()) if typed.strip() else None)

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

    def _keyed(self, *place: str) -> Iterator[Entry]:
        listed = self.entries(*place)
        for number, keys in enumerate(listed):
            content = repr((place, keys, listed[number:].count(keys), listed.count(keys)))
            yield Entry(place, number, keys, hashlib.sha256(content.encode()).hexdigest()[:12])

    def tables(self) -> Iterator[Entry]:
        for kind in self.given.get("tables", {}):
            yield from self._keyed("tables", kind)

    def surveys(self) -> Iterator[Entry]:
        return self._keyed("surveys")

    def everything(self) -> list[Entry]:
        return [*self.tables(), *self.surveys(), *self._keyed("areas")]

    def files(self) -> frozenset[str]:
        return frozenset(entry.keys["file"] for entry in self.everything())

    def find(self, key: str) -> Entry:
        if found := next((entry for entry in self.everything() if entry.key == key), None):
            return found
        what = tr("this table was changed or taken out, perhaps in another tab")
        raise refuse(self.title, what, tr("Nothing was done. Go back, and open it again."))

    def boundaries(self) -> BoundarySpec:
        spec = study.boundary_spec(self.path, self.given["boundaries"])
        for name, path in spec.files().items():
            self.folder.require(path, name)
        return spec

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

    def editable(self, entry: Entry) -> Any:
        """The entry in `content`, with keys that can be set."""
        holder = self.content["tables"] if entry.place[0] == "tables" else self.content
        at: Any = entry.kind
        if isinstance(holder[at], list):
            holder, at = holder[at], entry.number
        if isinstance(holder[at], str):
            holder[at] = CommentedMap(file=holder[at])
            # On one line, as it was, so that a comment after it stays there.
            holder[at].fa.set_flow_style()
        return holder[at]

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

    def save(self, path: Path | None = None, said: str = "") -> None:
        """Refused, with nothing written, if the change breaks a study file that was sound.

        What is `said` of a change is shown, with a way to undo it, until the next one or a run.
        """
        _yaml().dump(self.content, bare := io.StringIO())
        written = self._comments.restored(
            self.content, bare.getvalue(), _yaml().load(bare.getvalue())
        )
        changed = document.parse(written, replace(self.document, lines={}))
        before = _faults(self.document)
        if faults := [fault for what, fault in _faults(changed).items() if what not in before]:
            raise InputError(faults)
        write_if_changed(path or self.path, written.encode())
        if said:
            self.folder.changes[self.path] = Change(said, self._bytes, written.encode())

    @property
    def last_change(self) -> Change | None:
        change = self.folder.changes.get(self.path)
        return change if change and change.after == self._bytes else None

    def undo(self) -> None:
        if change := self.last_change:
            write_if_changed(self.path, change.before)
            del self.folder.changes[self.path]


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
        del inside[key]

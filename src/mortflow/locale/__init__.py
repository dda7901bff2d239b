"""Text for users, in their language. The catalogues are the .po files beside this one.

`tr` words a message now, in the language being spoken. `N_` keeps it with its figures, to be worded
when it is shown. In both, the text is a literal with a field for each figure; but `tr` may also be
given a text from a YAML file, which `extraction.py` finds there.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import Any

LANGUAGES = {"en": "English", "fr": "Français", "es": "Español", "pt": "Português"}
CATALOGUES = {code: Path(__file__).with_name(f"{code}.po") for code in LANGUAGES if code != "en"}
_SPOKEN = ContextVar("language", default="en")


def language() -> str:
    return _SPOKEN.get()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _SPOKEN.set(code)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


@cache
def _catalogue(code: str) -> Mapping[Any, Any]:
    from babel.messages.pofile import read_po

    with CATALOGUES[code].open("rb") as file:
        return {entry.id: entry.string for entry in read_po(file) if entry.id and entry.string}


@cache
def _marks(code: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord("."): get_decimal_symbol(code), ord(","): get_group_symbol(code)}


def number(value: float, spec: str = "") -> str:
    """As `format`, with the language's marks for decimals and thousands."""
    text = format(value, spec)
    return text if language() == "en" else text.translate(_marks(language()))


class _Local(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real):
            return number(value, format_spec)  # type: ignore[arg-type]
        return format(value, format_spec)


def tr(text: str, /, **figures: Any) -> str:
    if language() == "en":
        return text.format_map(figures) if figures else text
    text = _catalogue(language()).get(text, text)
    return _Local().vformat(text, (), figures) if figures else text


@dataclass(frozen=True)
class Message:
    """A figure is a number, a user's text, or another message."""

    text: str
    figures: dict[str, Any] = field(default_factory=dict)

    def worded(self, **context: Any) -> str:
        """`context` has further fields, which the messages inside this one may use too."""
        figures = {
            name: value.worded(**context) if isinstance(value, Message) else value
            for name, value in self.figures.items()
        }
        return tr(self.text, **context | figures)

    def __str__(self) -> str:
        return self.worded()

    def __hash__(self) -> int:
        return hash((self.text, *self.figures.values()))


def N_(text: str, /, **figures: Any) -> Message:
    return Message(text, figures)


def _plain(value: Any) -> Any:
    return [value.text, value.figures] if isinstance(value, Message) else value.item()


def _restored(figures: dict[str, Any]) -> dict[str, Any]:
    return {k: Message(*v) if isinstance(v, list) else v for k, v in figures.items()}


# Figures as text, for a column of a table.
encode = json.JSONEncoder(default=_plain, ensure_ascii=False).encode
decode = json.JSONDecoder(object_hook=_restored).decode

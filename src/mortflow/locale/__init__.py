"""Sentences for users, kept as a message and its figures until they are written out.

`N_` marks a message for gettext. Its text must be a literal, with a field for each figure.
"""

import json
from dataclasses import dataclass, field
from gettext import NullTranslations
from typing import Any

ENGLISH = NullTranslations()


@dataclass(frozen=True)
class Message:
    """A figure is a number, a user's text, or another message."""

    text: str
    figures: dict[str, Any] = field(default_factory=dict)

    def worded(self, language: NullTranslations = ENGLISH, **context: str) -> str:
        """`context` has further fields, which the messages inside this one may use too."""
        figures = {
            name: value.worded(language, **context) if isinstance(value, Message) else value
            for name, value in self.figures.items()
        }
        return language.gettext(self.text).format_map(context | figures)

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

"""Bad input: where it is, what is wrong, and what to do."""

from collections.abc import Iterable
from dataclasses import dataclass

from mortflow.locale import Message, tr


@dataclass(frozen=True)
class Problem:
    file: str
    what: str | Message
    cure: str | Message
    row: int | None = None
    column: str | None = None
    row_word: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(" ".join([self.row_word or tr("row"), str(self.row)]))
        if self.column:
            place.append(tr("column {name}", name=self.column))
        return tr("{place}: {what}. {cure}", place=", ".join(place), what=self.what, cure=self.cure)


class InputError(Exception):
    """A study or its data cannot be used. `problems` holds one line for each fault."""

    def __init__(self, problems: Iterable[Problem | str]) -> None:
        self.problems = [str(problem) for problem in problems]
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RunError(RuntimeError):
    """A run cannot go on, for a reason that the user can remove and that is not in the input."""


def refuse(file: object, what: str | Message, cure: str | Message) -> InputError:
    """The error for a fault in a file as a whole."""
    return InputError([Problem(str(file), what, cure)])


def quoted(text: object, limit: int = 60) -> str:
    """Someone's text for a message: shortened, and with nothing that a terminal would act on."""
    shown = "".join(c if c.isprintable() or c == "\xa0" else " " for c in str(text)[: limit + 1])
    return f'"{shown[:limit]}…"' if len(shown) > limit else f'"{shown}"'


def listed(items: Iterable[object], limit: int = 12, between: str = ", ") -> str:
    words = [str(item) for item in items]
    more = tr(" and {count} more", count=len(words) - limit) if len(words) > limit else ""
    return between.join(words[:limit]) + more

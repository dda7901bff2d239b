"""Bad input: where it is, what is wrong, and what to do."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    file: str
    what: str
    cure: str
    row: int | None = None
    column: str | None = None
    row_word: str = "row"

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"{self.row_word} {self.row}")
        if self.column:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.what}. {self.cure}"


class InputError(Exception):
    """A study or its data cannot be used. `problems` holds one line for each fault."""

    def __init__(self, problems: Iterable[Problem | str]) -> None:
        self.problems = [str(problem) for problem in problems]
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RunError(RuntimeError):
    """A run cannot go on, for a reason that the user can remove and that is not in the input."""


def refuse(file: object, what: str, cure: str) -> InputError:
    """The error for a fault in a file as a whole."""
    return InputError([Problem(str(file), what, cure)])


def quoted(text: object, limit: int = 60) -> str:
    """Someone's text for a message: shortened, and with nothing that a terminal would act on."""
    shown = "".join(c if c.isprintable() or c == "\xa0" else " " for c in str(text)[: limit + 1])
    return f'"{shown[:limit]}…"' if len(shown) > limit else f'"{shown}"'


def listed(items: Iterable[object], limit: int = 12) -> str:
    words = [str(item) for item in items]
    more = f" and {len(words) - limit} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + more

"""Tables with ages, parities, rounds or places across their columns, brought down into rows."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.base.text import round_label, western_digits, words
from mortflow.errors import listed, quoted
from mortflow.inputs.tables.grid.cells import Cells, check_shape
from mortflow.inputs.tables.layout import headers
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import vocabulary
from mortflow.inputs.words.ages import parse_age
from mortflow.inputs.words.parities import parse_parity
from mortflow.locale import N_, Message

YEAR = r"(?<![0-9])(1[89]|20)[0-9]{2}(?![0-9])"
FIGURE = r"^\s*[-\x01]?\p{Nd}[\p{Nd}\s.,]*%?$"
# The header is looked for this far down.
SEARCHED_ROWS = 25
_PLACES = frozenset().union(*vocabulary.RESIDENCE.values())
# Each label that a column's header holds, and its other words.
Parts = tuple[dict[str, str], str]


class Wide(NamedTuple):
    first_row: int
    last_row: int
    texts: list[str]
    across: dict[int, Parts]


@lru_cache(maxsize=4096)
def _age_and_rest(text: str) -> tuple[str, str]:
    """The longest run of words, at either end, that is an age: F_00_04, or Males 80 and over."""
    if parse_age(text):
        return text, ""
    spaced = re.sub(r"^([^\W\d_]+)(?=\d)", r"\1 ", text)
    cuts = [found.span() for found in re.finditer(r"[\s_.]+", spaced)] if len(text) < 60 else []
    options = [(spaced[end:], spaced[:start]) for start, end in cuts]
    options += [(spaced[:start], spaced[end:]) for start, end in cuts]
    return max((o for o in options if parse_age(o[0])), key=lambda o: len(o[0]), default=("", text))


def _parts(stack: list[str], wanted: str, source: Source) -> Parts:
    """`wanted` is age where ages are looked for, and otherwise round or region."""
    labels: dict[str, str] = {}
    rest = []
    for text in map(western_digits, reversed(stack)):
        age, other = _age_and_rest(text) if wanted == "age" and "age" not in labels else ("", text)
        if age and not re.search(YEAR, age):
            labels["age"], text = age, other
        if round_label(text) in source.rounds:
            labels["round"], text = round_label(text), ""
        elif year := re.search(YEAR, text):
            labels["round"], text = year[0], re.sub(YEAR, " ", text)
        if words(text) in _PLACES or (
            source.spec.across and text and not _names_a_column(text, source)
        ):
            labels["region"], text = text, ""
        rest.append(text.strip(" _-,()"))
    return labels, " ".join(filter(None, reversed(rest)))


def _names_a_column(text: str, source: Source) -> bool:
    meaning = headers.meaning_of(text, source.kind, source.spec)
    return meaning is not None and meaning[1] not in vocabulary.TOTAL


def _are_ages(across: dict[int, Parts]) -> bool:
    """Bare numbers are ages only in a run that no row of figures would make."""
    ages = {
        age for labels, _ in across.values() if (age := parse_age(labels["age"])) and age.lower >= 0
    }
    if sum(age.upper > age.lower for age in ages) > 1:
        return len(ages) > 2
    lows = sorted({age.lower for age in ages})
    return (
        len(lows) > 4 and lows[0] % 5 == 0 and {b - a for a, b in pairwise(lows)} <= {1, 4, 5, 10}
    )


def find(rows: list[list[str]], header: Header, source: Source) -> Wide | None:
    """The header with the most labels across it, if the table does not read as it stands."""
    kind, spec = source.kind, source.spec
    if headers.is_plain(header, kind, spec) and not spec.across:
        return None
    best, merit = None, (0, 0)
    for last, row in enumerate(rows[:SEARCHED_ROWS]):
        if best and (last > best.last_row + 1 or _has_counts(row, best)):
            break
        for first in range(last, max(last - 3, -1), -1) if sum(map(bool, row)) > 1 else ():
            stacks = headers.stacks(rows[first : last + 1])
            wide = _wide(stacks, source)
            named = [
                s for at, s in enumerate(stacks) if s and at not in wide and _is_label(s, source)
            ]
            distinct = {(*labels.values(), rest) for labels, rest in wide.values()}
            keyed = any("age" in labels for labels, _ in wide.values()) or bool(named)
            if wide and keyed and (len(distinct), len(named)) > merit:
                merit = len(distinct), len(named)
                best = Wide(first, last, [" ".join(stack) for stack in stacks], wide)
    return best


def _has_counts(row: list[str], wide: Wide) -> bool:
    """Whether a row below a header of ages starts the figures, and so is no part of it."""
    aged = [row[at] for at, (labels, _) in wide.across.items() if "age" in labels and at < len(row)]
    # Years, and the codes of the sexes, may stand below the ages.
    return any(re.fullmatch(rf"(?!{YEAR}$|[12]$)[\d.,]+", text) for text in aged)


def _is_label(stack: list[str], source: Source) -> bool:
    meanings = (
        headers.meaning_of(text, source.kind, source.spec) for text in (" ".join(stack), stack[-1])
    )
    return any(meaning and meaning[0] not in source.kind.numbers for meaning in meanings)


def _wide(stacks: list[list[str]], source: Source) -> dict[int, Parts]:
    free = {at: stack for at, stack in enumerate(stacks) if stack and not _is_label(stack, source)}
    if "parity" in source.kind.labels and (parities := _parities(free, source)):
        return parities
    if "age" in source.kind.labels:
        parts = {at: _parts(stack, "age", source) for at, stack in free.items()}
        if _are_ages(aged := {at: own for at, own in parts.items() if "age" in own[0]}):
            # A total beside places or years would be mistaken for one of them.
            most = max(map(len, (labels for labels, _ in aged.values())))
            return {at: own for at, own in aged.items() if len(own[0]) == most}
    if any(
        re.fullmatch(r"[\d\s.,]+", s[-1]) and not _parts(s[-1:], "", source)[0]
        for s in free.values()
    ):
        return {}
    parts = {at: own for at, stack in free.items() if (own := _parts(stack, "", source))[0]}
    most = max(map(len, (labels for labels, _ in parts.values())), default=0)
    return {at: own for at, own in parts.items() if len(own[0]) == most}


def _parities(stacks: dict[int, list[str]], source: Source) -> dict[int, Parts]:
    """The columns of parities, if they start at none. One headed as the women is their total."""
    found = {}
    for at, stack in stacks.items():
        text = "Total" if words(stack[-1]) in vocabulary.HEADERS["women"] else stack[-1]
        if parse_parity(text):
            found[at] = _parts(stack[:-1], "", source)[0] | {"parity": text}, ""
    most = max((len(labels) for labels, _ in found.values()), default=0)
    found = {at: own for at, own in found.items() if len(own[0]) == most}
    named = {parse_parity(labels["parity"]) for labels, _ in found.values()}
    return found if named >= {"0", "1", "2"} else {}


def melt(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    if not (wide := find(cells.head(), header, source)):
        return None
    names = list(next(iter(wide.across.values()))[0])
    places: dict[tuple[str, ...], dict[str, int]] = {}
    for at, (labels, rest) in wide.across.items():
        own = places.setdefault(tuple(labels.get(name, "") for name in names), {})
        if own.setdefault(_value_header(rest, source), at) != at:
            return None
    top, filled = wide.last_row + 1, np.zeros(len(cells), bool)
    for at in wide.across:
        filled |= pc.match_substring_regex(cells.columns[at], r"\S").to_numpy(zero_copy_only=False)
    # A note below the figures may have a separator in it.
    figures = np.any(
        [pc.match_substring_regex(cells.columns[at], FIGURE) for at in wide.across], axis=0
    )
    filled[np.flatnonzero(figures).max(initial=0) + 1 :] = False
    # The header may be printed again on each page, over another block.
    same = [pc.equal(cells.columns[at], cells.columns[at][wide.last_row]) for at in wide.across]
    filled &= ~np.all(same, axis=0)
    # A line of figures gives a row for each set of labels. Titles and notes stay one row.
    times = np.where(filled, len(places), 1)[top:]
    check_shape(cells.name, int(times.sum()), len(cells.columns) - len(wide.across))
    lines = np.repeat(np.arange(top, len(cells)), times)
    which = np.where(
        filled[lines], np.arange(len(lines)) - np.repeat(np.cumsum(times) - times, times), -1
    )
    above = np.arange(wide.first_row)

    def column(title: pa.Array, text: str, body: pa.Array) -> pa.Array:
        return pa.concat_arrays([title.take(above), pa.array([text], pa.string()), body])

    def each(texts: list[str]) -> pa.Array:
        return pa.array([*texts, ""], pa.string()).take(which % (len(texts) + 1))

    blank = pa.repeat("", len(cells))
    # A title that stood over the columns of figures moves to the first new one.
    titles = [
        " ".join(filter(None, (row[at] for at in wide.across)))
        for row in cells.head()[: wide.first_row]
    ]
    kept = (at for at in range(len(cells.columns)) if at not in wide.across)
    columns = [
        column(cells.columns[at], wide.texts[at], cells.columns[at].take(lines)) for at in kept
    ]
    for number, name in enumerate(names):
        title = blank if number else pa.array(titles, pa.string())
        text = source.spec.columns.get(name, name)
        columns.append(column(title, text, each([labels[number] for labels in places])))
    for text in dict.fromkeys(text for own in places.values() for text in own):
        absent = pa.repeat("..", len(cells))
        parts = [cells.columns[own[text]] if text in own else absent for own in places.values()]
        body = pa.concat_arrays([*parts, blank]).take(
            which % (len(places) + 1) * len(cells) + lines
        )
        columns.append(column(blank, text, body))
    melted = cells.rearranged(np.concatenate([above, [wide.last_row], lines]), columns)
    how = N_(
        "its columns from {first} to {last} are read as one for each {labels}",
        first=quoted(wide.texts[min(wide.across)]),
        last=quoted(wide.texts[max(wide.across)]),
        labels=listed(names),
    )
    return replace(
        melted, file_columns=column(blank, "", each([" ".join(labels) for labels in places]))
    ), how


def _value_header(rest: str, source: Source) -> str:
    """What is left of a header once its labels are taken out. Words that only name those go too."""
    kind, filler = source.kind, vocabulary.HEADERS["age"] | vocabulary.HEADERS["round"]
    if words(rest) == "t":
        return "Total"
    if headers.meaning_of(rest, kind, source.spec) and words(rest) not in filler:
        return rest
    if words(rest) not in filler and (own := [w for w in rest.split() if words(w) not in filler]):
        return " ".join(own)
    only = kind.numbers[0] if len(kind.numbers) == 1 else "value"
    return source.spec.columns.get(only, only)

"""What the header says of each column of figures."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np

from mortflow.base.text import mentions, words
from mortflow.engine.declarations import SEXES
from mortflow.errors import listed, quoted
from mortflow.inputs.tables.layout import accounting, headers
from mortflow.inputs.tables.layout.crosstab.skeleton import Band, Panel, is_total
from mortflow.inputs.tables.layout.labelled_cells import MEASURE, WITHIN, is_number, round_in
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import captions, sexes, vocabulary
from mortflow.locale import N_, tr

# Headers that only say what kind of label stands under them.
_NAMES_OF_LABELS = frozenset().union(*(vocabulary.HEADERS[n] for n in ("age", "sex", "round")))
# Two unknown words that add up to a total are more likely the sexes than places.
FEWEST_PLACES = 3


class NotUnderstoodError(Exception):
    """Its argument says what was not, as part of a sentence."""


@dataclass
class Column:
    at: int
    labels: dict[str, str] = field(default_factory=dict)
    # The texts above it that are no label, from the top down.
    others: list[str] = field(default_factory=list)
    is_total: bool = False


def sex_of(text: str, source: Source) -> str:
    """The text for a sex column that means what this one does, or an empty one."""
    named = {words(theirs): ours for ours, theirs in source.spec.columns.items()}.get(words(text))
    if named in vocabulary.SEX_WORDS:
        return str(named)
    code = sexes.parse_sexes([text], source.spec.sexes)[0]
    return text if code >= 0 and code != sexes.ALL_SEXES and not is_number(text) else ""


def _read(at: int, stack: list[str], source: Source) -> Column:
    column, kind = Column(at), source.kind
    for text in stack:
        meaning = headers.meaning_of(text, kind, source.spec)
        is_measure = len(kind.numbers) > 1 and meaning and meaning[0] in kind.numbers
        if round_ := round_in(text, source.rounds):
            column.labels["round"] = round_
        elif is_total(text):
            column.is_total = True
        elif kind.sex_column and not is_measure and (sex := sex_of(text, source)):
            column.labels[kind.sex_column] = sex
        elif "parent" in kind.labels and sexes.parse_parents([text])[0] >= 0:
            column.labels["parent"] = text
        elif words(text) not in _NAMES_OF_LABELS and any(map(str.isalnum, text)):
            column.others.append(text)
    return column


def of_band(
    panel: Panel, band: Band, source: Source, is_turned: bool
) -> tuple[list[Column], list[str]]:
    """The columns to read, and the texts that stand over them all."""
    rows = [[panel.text(row, at) for at in panel.figures] for row in band.header]
    stacks = _carried_on(rows) if is_turned else headers.stacks(rows or [[""] * len(panel.figures)])
    columns = [_read(at, stack, source) for at, stack in zip(panel.figures, stacks, strict=True)]
    of_others = (headers.is_of_another_table(stack, source.kind, source.spec) for stack in stacks)
    kept = [column for column, is_other in zip(columns, of_others, strict=True) if not is_other]
    columns = kept or columns
    # A later band may be narrower than the first.
    columns = [
        c for c in columns if any(panel.text(row, c.at) for row in (*band.header, *band.rows))
    ]
    if any("round" in column.labels for column in columns):
        # A total of all the years is of no use.
        columns = [c for c in columns if "round" in c.labels or not c.is_total]
    columns = _with_measures(columns, source)
    shared = [text for text in columns[0].others if all(text in c.others for c in columns)]
    for column in columns:
        column.others = [text for text in column.others if text not in shared]
    _like_the_round_before(columns, source)
    _sexes_in_two_languages(columns, source)
    if any(column.others for column in columns):
        columns = _with_places(columns, panel, band, source, is_turned)
    for name in (source.kind.sex_column, "region"):
        if name and any(name in column.labels for column in columns):
            for column in columns:
                column.labels.setdefault(name, "Total")
    return columns, shared


def _carried_on(rows: list[list[str]]) -> list[list[str]]:
    """Labels of the file's rows hold until the next, as far as the label before them does."""
    stacks, above = [], [""] * len(rows)
    for cells in zip(*rows, strict=True):
        for level, cell in enumerate(cells):
            above[level] = cell or ("" if any(cells[:level]) else above[level])
        has_names = any(text and not is_number(text) for text in above)
        is_code = [has_names and is_number(text) and len(text) != 4 for text in above]
        stacks.append(
            [text for text, code in zip(above, is_code, strict=True) if text and not code]
        )
    return stacks


def _with_measures(columns: list[Column], source: Source) -> list[Column]:
    """Those that hold one of the kind's figures, each with the header that says which."""
    kind, named = source.kind, []
    for column in columns:
        for top in range(len(column.others)):
            text = " ".join(column.others[top:])
            if (meaning := headers.meaning_of(text, kind, source.spec)) and meaning[
                0
            ] in kind.numbers:
                column.labels[MEASURE], column.others = text, column.others[:top]
                named.append(column)
                break
    if len(kind.numbers) == 1 and (not named or kind.name != "rates"):
        of_counts = kind.name != "rates"
        named = [c for c in columns if not (of_counts and any(map(_is_derived, c.others)))]
        for column in named:
            column.labels[MEASURE] = kind.numbers[0]
    if not named:
        raise NotUnderstoodError(tr("no column is headed {names}", names=listed(kind.forms[0])))
    return named


def _like_the_round_before(columns: list[Column], source: Source) -> None:
    """One round's sexes may be in other words. They are taken to be in the same order."""
    rounds = [list(own) for _, own in groupby(columns, lambda column: column.labels.get("round"))]
    for before, own in pairwise(rounds):
        are_sexes = all((c.is_total or "sex" in c.labels) and not c.others for c in before)
        if are_sexes and len(own) == len(before) > 1 and all(column.others for column in own):
            source.doubt(
                N_(
                    "{names} are taken as the sexes, in the order of the round before",
                    names=listed(quoted(column.others[-1]) for column in own),
                )
            )
            for model, column in zip(before, own, strict=True):
                column.labels = model.labels | column.labels
                column.others, column.is_total = [], model.is_total


def _sexes_in_two_languages(columns: list[Column], source: Source) -> None:
    name, unread = source.kind.sex_column, [column for column in columns if column.others]
    if not name or source.spec.across or any(name in column.labels for column in unread):
        return
    if codes := sexes.in_two_languages(column.others[-1] for column in unread):
        for column in unread:
            if codes[text := column.others.pop()] == sexes.ALL_SEXES:
                column.is_total = True
            else:
                column.labels[name] = SEXES[codes[text]]


def _is_derived(text: str) -> bool:
    return captions.is_relative(text) or mentions(text, vocabulary.MEAN | vocabulary.RATIO)


def _with_places(
    columns: list[Column], panel: Panel, band: Band, source: Source, is_turned: bool
) -> list[Column]:
    """Columns with further words are places, or else parts of others that need not be read."""
    parts, plain = [c for c in columns if c.others], [c for c in columns if not c.others]
    names = list(dict.fromkeys(" ".join(column.others) for column in parts))
    are_residences = all(captions.named(name, vocabulary.RESIDENCE) for name in names)
    rounds = [{column.labels.get("round") for column in some} for some in (parts, plain)]
    if not is_turned and not source.spec.across:
        if are_residences and rounds[0] <= rounds[1]:
            return plain
        values = accounting.values_of([[panel.grid[r][c.at] for r in band.rows] for c in columns])
        is_part = np.array([bool(column.others) for column in columns])
        # With no column that is known for the total, one of these is it.
        places = len(names) - (not plain)
        if not are_residences and not (places >= FEWEST_PLACES and _add_up(values, is_part)):
            what = tr("the headers {names} are not known", names=listed(map(quoted, names), 4))
            raise NotUnderstoodError(what)
        source.doubt(
            N_(
                "the columns {names} are taken as places; `across: region` confirms it",
                names=listed(map(quoted, names), 4),
            )
        )
    for column in parts:
        column.labels["region"] = (WITHIN if is_turned else ", ").join(column.others)
    if is_turned:
        _nest_by_indent(columns, panel, band)
    return columns


def _add_up(values: np.ndarray, is_part: np.ndarray) -> bool:
    """Whether the parts add up to the other columns, or else to the first or last of them."""
    places = np.arange(len(values))
    options = [~is_part] if not is_part.all() else [places == 0, places == places[-1]]
    return any(
        accounting.agree(values[x].sum(axis=0), values[~x].sum(axis=0), len(values))
        for x in options
    )


def _nest_by_indent(columns: list[Column], panel: Panel, band: Band) -> None:
    """Places that are indented under another lie in it, if most such lists add up to theirs."""
    columns = [column for column in columns if column.others]
    cells = [panel.grid[band.header[-1]][column.at] for column in columns]
    indents = [len(cell) - len(cell.lstrip()) for cell in cells]
    outer = [at for at, indent in enumerate(indents) if indent == min(indents)]
    lists = [(a, range(a + 1, b)) for a, b in zip(outer, [*outer[1:], len(cells)], strict=True)]
    lists = [(parent, inner) for parent, inner in lists if inner]
    values = accounting.values_of([[panel.grid[r][c.at] for r in band.rows] for c in columns])
    adding_up = sum(
        accounting.agree(values[a], values[inner].sum(axis=0), len(inner)) for a, inner in lists
    )
    for parent, inner in lists if 2 * adding_up > len(lists) else ():
        for at in inner:
            labels = columns[at].labels
            labels["region"] = columns[parent].labels["region"] + WITHIN + labels["region"]

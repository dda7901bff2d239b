"""What the cells beside the ages say of each row, and which rows are totals."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from mortflow.base.text import mentions, round_label, words
from mortflow.errors import listed, quoted
from mortflow.inputs.tables.layout import accounting, headers
from mortflow.inputs.tables.layout.crosstab.column_labels import (
    FEWEST_PLACES,
    NotUnderstoodError,
    sex_of,
)
from mortflow.inputs.tables.layout.crosstab.skeleton import Panel, age_of, is_total, is_year
from mortflow.inputs.tables.layout.labelled_cells import WITHIN, is_number, round_in
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words import captions, sexes, vocabulary
from mortflow.locale import N_, tr

# For each label, its text in each row that is read.
Labels = dict[str, dict[int, str]]


def of_panel(panel: Panel, source: Source, is_turned: bool) -> tuple[Labels, list[str]]:
    """The labels, and the texts that stand beside every row."""
    ages = _ages(panel)
    labels, shared, places = {"age": ages}, list[str](), dict[str, dict[int, str]]()
    wanted = {words(header): values for header, values in source.spec.where.items()}
    for column in panel.stubs:
        texts, header = (
            _carried_down(panel, column, source),
            "" if is_turned else _header(panel, column),
        )
        texts = {row: texts[row] for row in ages}
        distinct = set(texts.values()) - {""}
        if choice := wanted.pop(words(header), None):
            kept = {round_label(value).casefold() for value in choice}
            ages = {r: age for r, age in ages.items() if round_label(texts[r]).casefold() in kept}
            distinct = {texts[row] for row in ages}
        if name := _label_in(distinct, header, source) if distinct else None:
            if name in labels:
                raise NotUnderstoodError(tr("two columns could give the {column}", column=name))
            labels[name] = (
                {r: round_in(t, source.rounds) or t for r, t in texts.items()}
                if name == "round"
                else texts
            )
        elif len(distinct) == 1:
            shared += distinct
        elif distinct and not _goes_with_age(texts, ages):
            places[header or str(column)] = texts
    if wanted:
        raise NotUnderstoodError(tr("`where:` names no column beside the ages"))
    if places and "region" not in labels:
        above = (panel.text(row, at) for row in panel.bands[0].header for at in panel.figures)
        has_sexes = source.kind.sex_column in labels or any(sex_of(t, source) for t in above)
        labels["region"] = _regions(places, source, bool(source.kind.sex_column) and not has_sexes)
    labels["age"] = ages
    return labels, shared


def _header(panel: Panel, column: int) -> str:
    rows = range(min(panel.bands[0].header, default=panel.rows[0]), panel.rows[0])
    return next(filter(None, (panel.text(row, column) for row in reversed(rows))), "")


def _carried_down(panel: Panel, column: int, source: Source) -> dict[int, str]:
    """A label written once holds for the rows below. A sex may stand in its block's header."""
    written = [panel.text(row, column) for row in panel.rows]
    if any(first and first == second for first, second in pairwise(written)):
        # Where it is otherwise on every row, a blank is a slip.
        return dict(zip(panel.rows, written, strict=True))
    texts, data, last, outers = {}, set(panel.rows), "", dict[int, str]()
    headers_rows = {row for band in panel.bands for row in band.header[-1:]}
    for row in range(min(headers_rows | data), max(data) + 1):
        text = panel.text(row, column)
        # A district does not run on into the next province.
        for outer in (at for at in panel.stubs if at < column and panel.text(row, at)):
            last = last if outers.get(outer) == panel.text(row, outer) or row not in data else ""
            outers[outer] = panel.text(row, outer)
        is_label = row in data or (row in headers_rows and (is_total(text) or sex_of(text, source)))
        texts[row] = last = text if text and is_label else last
    return texts


def _ages(panel: Panel) -> dict[int, str]:
    """Each row's age, without the rows that only add up others."""
    ages, last = {}, ""
    values = accounting.values_of([[panel.grid[r][at] for at in panel.figures] for r in panel.rows])
    # The sums of the rows since the last total, and of all so far.
    since, everything = np.zeros((2, len(panel.figures)))
    for number, (row, figures) in enumerate(zip(panel.rows, values, strict=True)):
        text, beside = panel.age(row), [panel.text(row, at) for at in panel.stubs]
        age = age_of(text)
        if not age and mentions(text, vocabulary.SUMMARIES):
            continue
        if not age:
            # A check of zeros is a total too, and so is the copy that a merged cell leaves.
            sums = since, everything, 0 * since, *values[number + 1 : number + 2]
            is_sum = any(accounting.agree(figures, s, number) for s in sums)
            is_called_total = mentions(" ".join([text, *beside]), vocabulary.TOTAL)
            runs_on = not text and bool(last) and any(beside[at] for at in _inner(panel))
            if not runs_on and (is_sum or is_called_total):
                since, last = 0 * since, ""
                continue
            text = last if runs_on else text
        ages[row] = last = text
        if (age := age_of(text)) and age.lower == -1:
            since = 0 * since
        else:
            since, everything = since + figures, everything + figures
    return ages


def _inner(panel: Panel) -> list[int]:
    """The places among the stubs of those right of the ages, which change within an age."""
    return [at for at, column in enumerate(panel.stubs) if column > panel.age_column]


def _label_in(texts: set[str], header: str, source: Source) -> str | None:
    kind, meaning = source.kind, headers.meaning_of(header, source.kind, source.spec)
    if meaning and meaning[0] in kind.columns and meaning[0] not in (*kind.numbers, "age"):
        return meaning[0] if meaning[0] != "region" or "region" in source.spec.columns else None
    named = {text for text in texts if not is_total(text) and words(text) not in vocabulary.UNKNOWN}
    are_sexes = all(sex_of(text, source) for text in named) or sexes.in_two_languages(texts)
    if named and kind.sex_column and are_sexes:
        return kind.sex_column
    if named and "parent" in kind.labels and min(sexes.parse_parents(list(named))) >= 0:
        return "parent"
    is_rounds = named == texts and all(is_year(t) or t in source.rounds for t in texts)
    is_another_year = mentions(header, vocabulary.BIRTH | vocabulary.NOTE_STARTS)
    return "round" if is_rounds and not is_another_year else None


def _goes_with_age(texts: dict[int, str], ages: dict[int, str]) -> bool:
    """As a year of birth does, or a wider age group."""
    seen = defaultdict(set)
    for row, age in ages.items():
        seen[age].add(texts[row])
    return all(len(own) == 1 for own in seen.values())


def _regions(
    places: dict[str, dict[int, str]], source: Source, lacks_sexes: bool
) -> dict[int, str]:
    """From the columns that tell the series apart. Codes give way to names."""
    names = {h: texts for h, texts in places.items() if not all(map(is_number, texts.values()))}
    places = names or places
    unknown = [header for header in places if not mentions(header, vocabulary.HEADERS["region"])]
    examples = dict.fromkeys(next(iter(places.values())).values())
    parts = [t for t in examples if not is_total(t) and not captions.named(t, vocabulary.RESIDENCE)]
    may_be_sexes = lacks_sexes and 0 < len(parts) < FEWEST_PLACES
    if unknown and (len(places) > 1 or may_be_sexes):
        what = tr("the headers {names} are not known", names=listed(map(quoted, unknown), 4))
        raise NotUnderstoodError(what)
    if unknown:
        source.doubt(
            N_(
                "{names} are taken as places; name their column as `region` under `columns:` to "
                "confirm it, or keep one with `where:`",
                names=listed(map(quoted, examples), 3),
            )
        )
    levels = sorted(places.values(), key=lambda texts: len(set(texts.values())))
    return {row: WITHIN.join(texts[row] for texts in levels) for row in levels[0]}

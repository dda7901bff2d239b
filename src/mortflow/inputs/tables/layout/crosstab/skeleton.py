"""Finds the ages, the columns of figures beside them, and the bands of rows under each header."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from mortflow.base.text import mentions, words
from mortflow.inputs.tables.layout.labelled_cells import Grid, is_number, text_of
from mortflow.inputs.tables.layout.melting import YEAR
from mortflow.inputs.words import ages, sexes, vocabulary
from mortflow.inputs.words.ages import Age

# The ages are looked for in so many of the first rows and columns.
SEARCHED_ROWS, SEARCHED_COLUMNS = 3_000, 60
# A column holds ages if so many, and this share of them, follow on from the one before.
FEWEST_STEPS, IN_ORDER = 4, 0.6
# REDATAM heads each area's table with its code, and then its name in the next cell.
_REDATAM_AREA, _REDATAM_TOTAL = r"AREA # ?\S+", ("resumen", "summary", "resumo", "resume")

age_of = lru_cache(maxsize=4096)(ages.parse_age)


def is_year(text: str) -> bool:
    return bool(re.fullmatch(YEAR, text))


def is_total(text: str) -> bool:
    return words(text) in vocabulary.TOTAL


@dataclass
class Band:
    """Rows of figures under one header. `headings` are the texts between it and the band before."""

    header: list[int]
    headings: dict[int, str]
    rows: list[int] = field(default_factory=list)
    # The area that REDATAM names above it.
    area: str = ""


@dataclass
class Panel:
    """One table of a sheet: a column of ages, with other labels and figures beside it."""

    grid: Grid
    age_column: int
    stubs: list[int]
    figures: list[int]
    bands: list[Band] = field(default_factory=list)

    def text(self, row: int, column: int) -> str:
        return text_of(self.grid[row][column])

    def age(self, row: int) -> str:
        return age_text(self.grid[row], self.age_column)

    @property
    def rows(self) -> list[int]:
        return [row for band in self.bands for row in band.rows]


def age_text(row: list[str], column: int) -> str:
    """With the next cell, if the label runs on into it, as "85 and" does into "over"."""
    text = text_of(row[column])
    following = text_of(row[column + 1]) if column + 1 < len(row) else ""
    runs_on = text and following and not is_number(following) and not age_of(text)
    return f"{text} {following}" if runs_on and age_of(f"{text} {following}") else text


def _follows(before: Age, after: Age) -> bool:
    if math.isnan(before.upper):
        return after.lower - before.lower in (1, 4, 5)
    return after.lower == before.upper


def _age_columns(grid: Grid) -> list[int]:
    """From the left. Beyond the first, bare numbers are ages only under a header that says so."""
    head, found = grid[:SEARCHED_ROWS], list[int]()
    for column in range(min(len(grid[0]) - 1, SEARCHED_COLUMNS)):
        texts = [age_text(row, column) for row in head]
        run = [age for age in map(age_of, filter(None, texts)) if age and age.lower >= 0]
        run = [age for age in run if not age.upper < 1]
        steps = [_follows(a, b) for a, b in pairwise(run) if a.lower != b.lower]
        if sum(steps) < max(FEWEST_STEPS, IN_ORDER * len(steps)):
            continue
        has_groups = any(age.upper > age.lower for age in run)
        is_named = any(mentions(text, vocabulary.HEADERS["age"]) for text in texts[:30])
        if has_groups or is_named or (not found and run[0].lower % 5 == 0):
            found.append(column)
    return found


def panels(grid: Grid) -> list[Panel]:
    found: list[Panel] = []
    columns, start = _age_columns(grid) if grid else [], 0
    for column, end in pairwise([*columns, len(grid[0])] if columns else []):
        aged = [row for row in grid if (age := age_of(age_text(row, column))) and age.lower >= 0]
        figures = [at for at in range(column + 1, end) if _holds_figures([row[at] for row in aged])]
        # A few stray cells with no header are no column.
        above = grid[: grid.index(aged[0])]
        figures = [
            at
            for at in figures
            if any(row[at].strip() for row in above)
            or 2 * sum(bool(row[at].strip()) for row in aged) > len(aged)
        ]
        # Years that come before any figure are labels of the rows.
        while len(figures) > 1 and all(is_year(text_of(row[figures[0]])) for row in aged):
            del figures[0]
        if figures:
            stubs = [at for at in range(start, figures[0]) if at != column]
            found.append(panel := Panel(grid, column, stubs, figures))
            panel.bands, start = list(_bands(panel)), figures[-1] + 1
    return found


def _holds_figures(cells: list[str]) -> bool:
    """More numbers than words. Dashes and dots count as neither."""
    return sum(map(is_number, cells)) > sum(
        any(map(str.isalpha, cell)) for cell in cells if not is_number(cell)
    )


def _is_data(panel: Panel, row: int) -> bool:
    """Unless its figures are the years of a header. A row with labels of its own is no header."""
    texts = [text for column in panel.figures if (text := panel.text(row, column))]
    if (age := age_of(panel.age(row))) and age.lower >= 0:
        return True
    if age and texts and not any(map(str.isalnum, "".join(texts))):
        return True
    is_labelled = age or any(panel.text(row, at) for at in panel.stubs if at > panel.age_column)
    years = [text for text in texts if is_number(text)]
    are_years = all(map(is_year, years)) and years in (sorted(years), sorted(years)[::-1])
    return _holds_figures(texts) and (bool(is_labelled) or not are_years)


def _bands(panel: Panel) -> Iterator[Band]:
    is_data = [_is_data(panel, row) for row in range(len(panel.grid))]
    # Numbers above the first header, such as a row of codes, are part of it.
    first_age = next(r for r in range(len(is_data)) if (a := age_of(panel.age(r))) and a.lower >= 0)
    headers = [r for r in range(first_age) if not is_data[r] and _has_header_cells(panel, r)]
    for row in range(max(headers, default=0)):
        is_data[row] = False

    band, between = None, list[int]()
    for row, holds_data in enumerate(is_data):
        if not holds_data:
            between.append(row)
            continue
        above = _above(panel, between)
        if band is None or above.header or above.headings or above.area:
            if band:
                yield band
                above.header, above.area = above.header or band.header, above.area or band.area
            band = above
        band.rows.append(row)
        between = []
    if band:
        yield band


def _has_header_cells(panel: Panel, row: int) -> bool:
    return any(panel.text(row, column) for column in panel.figures)


def _above(panel: Panel, rows: list[int]) -> Band:
    """What the rows above some figures are. The header is the nearest that stand over them."""
    band, blanks, is_open = Band([], {}), 0, True
    for row in reversed(rows):
        texts = [t for at in range(panel.figures[-1] + 1) if (t := panel.text(row, at))]
        texts = (
            texts
            if not panel.stubs or panel.stubs[0] == 0
            else texts[-1:] * _has_header_cells(panel, row)
        )
        blanks = 0 if texts else blanks + 1
        is_open &= not (band.header and blanks > 1)
        if not texts:
            continue
        if re.fullmatch(_REDATAM_AREA, texts[0]) or words(" ".join(texts)) in _REDATAM_TOTAL:
            band.area = band.area or (
                " ".join(texts[1:]) or texts[0] if texts[0][:4] == "AREA" else "Total"
            )
            is_open = False
        elif is_open and _has_header_cells(panel, row):
            band.header.insert(0, row)
        elif words(texts[0]).partition(" ")[0] not in vocabulary.NOTE_STARTS:
            is_open &= not band.header
            if len(texts) == 1 or band.header or sexes.is_sex_word(texts[0]):
                band.headings = {row: " ".join(texts)} | band.headings
    return band

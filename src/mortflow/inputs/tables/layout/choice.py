"""Chooses the sheet or separator under which a file's header makes most sense."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from mortflow.base.text import suggestion, words
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.tables.grid.cells import Candidate, Cells
from mortflow.inputs.tables.layout import headers, melting, pivoting
from mortflow.inputs.tables.source import Source
from mortflow.locale import tr

Score = Callable[[Candidate], int]


def choose(candidates: list[Candidate], source: Source) -> Cells:
    @cache
    def score(candidate: Candidate) -> int:
        head = candidate.head()
        if not head:
            return -1
        if source.spec.cells:
            # Any sheet could be meant. Of the ways to split a text, it is the one with most cells.
            return (
                0
                if candidate.sheet
                else sum(len(row) for row in head) * (not candidate.last_resort)
            )
        header = headers.find(head, source.kind, source.spec)
        wide = melting.find(head, header, source)
        # One year or place in a line proves little: a title split at its spaces has as much.
        melts = wide is not None and len(wide.across) > 1
        body = head[header.last_row + 1 :]
        pivots = pivoting.find(lambda at: [r[at] for r in body if at < len(r)], header, source)
        reshaped = (melts or bool(pivots)) * (headers.COMPLETE + len(header.meanings))
        return max(header.score(source.kind), reshaped)

    if candidates[0].sheet is None:
        return _best_split(candidates, score).cells()
    chosen = _best_sheet(candidates, source, score)
    rivals = (c for c in candidates if c.hidden and c.sheet)
    hidden = [c.sheet for c in rivals if c is chosen or (not source.spec.sheet and score(c) > 1)]
    return replace(chosen.cells(), hidden_sheets=list(map(str, hidden)))


def _best_split(candidates: list[Candidate], score: Score) -> Candidate:
    best = candidates[0]
    for other in candidates[1:]:
        if other.last_resort and score(best) >= headers.COMPLETE:
            continue
        if other.last_resort and _has_columns(best) and score(other) < headers.COMPLETE:
            # A few words that it happens to know do not outweigh a separator on every line.
            continue
        best = max(best, other, key=score)
    return best


def _has_columns(candidate: Candidate) -> bool:
    return all(len(row) > 1 and any(row[1:]) for row in candidate.head() if any(row))


def _best_sheet(candidates: list[Candidate], source: Source, score: Score) -> Candidate:
    """A hidden sheet is read only if the study names it, or no other could be the table."""
    spec, shown = source.spec, [c for c in candidates if not c.hidden]
    if spec.sheet is None and shown != candidates and any(score(c) > 1 for c in shown):
        candidates = shown
    sheets = {str(candidate.sheet): candidate for candidate in candidates}
    wanted = source.kind.name if spec.sheet is None else spec.sheet
    named = [n for n in sheets if n == wanted] or [n for n in sheets if words(n) == words(wanted)]
    if len(named) == 1:
        return sheets[named[0]]
    if spec.sheet is not None:
        if spec.sheet.isdecimal() and 1 <= int(spec.sheet) <= len(sheets):
            return candidates[int(spec.sheet) - 1]
        what = tr("it has no sheet {sheet}", sheet=quoted(spec.sheet))
        raise refuse(spec.file, what, suggestion(spec.sheet, sheets))
    top = max(map(score, candidates))
    best = [name for name, candidate in sheets.items() if score(candidate) == top]
    if len(best) > 1 and top >= 0:
        what = tr(
            "the {name} table could be on any of its sheets {best}",
            name=source.kind.name,
            best=listed(best),
        )
        raise refuse(spec.file, what, tr("Name one with `sheet:` in the study file."))
    return sheets[best[0]]

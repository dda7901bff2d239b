"""The rows that a table's `where:` keeps, and those that only summarise the others."""

import numpy as np

from mortflow.base.text import mentions, round_label, suggestion, words
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.tables.grid.cells import Cells
from mortflow.inputs.tables.layout.body import Label
from mortflow.inputs.tables.layout.headers import Header
from mortflow.inputs.tables.source import Source
from mortflow.inputs.words.vocabulary import SUMMARIES
from mortflow.locale import N_, Message, tr


def _plain(text: str) -> str:
    return round_label(text).casefold()


def without_summaries(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    """Leaves out lines such as "Median age" from the column of ages."""
    column = next((at for at, (name, _) in header.meanings.items() if name == "age"), None)
    if column is None or source.kind.is_figures:
        return None
    label = Label.of(cells.columns[column])
    is_summary = label.where(lambda text: mentions(text, SUMMARIES))
    is_summary[: header.last_row + 1] = False
    if not is_summary.any():
        return None
    texts = (label.texts[code] for code in np.unique(label.codes[is_summary]))
    how = N_("the rows of {names} are not used", names=listed(map(quoted, texts)))
    return cells.rearranged(np.flatnonzero(~is_summary)), how


def keep(cells: Cells, header: Header, source: Source) -> tuple[Cells, Message] | None:
    if not source.spec.where:
        return None
    top = header.last_row + 1
    kept = np.ones(len(cells) - top, bool)
    columns = {name: at for at, (name, _) in header.meanings.items()}
    columns |= {words(text) or text: at for at, text in enumerate(header.texts)}
    for name, values in source.spec.where.items():
        if (at := columns.get(words(name) or name)) is None:
            what = tr("`where:` names {name}, which is not one of its columns", name=quoted(name))
            raise refuse(source.name, what, suggestion(name, filter(None, header.texts)))
        label = Label.of(cells.columns[at][top:])
        if "" not in values:
            label.fill_down(np.ones(len(kept), bool))
        wanted, known = set(map(_plain, values)), set(map(_plain, label.texts))
        for value in (value for value in values if _plain(value) not in known):
            what = tr(
                "`where:` asks for {value}, which is not under {name}",
                value=quoted(value, 200),
                name=quoted(name),
            )
            raise refuse(source.name, what, suggestion(value, label.texts[1:]))
        kept &= np.array([_plain(text) in wanted for text in label.texts])[label.codes]
    if not kept.any():
        what = tr("no row has all that `where:` asks of {where}", where=listed(source.spec.where))
        raise refuse(source.name, what, tr("Ask for less."))
    how = N_("`where:` keeps {kept:,} of its {all:,} rows", kept=int(kept.sum()), all=len(kept))
    return cells.rearranged(np.append(np.arange(top), top + np.flatnonzero(kept))), how

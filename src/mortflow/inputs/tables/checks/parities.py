"""Makes sure that a table of women by parity counts each woman once."""

import numpy as np

from mortflow.engine import grouping
from mortflow.inputs.tables.checks import totals
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.words.parities import ALL_PARITIES
from mortflow.locale import N_, tr
from mortflow.methods.arrays import Array


def _cells(frame: Frame) -> Array:
    """Each row's region, round and age, numbered from 0."""
    ages = {"age": np.nan_to_num(frame["age"], nan=-3).astype(np.int16)}
    identity = grouping.identity(frame.columns | ages, ("region", "round", "age"))
    # `return_inverse` would hold several more copies of a table of millions of rows.
    return np.searchsorted(np.unique(identity), identity)


def check(frame: Frame) -> None:
    """Totals are checked and dropped, and nothing may lie within an open top."""
    labels, cell = frame.log.labels, _cells(frame)
    total = frame["variant"] == labels.code(ALL_PARITIES)
    sums, sizes = (np.bincount(cell, x * ~total) for x in (np.nan_to_num(frame["women"]), 1))
    checked = np.flatnonzero(total & (sizes > 0)[cell])
    own = cell[checked]
    totals.compare(frame, checked, "women", sums[own], sizes[own], N_("parities"))

    texts = [labels.texts[code] for code in labels.used(frame["variant"])]
    bounds = {text: int(text.rstrip("+")) for text in texts if text[:1].isdigit()}
    parity = labels.translate(frame["variant"], bounds)
    is_open = np.isin(frame["variant"], labels.codes(t for t in texts if t.endswith("+")))
    top = np.full(len(sizes), np.inf)
    np.minimum.at(top, cell[is_open], parity[is_open])
    frame.fault(
        (parity + ~is_open > top[cell]) & ~frame["bad"],
        "parity",
        lambda at: tr(
            "parity {parity} lies within the top group, {top:.0f}+",
            parity=parity[at],
            top=top[cell[at]],
        ),
        tr("Give each woman in one row only."),
    )
    frame.keep(~total)

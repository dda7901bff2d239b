"""Gives every row a round and a date."""

from collections.abc import Mapping, Sequence

import numpy as np

from mortflow.base.text import suggestion
from mortflow.engine import grouping
from mortflow.engine.grouping import Columns
from mortflow.engine.schemas import UNIT
from mortflow.errors import quoted, refuse
from mortflow.inputs.tables.values.frame import Frame
from mortflow.locale import N_, tr


def name_rounds(frame: Frame, rounds: Sequence[str]) -> None:
    """Rows with no round belong to the only one, or else are known by their date."""
    labels = frame.log.labels
    blank = frame["round"] == labels.code("")
    unnamed = blank & ~frame["bad"]
    if len(rounds) == 1:
        frame.columns["round"] = np.where(blank, labels.code(rounds[0]), frame["round"])
    elif not rounds and unnamed.any() and np.isfinite(frame["date"][unnamed]).all():
        dates, which = np.unique(frame["date"][unnamed], return_inverse=True)
        frame.columns["round"] = frame["round"].copy()
        frame["round"][unnamed] = labels.codes(f"{date:.6g}" for date in dates)[which]
    elif unnamed.any():
        what = tr("it has no round, and the study has {count} rounds", count=len(rounds))
        cure = tr("Add a round column, or give this table a `round:`, and list it under `rounds:`.")
        frame.log.problems += refuse(frame.origin(int(unnamed.argmax())).name, what, cure).problems
        frame["bad"][unnamed] = True


def date_rounds(frame: Frame, rounds: Mapping[str, float]) -> bool:
    """Date each region's round from the table, else the study file. Says if all now have dates."""
    texts, own = frame.log.labels.texts, frame["date"]
    dates = np.array([rounds.get(text, np.nan) for text in texts])[frame["round"]]
    if (dated := np.flatnonzero(np.isfinite(own))).size:
        first = grouping.find({name: frame[name][dated] for name in UNIT}, frame.columns, UNIT)
        differs = np.flatnonzero(np.abs(own - dates) > 0.5)
        for at in differs[np.unique(frame["round"][differs], return_index=True)[1]].tolist():
            message = N_(
                "row {row} is dated {own:.2f}, which was used, but the study file dates its "
                "round {dates:.2f}; remove the column or correct one of them",
                row=frame["row"][at],
                own=own[at],
                dates=dates[at],
            )
            frame.log.doubt(frame.origin(at).name, frame.method, message)
        dates = np.where(first >= 0, own[dated[first]], dates)
        frame.fault(
            np.abs(own - dates) > 0.002,
            "date",
            lambda at: tr(
                "the date differs from that of row {row}, in the same region and round",
                row=frame["row"][dated[first[at]]],
            ),
            tr("Give a round one date, or give these rows another round."),
        )
    frame.columns["date"] = dates
    return not (np.isnan(dates) & ~frame["bad"]).any()


def borrow_dates(frame: Frame, elsewhere: Columns, rounds: Mapping[str, float]) -> None:
    """Date the other rows as another table dates their region and round, or refuse them."""
    texts, other = frame.log.labels.texts, grouping.find(elsewhere, frame.columns, UNIT)
    dates = np.where(
        np.isnan(frame["date"]), np.append(elsewhere["date"], np.nan)[other], frame["date"]
    )
    frame.columns["date"] = dates
    undated = np.flatnonzero(np.isnan(dates) & ~frame["bad"])
    near = {
        code: suggestion(texts[code], rounds) if rounds else ""
        for code in set(frame["round"][undated].tolist())
    }
    frame.fault(
        undated,
        "round",
        lambda at: tr("round {texts} has no date", texts=quoted(texts[frame["round"][at]])),
        lambda at: tr(
            "List it under `rounds:`, or add a date column. {near}", near=near[frame["round"][at]]
        ).strip(),
    )

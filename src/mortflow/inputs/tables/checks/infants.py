"""Rows for the days and months of the first year."""

import numpy as np

from mortflow.engine import grouping
from mortflow.inputs.tables.checks import totals
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.words.ages import END_OF_INFANCY
from mortflow.locale import N_


def within_the_first_year(frame: Frame) -> None:
    """They are set aside where age 0 has its own row. Otherwise they are added up to make it.

    If they do not cover the year, the table has no age 0.
    """
    is_part = (frame["age"] >= 0) & (frame["upper"] < 1)
    if not is_part.any():
        return
    series = np.unique(grouping.identity(frame.columns, totals.SERIES), return_inverse=True)[1]
    from_birth = frame["age"] == 0
    has_whole = np.bincount(series, from_birth & ~is_part & ~(frame["upper"] > 1))[series] > 0
    totals.set_aside(frame, is_part & has_whole, N_("its ages are covered by other rows"))

    starts, ends = (
        np.bincount(series, x)[series] > 0
        for x in (from_birth & is_part, frame["upper"] == END_OF_INFANCY)
    )
    are_whole = starts & ends
    added = is_part & ~has_whole & are_whole & bool(totals.counts(frame))
    why = N_("the months given do not make up the first year")
    totals.set_aside(frame, is_part & ~has_whole & ~added, why)
    is_first = added & from_birth
    for name in totals.counts(frame):
        frame[name][is_first] = np.bincount(series, np.where(added, frame[name], 0))[
            series[is_first]
        ]
    frame["age"][is_first], frame["upper"][is_first] = 0, 1
    frame.keep(~is_part | is_first)

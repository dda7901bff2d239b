"""What the best estimate decided for the user, and what difference each decision makes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mortflow.audit import names
from mortflow.demography.best.evidence import ON_THE_CURVE
from mortflow.demography.best.variants import GIVEN
from mortflow.engine.frames import select
from mortflow.locale import tr
from mortflow.methods.arrays import expit, log_odds
from mortflow.report.rows import groups
from mortflow.report.worked_tables import Cell, Figure, Table


def table(points: pd.DataFrame) -> Table:
    """From one region's rows of evidence.csv."""
    headers = [tr("Round"), tr("Evidence"), tr("Measure"), tr("Taken as"), tr("Because")]
    headers += [tr("As measured"), tr("After that"), tr("Error (%)")]
    counted = select(points, left_out="", indicator=ON_THE_CURVE)
    counted = counted[~counted.variant.isin(GIVEN) | counted.crisis.notna()]
    return Table(tr("What was decided, and what difference it makes"), headers, [*_rows(counted)])


def _rows(points: pd.DataFrame) -> Iterator[list[Cell]]:
    sources = [names.source(*labels) for labels in zip(points.method, points.variant, strict=True)]
    points = points.assign(source=[source.partition(",")[0] for source in sources])
    for (round_, source, name), rows in groups(points, "round", "source", "indicator").items():
        first, measured, corrected = rows.iloc[0], rows.value.mean(), rows.corrected.mean()
        if first.variant not in GIVEN:
            error = Figure(100 * rows.total_error.mean() * (1 - corrected), 0)
            figures = [Figure(measured, 3), Figure(corrected, 3), error]
            yield [round_, source, name, *_decision(rows), *figures]
        if rows.crisis.notna().any():
            without = expit(log_odds(rows.corrected) - rows.crisis.fillna(0)).mean()
            said = [tr("raised by a crisis, which is not carried forward"), tr("the study says so")]
            yield [round_, source, name, *said, Figure(measured, 3), Figure(without, 3), ""]


def _decision(points: pd.DataFrame) -> tuple[str, str]:
    """What one method's points in a round are taken as, and why."""
    first, share = points.iloc[0], points.completeness.mean()
    if np.isfinite(share):
        said = (points.completeness == 1).all()
        return (
            tr("{share:.0f}% complete", share=100 * share),
            tr("the study says so")
            if said
            else tr("such deaths elsewhere, and the other evidence"),
        )
    kinds = {
        "census": tr("a census"),
        "dhs": tr("a DHS"),
        "mics": tr("a MICS"),
        "survey": tr("another survey"),
        "register": tr("a register"),
    }
    reasons = {
        "study": tr("the study says so"),
        "format": tr("the format of its records"),
        "label": tr("the round's label"),
        "counts": tr("its counts suggest it"),
    }
    return kinds[first.inquiry], reasons[first.inquiry_from]

"""Reads and checks each kind of table, from one file or several."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mortflow import grouping, schemas
from mortflow.columns import NO_AGE
from mortflow.errors import InputError, quoted, refuse
from mortflow.methods.arrays import Array
from mortflow.readers import age_structure, parsing, totals, values
from mortflow.readers.kinds import KINDS, STANDARD
from mortflow.readers.log import Columns, Frame, Log
from mortflow.readers.specs import TableSpec
from mortflow.readers.table_file import TableFile
from mortflow.text import suggestion

UNIT = ("region", "round")


def parse(kind: str, specs: Sequence[TableSpec], log: Log) -> Frame | None:
    """The rows of all of a kind's files; None if none of them could be read."""
    frames: list[Frame] = []
    for spec in specs:
        try:
            frames += parsing.frames(TableFile(kind, KINDS[kind], spec, log))
        except InputError as error:
            log.problems += error.problems
    if len(frames) < 2:
        return frames[0] if frames else None
    for number, frame in enumerate(frames):
        frame.columns["origin"] = np.full(len(frame), number, np.int16)
    columns = {name: np.concatenate([f[name] for f in frames]) for name in frames[0].columns}
    return Frame(kind, frames[0].method, columns, [f.origins[0] for f in frames], log)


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
        what = f"it has no round, and the study has {len(rounds) or 'no'} rounds"
        cure = "Add a round column, or give this table a `round:`, and list it under `rounds:`."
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
            message = (
                f"row {frame['row'][at]} is dated {own[at]:.2f}, which was used, but the study "
                f"file dates its round {dates[at]:.2f}; remove the column or correct one of them"
            )
            frame.log.doubt(frame.origin(at).name, frame.method, message)
        dates = np.where(first >= 0, own[dated[first]], dates)
        frame.fault(
            np.abs(own - dates) > 0.002,
            "date",
            lambda at: (
                f"the date differs from that of row {frame['row'][dated[first[at]]]}, in the "
                "same region and round"
            ),
            "Give a round one date, or give these rows another round.",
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
        lambda at: f"round {quoted(texts[frame['round'][at]])} has no date",
        lambda at: (
            f"List it under `rounds:`, or add a date column. {near[frame['round'][at]]}".strip()
        ),
    )


def check(frame: Frame) -> Columns:
    """The sound rows, with the columns that the kind's schema declares."""
    kind = KINDS[frame.kind]
    values.check(frame)
    unlabelled = grouping.rows({name: frame[name] for name in UNIT}, frame["unlabelled"])
    frame.columns["beside_unlabelled"] = grouping.find(unlabelled, frame.columns, UNIT) >= 0
    frame.keep((frame["sex"] >= 0) & (frame["respondent_sex"] >= 0))
    for column in ("sex", "respondent_sex"):
        totals.across_sexes(frame, column)
    totals.across_regions(frame)
    _order(frame)
    aged = "age" in kind.labels
    if aged:
        age_structure.bound_bare_ages(frame)
    age_structure.repeats(frame)
    if aged:
        age_structure.overlaps(frame)
        totals.across_ages(frame)
        age_structure.fill_empty_groups(frame)
    elif frame.kind == "differentials":
        totals.across_groups(frame)
    if kind.ages:
        age_structure.to_five_year_groups(frame)
    frame.keep(~frame["bad"] & ~frame["absent"])
    if "respondent_sex" in kind.labels:
        frame.columns["group"] = frame["respondent_sex"].astype(np.int32)
    frame.columns["cluster"] = np.full(len(frame), -1, np.int32)
    return {name: frame[name] for name in schemas.INPUTS[frame.kind].names}


def _whole(ages: Array) -> Array:
    return np.nan_to_num(ages, nan=200, posinf=199).astype(np.int16)


def _order(frame: Frame) -> None:
    keys = {"series": grouping.identity(frame.columns, totals.SERIES)}
    keys |= {name: _whole(frame[name]) for name in ("age", "upper")}
    frame.columns["series"] = keys["series"]
    whole = grouping.identity(keys, list(keys))
    if (np.diff(whole) < 0).any():
        frame.keep(np.argsort(whole, kind="stable"))
    frame.columns["series"] = np.cumsum(grouping.starts(frame["series"])) - 1


def figures(frame: Frame) -> Columns:
    """A `published` or `reference` table, keyed as the estimates are."""
    frame.keep(~frame["bad"] & ~frame["absent"])
    age = np.where(frame["age"] >= 0, frame["age"], NO_AGE).astype(np.int16)
    columns = frame.columns | {"age": age, "sex": np.minimum(frame["sex"], 2).astype(np.int32)}
    return {name: columns[name] for name in schemas.FIGURES.names}


def standard(spec: TableSpec, log: Log) -> dict[str, Any] | None:
    """A logit standard's name, ages and l(x) out of one birth."""
    strict = Log(False, log.labels, log.problems, log.findings, log.readings)
    try:
        frame = parsing.frames(TableFile("standard", STANDARD, spec, strict))[0]
    except InputError as error:
        log.problems += error.problems
        return None
    frame.keep(np.flatnonzero(~frame["bad"] & ~frame["absent"] & (frame["age"] >= 0)))
    frame.keep(np.argsort(frame["age"], kind="stable"))
    age, lx = frame["age"], frame["lx"]
    radix = lx[0] if len(lx) and age[0] == 0 and lx[0] > 0 else 1
    frame.fault(
        lx > radix, "lx", "l(x) is above its radix", "Add a row for age 0, or give l(x) out of 1."
    )
    disorder = np.append(False, (np.diff(lx) >= 0) & (lx[1:] > 0) | (np.diff(age) == 0))[: len(lx)]
    frame.fault(
        disorder,
        "lx",
        "l(x) does not fall from the age before",
        "Give one falling l(x) for each age.",
    )
    used = (age > 0) & (lx > 0) & (lx < radix)
    if used.sum() < 2:
        log.problems += refuse(
            spec.file, "it has fewer than two ages", "Give l(x) from 15 to 60 at least."
        ).problems
    return {
        "name": spec.path.name.split(".")[0],
        "age": age[used].tolist(),
        "lx": (lx[used] / radix).tolist(),
    }

"""Reads and checks each kind of table, from one file or several."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from mortflow.engine import grouping, schemas
from mortflow.engine.columns import NO_AGE
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS, STANDARD, Kind
from mortflow.engine.schemas import UNIT
from mortflow.errors import InputError, refuse
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables import attempts
from mortflow.inputs.tables.checks import age_structure, infants, parities, single_rows, totals
from mortflow.inputs.tables.source import Source
from mortflow.inputs.tables.values.frame import Frame
from mortflow.locale import tr
from mortflow.methods.arrays import Array


def _frames(kind: Kind, spec: TableSpec, log: Log, rounds: Sequence[str] = ()) -> list[Frame]:
    return attempts.read(Source(spec.file, kind, spec, log, rounds), _first_fault)


def _first_fault(frames: Sequence[Frame]) -> str:
    """Of a reading that is given up, so its log is its own."""
    log = frames[0].log
    if not log.problems and not any(finding.code == "bad_row" for finding in log.findings):
        check(frames[0])
    skipped = (f.message.figures["problem"] for f in log.findings if f.code == "bad_row")
    return str(next(chain(log.problems, skipped), ""))


def parse(kind: str, specs: Sequence[TableSpec], log: Log, rounds: Sequence[str]) -> Frame | None:
    """The rows of all of a kind's files; None if none of them could be read."""
    parts: list[Frame] = []
    for spec in specs:
        try:
            parts += _frames(KINDS[kind], spec, log, rounds)
        except InputError as error:
            log.problems += error.problems
    if len(parts) < 2:
        return parts[0] if parts else None
    for number, frame in enumerate(parts):
        frame.columns["origin"] = np.full(len(frame), number, np.int16)
    columns = {name: np.concatenate([f[name] for f in parts]) for name in parts[0].columns}
    return Frame(kind, parts[0].method, columns, [f.origins[0] for f in parts], log)


def check(frame: Frame) -> Columns:
    """The sound rows, with the columns that the kind's schema declares."""
    kind = KINDS[frame.kind]
    single_rows.check(frame)
    unlabelled = grouping.rows({name: frame[name] for name in UNIT}, frame["unlabelled"])
    frame.columns["beside_unlabelled"] = grouping.find(unlabelled, frame.columns, UNIT) >= 0
    frame.keep((frame["sex"] >= 0) & (frame["respondent_sex"] >= 0))
    for column in ("sex", "respondent_sex"):
        totals.across_sexes(frame, column)
    infants.within_the_first_year(frame)
    totals.across_regions(frame)
    if "parity" in kind.labels:
        parities.check(frame)
    _order(frame)
    aged = "age" in kind.labels
    if aged:
        age_structure.bound_bare_ages(frame)
        age_structure.start_the_rest(frame)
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
    frame.columns |= {name: frame[name].astype(float) for name in ("age", "upper")}
    return {name: frame[name] for name in schemas.INPUTS[frame.kind].names}


def _whole(ages: Array) -> Array:
    return np.nan_to_num(ages, nan=200, posinf=199).astype(np.int16)


def _order(frame: Frame) -> None:
    ages = {name: _whole(frame[name]) for name in ("age", "upper")}
    whole = grouping.identity(frame.columns | ages, [*totals.SERIES, *ages])
    if (whole[1:] < whole[:-1]).any():
        frame.keep(np.argsort(whole, kind="stable"))
    starts = grouping.starts(grouping.identity(frame.columns, totals.SERIES))
    frame.columns["series"] = np.cumsum(starts, dtype=np.int32) - 1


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
        frame = _frames(STANDARD, spec, strict)[0]
    except InputError as error:
        log.problems += error.problems
        return None
    frame.keep(np.flatnonzero(~frame["bad"] & ~frame["absent"] & (frame["age"] >= 0)))
    frame.keep(np.argsort(frame["age"], kind="stable"))
    age, lx = frame["age"], frame["lx"]
    radix = lx[0] if len(lx) and age[0] == 0 and lx[0] > 0 else 1
    frame.fault(
        lx > radix,
        "lx",
        tr("l(x) is above its radix"),
        tr("Add a row for age 0, or give l(x) out of 1."),
    )
    disorder = np.append(False, (np.diff(lx) >= 0) & (lx[1:] > 0) | (np.diff(age) == 0))[: len(lx)]
    frame.fault(
        disorder,
        "lx",
        tr("l(x) does not fall from the age before"),
        tr("Give one falling l(x) for each age."),
    )
    used = (age > 0) & (lx > 0) & (lx < radix)
    if used.sum() < 2:
        log.problems += refuse(
            spec.file, tr("it has fewer than two ages"), tr("Give l(x) from 15 to 60 at least.")
        ).problems
    return {
        "name": spec.path.name.split(".")[0],
        "age": age[used].tolist(),
        "lx": (lx[used] / radix).tolist(),
    }

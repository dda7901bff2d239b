"""Audits one shard, and puts its results in their final order and form."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from mortflow import columns, grouping, schemas, stamps
from mortflow.audit import comparisons, consistency, headlines
from mortflow.audit.estimates import Estimates
from mortflow.columns import Labels
from mortflow.files import read_json
from mortflow.findings import RANK, flag_names
from mortflow.methods.arrays import Array
from mortflow.text import natural

Columns = dict[str, Array]
UNIT = ("region", "round")
# Enough for a count of billions, and few enough to hide the noise of floating point.
DIGITS = 11
# For each binary exponent, the power of ten that brings a value to that many digits.
_EXPONENTS = np.arange(-40, 35)
_SCALES = 10.0 ** np.maximum(DIGITS - np.ceil(_EXPONENTS * np.log10(2)), 0)


def run(inputs: Mapping[str, Any], outputs: Mapping[str, Any]) -> None:
    with stamps.reading(inputs) as stamp:
        _audit(inputs, outputs, stamp)


def _audit(inputs: Mapping[str, Any], outputs: Mapping[str, Any], stamp: str) -> None:
    plan, labels = read_json(inputs["settings"]), Labels()

    def read(name: str, schema: pa.Schema) -> Columns:
        return _selected(columns.read(inputs.get(name, ()), schema, labels), plan["rounds"], labels)

    def write(name: str, rows: Columns, schema: pa.Schema, order: tuple[str, ...]) -> None:
        columns.write(_finished(rows, schema, order, labels), outputs[name], stamp)

    with np.errstate(all="ignore"):
        write(
            "life_tables",
            read("life_tables", schemas.LIFE_TABLES),
            schemas.LIFE_TABLES,
            (*UNIT, "variant", "sex", "age"),
        )
        estimates = Estimates(read("estimates", schemas.STAGE_ESTIMATES), labels)
        summaries = estimates.summaries()
        found = [*consistency.sex_reversals(summaries), *consistency.disagreements(estimates)]
        compared = comparisons.compare(
            Estimates(read("published", schemas.FIGURES), labels), estimates
        )
        found += comparisons.findings(Estimates(compared, labels))
        write("published", compared, schemas.COMPARISONS, schemas.KEY)

        chosen = headlines.choose(
            summaries,
            _round_dates(summaries, read("rounds", schemas.INPUTS["rounds"])),
            _families(summaries, plan),
        )
        write("headlines", chosen, schemas.HEADLINES, ("region", "order", "sex"))
        write("estimates", estimates.columns, schemas.ESTIMATES, schemas.KEY)

        parts = [read("findings", schemas.FINDINGS), columns.findings_columns(found, labels)]
        noted = columns.stack(parts, schemas.FINDINGS)
        noted = grouping.rows(
            noted, np.unique(grouping.identity(noted, schemas.FINDINGS.names), return_index=True)[1]
        )
        noted |= {
            "rank": labels.translate(noted["code"], RANK),
            "text": labels.ranks()[noted["message"]],
        }
        write(
            "findings",
            noted,
            schemas.FINDINGS,
            ("region", "rank", "round", "method", "sex", "age", "text"),
        )


def _selected(rows: Columns, rounds: list[str], labels: Labels) -> Columns:
    return (
        grouping.rows(rows, np.isin(rows["round"], labels.codes(["", *rounds]))) if rounds else rows
    )


def _round_dates(summaries: Estimates, rounds: Columns) -> Array:
    """A projected round has no table, and is dated by its estimates."""
    at = grouping.find(rounds, summaries.columns, UNIT)
    return np.where(at >= 0, np.append(rounds["date"], 0)[at], summaries["date"])


def _families(summaries: Estimates, plan: dict[str, Any]) -> Array:
    code = summaries.labels.code
    own = {region: code(family) for region, family in plan["families"].items()}
    return summaries.labels.translate(summaries["region"], own, code(plan["family"]))


def _natural_ranks(codes: Array, labels: Labels) -> Array:
    used = (labels.texts[code] for code in labels.used(codes))
    return labels.translate(codes, {text: n for n, text in enumerate(sorted(used, key=natural))})


def rounded(values: Array) -> Array:
    """To DIGITS significant digits, or one fewer. Values near zero are left as they are."""
    done = np.empty(len(values))
    # In pieces that fit the processor's cache.
    for start in range(0, len(values), 1 << 15):
        part = values[start : start + (1 << 15)]
        scale = _SCALES.take(np.frexp(part)[1] - _EXPONENTS[0], mode="clip")
        near = np.rint(part * scale) / scale
        done[start : start + len(part)] = np.where(np.abs(part) < 2.0 ** _EXPONENTS[0], part, near)
    return done


def _finished(rows: Columns, schema: pa.Schema, order: tuple[str, ...], labels: Labels) -> pa.Table:
    """Takes the rows' columns as it goes, to hold one copy at a time."""
    text = {field.name for field in schema if field.type == schemas.TEXT} - {"sex"}
    keys = {
        name: _natural_ranks(rows[name], labels) if name in text else rows[name] for name in order
    }
    places = np.argsort(grouping.identity(keys, order))
    del keys
    if "flags" in rows:
        flagged = np.flatnonzero(rows["flags"])
        kinds, kind = np.unique(rows["flags"][flagged], return_inverse=True)
        rows["flags"] = np.full(len(places), labels.code(""), np.int32)
        rows["flags"][flagged] = labels.codes(map(flag_names, kinds.tolist()))[kind]
    done = {}
    for field in schema:
        values = rows.pop(field.name)[places]
        done[field.name] = rounded(values) if field.type == schemas.NUMBER else values
    return columns.to_table(done, schema, labels, nulls=True)

"""Audits one shard, and puts its results in their final order and form."""

from typing import Any

import numpy as np
import pyarrow as pa

from mortflow.audit import by_area, comparisons, consistency, finding_texts, headlines
from mortflow.audit.estimates import Estimates
from mortflow.base.text import natural
from mortflow.engine import columns, grouping, schemas
from mortflow.engine.columns import Labels
from mortflow.engine.findings import RANK, flag_names
from mortflow.engine.grouping import Columns
from mortflow.engine.job import Inputs, Outputs
from mortflow.engine.schemas import UNIT
from mortflow.locale import speaking
from mortflow.methods.arrays import Array

# Enough for a count of billions, and few enough to hide the noise of floating point.
DIGITS = 11
# For each binary exponent, the power of ten that brings a value to that many digits.
_EXPONENTS = np.arange(-40, 35)
_SCALES = 10.0 ** np.maximum(DIGITS - np.ceil(_EXPONENTS * np.log10(2)), 0)


def run(plan: dict[str, Any], inputs: Inputs) -> Outputs:
    """Yields each table as it is ready, so that the largest are never held together."""
    labels = Labels()

    areas = columns.from_tables(inputs.get("areas", ()), schemas.AREAS, labels)
    regions = labels.codes(plan["regions"])
    # Other shards' areas, and parents that are here only for the sake of the areas chosen.
    others = np.setdiff1d(areas["region"], regions)

    def read(name: str, schema: pa.Schema, rounds: list[str] = plan["rounds"]) -> Columns:
        rows = columns.from_tables(inputs.get(name, ()), schema, labels)
        if rounds:
            rows = grouping.rows(rows, np.isin(rows["round"], labels.codes(["", *rounds])))
        return grouping.rows(rows, ~np.isin(rows["region"], others)) if len(others) else rows

    def finished(name: str, rows: Columns, order: tuple[str, ...]) -> tuple[str, pa.Table]:
        return name, _finished(rows, schemas.RESULTS[name], order, labels)

    order = (*UNIT, "variant", "sex", "age")
    for name in ("life_tables", "life_tables_single"):
        yield finished(name, read(name, schemas.LIFE_TABLES), order)
    # These two are of all the rounds, whichever are chosen.
    trends = read("trends", schemas.TRENDS, [])
    trends["year"] = trends["date"].astype(int)
    yield finished("trends", trends, ("region", "indicator", "sex", "year"))
    yield finished("evidence", read("evidence", schemas.EVIDENCE, []), schemas.KEY)
    estimates = Estimates(read("estimates", schemas.STAGE_ESTIMATES), labels)
    summaries = estimates.summaries()
    with np.errstate(all="ignore"):
        found = [*consistency.sex_reversals(summaries), *consistency.disagreements(estimates)]
        published = Estimates(read("published", schemas.FIGURES), labels)
        compared = comparisons.compare(published, estimates)
        found += comparisons.findings(Estimates(compared, labels))
        rounds = read("rounds", schemas.INPUTS["rounds"])
        best, dates = plan["headlines"] == "best", _round_dates(summaries, rounds)
        chosen = headlines.choose(summaries, dates, _families(summaries, plan), last_resorts=best)
        if best:
            chosen = headlines.best_first(chosen, summaries, rounds)
    yield finished("published", compared, schemas.KEY)
    yield finished("by_area", by_area.table(regions, areas, chosen, summaries), ("region",))
    yield finished("headlines", chosen, ("region", "order", "sex"))
    if plan["outputs"] == "summary":
        estimates = estimates.take(estimates["age"] == columns.NO_AGE)
    yield finished("estimates", estimates.columns, schemas.KEY)

    parts = [read("findings", schemas.STAGE_FINDINGS), columns.findings_columns(found, labels)]
    with speaking(plan["language"]):
        noted = finding_texts.worded(columns.stack(parts, schemas.STAGE_FINDINGS), labels)
    distinct = np.unique(grouping.identity(noted, schemas.FINDINGS.names), return_index=True)[1]
    noted = grouping.rows(noted, distinct)
    noted |= {
        "rank": labels.translate(noted["code"], RANK),
        "text": labels.ranks()[noted["message"]],
    }
    yield finished("findings", noted, ("region", "rank", "round", "method", "sex", "age", "text"))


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


@np.errstate(all="ignore")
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

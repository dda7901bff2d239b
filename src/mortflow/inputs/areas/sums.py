"""Gives each parent the sums of its areas' tables."""

from collections.abc import Iterator

import numpy as np

from mortflow.engine import grouping, schemas
from mortflow.engine.columns import stack
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.engine.kinds import KINDS, NOT_COUNTS
from mortflow.engine.schemas import UNIT
from mortflow.engine.series import EVERY_FIELD, UNIT_AND_SEX, take
from mortflow.errors import listed, quoted
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.log import Log
from mortflow.inputs.packed_tables import PackedTables
from mortflow.locale import N_, Message
from mortflow.methods.arrays import Array

# Stands for an open age.
END = 200
# A parent's own total may be off by this share, or by one, before it is said to differ.
TOLERANCE = 0.001


def add_to_parents(tables: PackedTables, areas: dict[str, Area], log: Log) -> None:
    """From the smallest areas up. A parent keeps any table that it has for a round."""
    for depth in range(max(area.depth for area in areas.values()), 0, -1):
        parents = {r: log.labels.code(a.parent) for r, a in areas.items() if a.depth == depth}
        units = tables.first_rows()
        members = _under_parents(units, parents, log)
        for kind in list(tables):
            counts = [n for n in schemas.VALUES[kind] if n not in (*NOT_COUNTS, "uncounted")]
            table = tables[kind]
            rows = _under_parents(table, parents, log)
            counted = np.isfinite(rows[counts[0]]) if counts else np.zeros(len(rows["age"]), bool)
            rows = grouping.rows(rows, counted & np.isnan(rows.get("uncounted", np.nan)))
            if not len(rows["age"]):
                continue
            if kind == "deaths" and "population" in tables:
                rows["deaths"] = rows["deaths"] / _covered(
                    rows, _under_parents(tables["population"], parents, log)
                )
            sums, place = _summed(kind, _in_common_groups(rows), counts)
            sums["date"] = _dates(sums, units, members)
            own = grouping.find(table, sums, UNIT) >= 0
            log.findings += _mismatches(kind, counts, table, grouping.rows(sums, own), log)
            used = ~own[place] & (rows["cluster"] < 0)
            if kind in KINDS and KINDS[kind].sparse:
                place = rows["age"].astype(int)
            log.findings += _gaps(kind, grouping.rows(rows, used), place[used], members, log)
            tables[kind] = stack([table, grouping.rows(sums, ~own)], schemas.INPUTS[kind])


def _under_parents(table: Columns, parents: dict[str, int], log: Log) -> Columns:
    """The rows of these areas, with the parent as their region and their own as `area`."""
    parent = log.labels.translate(table["region"], parents)
    return grouping.rows(table | {"region": parent, "area": table["region"]}, parent >= 0)


def _groups(rows: Columns, names: tuple[str, ...]) -> tuple[Array, Array]:
    """The first row of each group, and each row's group."""
    identity = grouping.identity(rows, names)
    _, first, which = np.unique(identity, return_index=True, return_inverse=True)
    return first, which


def _covered(deaths: Columns, people: Columns) -> Array:
    """The share of each parent's people who are in areas that have a table of deaths."""
    first, which = _groups(people, UNIT_AND_SEX)
    known = grouping.find(deaths, people, ("area", "round")) >= 0
    share = np.bincount(which, people["population"] * known) / np.bincount(
        which, people["population"]
    )
    share = take(share, grouping.find(grouping.rows(people, first), deaths, UNIT_AND_SEX))
    return np.where(share > 0, share, 1)


def _in_common_groups(rows: Columns) -> Columns:
    """With each age group widened to bounds that no area of its parent straddles."""
    if np.isnan(rows["age"]).any():
        return rows
    first, series = _groups(rows, EVERY_FIELD)
    lower, upper = (np.minimum(rows[name], END).astype(int) for name in ("age", "upper"))
    inside = np.zeros((len(first), END + 1), np.int32)
    np.add.at(inside, (series, lower + 1), 1)
    np.add.at(inside, (series, upper), -1)
    is_bound, ages = inside.cumsum(axis=-1) <= 0, np.arange(END + 1.0)
    below = np.maximum.accumulate(ages * is_bound, axis=-1)
    above = np.minimum.accumulate(np.where(is_bound & (ages < END), ages, np.inf)[:, ::-1], axis=-1)
    return rows | {"age": below[series, lower], "upper": above[series, END - upper]}


def _summed(kind: str, rows: Columns, counts: list[str]) -> tuple[Columns, Array]:
    """The sums, and the one that each row went into. What is not a count is averaged."""
    keys = rows | {"age": np.nan_to_num(rows["age"]).astype(int)}
    first, place = _groups(keys, (*EVERY_FIELD, "age", "cluster"))
    sums, weight = grouping.rows(rows, first), rows[counts[0]]
    for name in schemas.VALUES[kind]:
        known = np.isfinite(rows[name]) * (weight + 1e-9)
        mean = np.bincount(place, np.nan_to_num(rows[name]) * known) / np.bincount(place, known)
        sums[name] = np.bincount(place, rows[name]) if name in counts else mean
    return sums, place


def _dates(sums: Columns, units: Columns, members: Columns) -> Array:
    """The parent's own date for the round, or else the mean of its areas'."""
    first, which = _groups(members, UNIT)
    base = members["date"][first]
    means = base + np.bincount(which, members["date"] - base[which]) / np.bincount(which)
    own = take(units["date"], grouping.find(units, sums, UNIT))
    return np.where(
        np.isnan(own), means[grouping.find(grouping.rows(members, first), sums, UNIT)], own
    )


def _finding(rows: Columns, at: int, code: str, message: Message, log: Log) -> Finding:
    region, round_ = (log.labels.texts[rows[name][at]] for name in UNIT)
    return Finding(region, round_, "", "", None, code, message)


def _mismatches(
    kind: str, counts: list[str], table: Columns, sums: Columns, log: Log
) -> Iterator[Finding]:
    """For each parent with rows of its own, the count that is furthest from its areas' sum."""
    if not len(sums["age"]):
        return
    sums = grouping.rows(sums, sums["cluster"] < 0)
    first, series = _groups(sums, EVERY_FIELD)
    keys = grouping.rows(sums, first)
    at = np.where(table["cluster"] < 0, grouping.find(keys, table, EVERY_FIELD), -1)
    given = np.stack([np.bincount(at[at >= 0], table[n][at >= 0], len(first)) for n in counts])
    summed = np.stack([np.bincount(series, sums[name]) for name in counts])
    gap = np.nan_to_num(np.abs(given - summed) / np.maximum(TOLERANCE * summed, 1))
    gap *= np.isin(np.arange(len(first)), at)
    order = np.argsort(-gap.max(axis=0), kind="stable")
    for worst in order[_groups(grouping.rows(keys, order), UNIT)[0]]:
        if gap[column := gap[:, worst].argmax(), worst] > 1:
            message = N_(
                "Its own {kind} table has {given:,.0f} for {column} ({sex}), and its areas add up "
                "to {summed:,.0f}. Its own rows were used. Remove them to use the sum.",
                kind=kind,
                given=given[column, worst],
                column=counts[column],
                sex=log.labels.texts[keys["sex"][worst]],
                summed=summed[column, worst],
            )
            yield _finding(keys, worst, "total_mismatch", message, log)


def _gaps(kind: str, rows: Columns, place: Array, members: Columns, log: Log) -> Iterator[Finding]:
    """The parents of which some area has data in the round, but lacks rows of this table."""
    rows = rows | {"place": place}
    cells = []
    for whose in ("area", "region"):
        distinct = grouping.rows(rows, _groups(rows, (whose, "place"))[0])
        first, which = _groups(distinct, (whose, "round"))
        at = grouping.find(grouping.rows(distinct, first), members, (whose, "round"))
        cells.append(np.nan_to_num(take(np.bincount(which), at)))
    short = grouping.rows(members, cells[0] < cells[1])
    first, which = _groups(short, UNIT)
    outcome = N_("so the sum is of the others")
    if kind == "deaths":
        outcome = N_(
            "so the sum is of the others, scaled up for any that have people and no deaths"
        )
    for number, at in enumerate(first):
        names = sorted(quoted(log.labels.texts[code]) for code in short["area"][which == number])
        message = N_(
            "Of its areas, {names} lack counts that others have in {kind}, {outcome}. Supply "
            "them, with 0 where there were none.",
            names=listed(names, 5),
            kind=kind,
            outcome=outcome,
        )
        yield _finding(short, at, "partial_sum", message, log)

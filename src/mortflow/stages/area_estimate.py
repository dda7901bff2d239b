"""Each area's headline: its top's best life table, moved by the area's pooled departure.

All the latest counts are pooled together. Each source has an error of its own beside the
departure, since areas also differ in how they report.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mortflow.demography import constants, gaps, life_table_sheets
from mortflow.demography.areas import Areas, Counts
from mortflow.demography.best.variants import GIVEN
from mortflow.engine import flags, grouping
from mortflow.engine.batch import Batch
from mortflow.engine.columns import NO_AGE
from mortflow.engine.grouping import Columns
from mortflow.engine.series import UNIT_AND_SEX, Keys, take
from mortflow.locale import N_
from mortflow.methods import area_departures as method
from mortflow.methods import best_table, log_quad, pooling
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, join, only
from mortflow.methods.best_table import HALF_WIDTH, MEASURES, on_scale
from mortflow.methods.life_table import LifeTable

METHOD = "area_estimate"
# Deaths with less error than this, in log odds, are from a register that is nearly complete.
SOUND_REGISTER = 0.15


class Cells(NamedTuple):
    """Counts by area and cell, with each cell's row of the basis and their round's date."""

    events: Array
    exposure: Array
    basis: Array
    date: float


def estimate(batch: Batch) -> None:
    areas = Areas(batch)
    keys = _latest_keys(areas)
    cells = list(_cells(areas))
    if not cells or np.isnan(keys.date).all():
        return
    evidence = areas.rows("evidence", left_out="")
    reported = evidence["variant"] == batch.labels.code("observed")
    is_sound = (evidence["correction"] == 0) | (evidence["total_error"] < SOUND_REGISTER)
    complete = np.isin(
        areas.codes[areas.top],
        evidence["region"][
            reported & (evidence["indicator"] == batch.labels.code("45q15")) & is_sound
        ],
    )
    events, exposure = (join(*own) for own in list(zip(*cells, strict=True))[:2])
    basis = np.concatenate([own.basis for own in cells])
    pooled = pooling.pool(areas.tree, events, exposure, basis, method.prior(bool(complete.all())))
    age = np.maximum(keys.date - max(own.date for own in cells), 0)
    departure, covariance = method.at_each_age(pooled, age)

    best = [_best(areas, keys.but(sex=sex)) for sex in range(3)]
    value, error, top_flags = (np.stack(own, axis=-1) for own in zip(*best, strict=True))
    carried = method.carry(_table(areas, keys), value, error, departure, covariance)
    # An area with such figures of its own keeps its own best estimate.
    given = evidence["region"][np.isin(evidence["variant"], batch.labels.codes(GIVEN))]
    has_own = np.isin(areas.codes, evidence["region"]) & pooled.unseen
    keep = (areas.tree.depth > 0) & ~np.isin(areas.codes, given) & ~has_own
    _report(batch, keys, pooled, carried, top_flags, keep)
    follows_the_top = keep | (areas.tree.depth == 0)
    _compare(batch, keys, pooled, carried, age, keep & follows_the_top[areas.tree.parent])


def _latest_keys(areas: Areas) -> Keys:
    """Each area at its top's latest round."""
    rounds = areas.batch.columns("rounds")
    rounds = grouping.rows(
        rounds, np.lexsort((-areas.batch.labels.ranks()[rounds["round"]], -rounds["date"]))
    )
    at = grouping.find(rounds, {"region": areas.codes[areas.top]}, ("region",))
    return areas.keys(rounds["round"][at], BOTH, take(rounds["date"], at))


def _latest(areas: Areas, every: Iterable[Counts]) -> list[Counts]:
    """The last round that has counts below the top: each sex, or else both together."""
    found = [own for own in every if (own.exposure[areas.tree.depth > 0] > 0).any()]
    last = max((np.nanmax(own.keys.date) for own in found), default=0)
    found = [own for own in found if np.nanmax(own.keys.date) == last]
    return found[:2] if len(found) == 3 else found


def _cells(areas: Areas) -> Iterator[Cells]:
    def cells(counts: Counts, source: str, ages: Array) -> Cells:
        basis = method.basis(source, ages, counts.keys.sex[0])
        return Cells(counts.events, counts.exposure, basis, np.nanmax(counts.keys.date))

    for counts in _latest(areas, areas.children()):
        yield cells(counts, "children", np.zeros(len(counts.ages)))
    for kind, older_by in (("parents", 28), ("siblings", 0)):
        for counts in _latest(areas, areas.relatives(kind)):
            yield cells(counts, "relatives", counts.ages * 0.7 + older_by)
    for counts in _latest(areas, areas.deaths()):
        own = cells(counts, "deaths", counts.ages[1:] * (counts.ages[1:] > 1))
        events, exposure = (join(x[:, :2].sum(-1, keepdims=True), x[:, 2:]) for x in own[:2])
        yield own._replace(events=events, exposure=exposure)
        # A parent's measured completeness is as good as a count of this many deaths.
        found = areas.rows("estimates", variant="ggb_seg", indicator="completeness")
        share = take(found["value"], grouping.find(found, counts.keys.columns(), UNIT_AND_SEX))
        size = only(method.COMPLETENESS_CASES, areas.tree.is_parent() & (share > 0))[:, None]
        yield Cells(share[:, None] * size, size, method.basis_of_error("deaths"), own.date)


def _top_rows(areas: Areas, rows: Columns, keys: Keys, age: int) -> Array:
    wanted = keys[areas.top].columns() | {"age": np.full(len(keys), age)}
    return grouping.find(rows, wanted, (*UNIT_AND_SEX, "age"))


def _best(areas: Areas, keys: Keys) -> tuple[Array, Array, Array]:
    """The top's value, standard error and flags, by measure and area."""
    rows, found = areas.rows("estimates", method="best_estimate"), []
    for name in MEASURES:
        own = grouping.rows(rows, rows["indicator"] == areas.batch.labels.code(name))
        at = _top_rows(areas, own, keys, NO_AGE)
        found.append([take(own[column], at) for column in ("value", "lower", "upper")])
        found[-1].append(np.append(own["flags"], areas.batch.labels.code(""))[at])
    value, lower, upper, flagged = (np.stack(own) for own in zip(*found, strict=True))
    return value, (on_scale(upper) - on_scale(lower)) / (2 * HALF_WIDTH), flagged


def _table(areas: Areas, keys: Keys) -> LifeTable:
    """The top's table for each sex. Where it has none, a model gives the shape by age."""
    rows = areas.batch.columns("life_tables")
    rows = grouping.rows(rows, np.isin(rows["region"], areas.codes[areas.top]))
    at = np.array(
        [
            [_top_rows(areas, rows, keys.but(sex=s), a) for s in (MALE, FEMALE)]
            for a in log_quad.AGES
        ]
    ).T
    model = constants.best_table_model().model_table(q5=0.10, q45=0.27)
    lx, years = (
        np.where(at >= 0, take(rows[name], at) / 100_000, getattr(model, name))
        for name in ("lx", "Lx")
    )
    return LifeTable(log_quad.AGES, lx, years)


def _report(
    batch: Batch,
    keys: Keys,
    pooled: pooling.Pooled,
    carried: best_table.Reading,
    top_flags: Array,
    keep: Array,
) -> None:
    unseen, borrowed = pooled.unseen, method.mostly_borrowed(pooled)
    for sex in range(3):
        known = keep & np.isfinite(carried.values[..., sex])
        for number, name in enumerate(MEASURES):
            with batch.sheet(METHOD, "", keys.but(sex=sex)) as sheet:
                for code in ("carried", "modelled"):
                    sheet.flag(code, flags.any_of(top_flags[number, :, sex], [code], batch.labels))
                sheet.flag("assumed_value", unseen)
                sheet.flag("mostly_pooled", borrowed[number])
                value, lower, upper = (own[number, :, sex] for own in carried[1:])
                sheet.summary(name, value[None], known[number], limits=(lower, upper))
        whole = np.flatnonzero(known[-1])
        lx, years = (own[None, whole, sex] for own in (carried.table.lx, carried.table.Lx))
        tables = batch.sheet(life_table_sheets.METHOD, "area", keys[whole].but(sex=sex))
        table = LifeTable(carried.table.ages, lx, years)
        life_table_sheets.write(batch, tables, table, tables.keys.date)
    batch.sheet(METHOD, "", keys).note(
        "assumed_value",
        keep & unseen,
        N_("This area has no counts, so it takes its parent's estimates, with wider intervals."),
    )


def _compare(
    batch: Batch,
    keys: Keys,
    pooled: pooling.Pooled,
    carried: best_table.Reading,
    years_since: Array,
    keep: Array,
) -> None:
    """Each area against its parent. The parent's own errors are in both, and cancel."""
    parent, table = pooled.tree.parent, carried.table
    above = LifeTable(table.ages, table.lx[parent], table.Lx[parent])
    values = join(np.moveaxis(carried.values, 0, -1), np.full(len(gaps.SPLIT_AT), np.nan))
    by_sex = LifeTable(table.ages, table.lx[:, :BOTH], table.Lx[:, :BOTH])

    def nudged_gaps(nudge: Array) -> Array:
        nudged = method.nudged(by_sex, nudge)
        measures = np.moveaxis(best_table.measures(nudged), 0, -1)
        return np.moveaxis(gaps.differences(0 * measures, measures, (above, nudged)), 0, -1)

    covariance = method.own_covariance(pooled, years_since)
    variance = np.moveaxis(
        pooling.variance(nudged_gaps, np.zeros(covariance.shape[:2]), covariance), -1, 0
    )
    difference = gaps.differences(values[parent], values, (above, table))
    # Every gap is in proportion to the level of mortality, so that level's error remains.
    level_error = np.log(carried.upper[1:3] / carried.lower[1:3]).mean(axis=0)[parent] / (
        2 * HALF_WIDTH
    )
    variance += (difference * np.nan_to_num(level_error)[..., None]) ** 2
    known = np.isfinite(values[..., gaps.IS_MEASURE])
    known = np.concatenate([known, np.repeat(known[..., -1:], len(gaps.SPLIT_AT), -1)], axis=-1)
    gaps.add_rows(
        batch,
        "parent",
        keep[:, None, None] & known,
        np.sqrt(variance),
        region=keys.region[:, None, None],
        round=keys.round[:, None, None],
        sex=np.arange(BOTH + 1)[:, None],
        first=keys.region[parent, None, None],
        second=keys.region[:, None, None],
        first_value=values[parent],
        second_value=values,
        difference=difference,
    )

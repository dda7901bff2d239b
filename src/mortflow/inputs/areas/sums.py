"""Gives each parent the sums of its areas' tables. docs/areas.md has the rules."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from mortflow.engine import grouping, schemas
from mortflow.engine.columns import stack
from mortflow.engine.findings import Finding
from mortflow.errors import quoted
from mortflow.inputs.areas import coverage, weighting
from mortflow.inputs.areas.coverage import INQUIRY, OF_EVERYONE
from mortflow.inputs.areas.families import Generation, counts_of
from mortflow.inputs.areas.hierarchy import Area
from mortflow.inputs.areas.withheld import Withheld
from mortflow.inputs.log import Log
from mortflow.inputs.packed_tables import PackedTables
from mortflow.locale import N_
from mortflow.methods.arrays import Array

# Stands for an open age.
END = 200
# A parent's own total may be off by this share, or by one, before it is said to differ.
TOLERANCE = 0.001
SERIES = [*INQUIRY, "variant", "sex", "group"]
OF_PARENT = ["parent", "round"]
# Events that are counted against the census, and so must be of the same areas.
AMONG_THE_PEOPLE = ("deaths", "maternal_deaths")


def add_to_parents(
    tables: PackedTables,
    areas: dict[str, Area],
    withheld: Withheld,
    surveys: Collection[str],
    log: Log,
) -> dict[str, Area]:
    """From the smallest areas up. Returns the areas, each with its share of its parent.

    `surveys` are the rounds of record files, which have weights and totals of their own.
    """
    areas, surveyed = dict(areas), log.labels.codes(surveys)
    partial: dict[str, pd.DataFrame] = {}
    for depth in range(max(area.depth for area in areas.values()), 0, -1):
        generation = Generation(areas, depth, tables, withheld, log.labels, partial)
        partial = {}
        measured = generation.shares.assign(youth=generation.youth)
        for code, people, births, youth in measured.itertuples():
            region = log.labels.texts[code]
            areas[region] = areas[region]._replace(people=people, births=births, youth=youth)
        # The people come first, since the deaths are scaled to them.
        for kind in sorted(filter(counts_of, tables), key=lambda kind: kind != "population"):
            if len(rows := generation.rows(kind)):
                too_partial = _add(kind, rows, generation, surveyed, log)
                partial |= {kind: too_partial} if len(too_partial) else {}
    return areas


def _add(
    kind: str, rows: pd.DataFrame, generation: Generation, surveyed: Array, log: Log
) -> pd.DataFrame:
    """Add to the table the sums that stand for their parents, and return those that do not."""
    own = generation.parents_rows(kind)
    rows = rows[~(_among(rows, own, OF_PARENT) & rows["round"].isin(surveyed))]
    offered = rows[~_among(rows, own, OF_PARENT)]
    if kind in AMONG_THE_PEOPLE:
        has_people = _among(rows, generation.people, ["area", "round"])
        rows = rows[has_people | ~_among(rows, generation.people, INQUIRY)]
    if rows.empty:
        return rows
    rows = coverage.like_with_like(kind, rows, generation).reset_index(drop=True)
    rows["stands"] = coverage.stands_for_the_parent(kind, rows)
    rows, said = _weighted(kind, _in_common_groups(rows), generation, surveyed)

    # Of a parent's divisions, the one that covers it best gives its table.
    covers = rows.groupby([*OF_PARENT, "family"], as_index=False).cover.min()
    best = covers.sort_values("cover", ascending=False, kind="stable").drop_duplicates(OF_PARENT)
    best = best[~_among(best, own, OF_PARENT)]
    summed = rows[_among(rows, best, INQUIRY) & rows.stands]
    log.findings += [*said, *coverage.findings(kind, offered, summed, generation)]

    sums = _summed(kind, rows)
    sums = sums.assign(region=sums.parent, date=_dates(sums, rows, generation), part=sums.cover)
    is_best = _among(sums, best, INQUIRY)
    taken = sums[is_best & sums.stands]
    others = sums[~is_best & (sums.cover == 1) & ~sums["round"].isin(surveyed)]
    log.findings += _mismatches(kind, pd.concat([own, taken]), others, generation)

    table, schema = generation.tables[kind], schemas.INPUTS[kind]
    added = {name: taken[name].to_numpy(table[name].dtype) for name in schema.names}
    generation.tables[kind] = stack([table, added], schema)
    return sums[is_best & ~sums.stands]


def _among(rows: pd.DataFrame, others: pd.DataFrame, names: list[str]) -> Array:
    """Whether each row has the same labels as any of the others."""
    wanted, known = ({name: t[name].to_numpy(np.int64) for name in names} for t in (rows, others))
    return grouping.find(known, wanted, names) >= 0


def _weighted(
    kind: str, rows: pd.DataFrame, generation: Generation, surveyed: Array
) -> tuple[pd.DataFrame, list[Finding]]:
    weights, findings = np.ones(len(rows)), list[Finding]()
    if kind in (*OF_EVERYONE, *AMONG_THE_PEOPLE):
        weights = weighting.for_missing_areas(kind, rows, generation)
    elif kind != "migration":
        tabled = ~rows["round"].isin(surveyed).to_numpy()
        weights[tabled], findings = weighting.samples(kind, rows[tabled], generation)
    return rows.assign(**{name: rows[name] * weights for name in counts_of(kind)}), findings


def _in_common_groups(rows: pd.DataFrame) -> pd.DataFrame:
    """With each age group widened to bounds that no area of its family straddles."""
    if rows.age.isna().any():
        return rows
    series = rows.groupby(SERIES).ngroup().to_numpy()
    lower, upper = (np.minimum(rows[name], END).to_numpy(int) for name in ("age", "upper"))
    inside = np.zeros((series.max() + 1, END + 1), np.int32)
    np.add.at(inside, (series, lower + 1), 1)
    np.add.at(inside, (series, upper), -1)
    is_bound, ages = inside.cumsum(axis=-1) <= 0, np.arange(END + 1.0)
    below = np.maximum.accumulate(ages * is_bound, axis=-1)
    above = np.minimum.accumulate(np.where(is_bound & (ages < END), ages, np.inf)[:, ::-1], axis=-1)
    return rows.assign(age=below[series, lower], upper=above[series, END - upper])


def _summed(kind: str, rows: pd.DataFrame) -> pd.DataFrame:
    """What is not a count, such as a mean age, is averaged by the first count."""
    counts = counts_of(kind)
    cells = rows.groupby([*SERIES, "age", "cluster"], dropna=False)
    sums, cell = (
        cells[["parent", "upper", "cover", "stands"]].first().reset_index(),
        cells.ngroup().to_numpy(),
    )
    for name in schemas.VALUES[kind]:
        values = rows[name].to_numpy()
        if name in counts:
            sums[name] = np.bincount(cell, values)
        else:
            weights = np.isfinite(values) * (rows[counts[0]].to_numpy() + 1e-9)
            sums[name] = np.bincount(cell, np.nan_to_num(values) * weights) / np.bincount(
                cell, weights
            )
    return sums


def _dates(sums: pd.DataFrame, rows: pd.DataFrame, generation: Generation) -> Array:
    """The parent's own date for the round, or else the mean of its areas'."""
    units = pd.DataFrame(generation.tables.first_rows())[["region", "round", "date"]]
    of_areas = units.join(generation.members.parent, on="region", how="inner")
    if (rows.part < 1).any():
        of_areas = pd.concat([of_areas, rows[rows.part < 1].drop_duplicates(["area", "round"])])
    dates = of_areas.groupby(OF_PARENT).date
    # A mean of equal dates could differ from them in its last digit.
    means = dates.mean().where(dates.nunique() > 1, dates.first()).reset_index()
    known = pd.concat([units.rename(columns={"region": "parent"}), means])
    return sums[OF_PARENT].merge(known.drop_duplicates(OF_PARENT), how="left").date.to_numpy()


def _mismatches(
    kind: str, taken: pd.DataFrame, others: pd.DataFrame, generation: Generation
) -> Iterator[Finding]:
    """For each family whose sum was not taken, the count that is furthest from what was."""
    series, counts = [*OF_PARENT, "variant", "sex", "group"], counts_of(kind)
    given, summed = (
        rows[rows.cluster < 0].groupby(by)[counts].sum().rename_axis(columns="column").stack()
        for rows, by in ((taken, series), (others, [*series, "family"]))
    )
    both = summed.rename("summed").reset_index().merge(given.rename("given").reset_index())
    both["gap"] = (both.given - both.summed).abs() / np.maximum(TOLERANCE * both.summed, 1)
    worst = both[both.gap > 1].sort_values("gap", ascending=False).drop_duplicates(INQUIRY)
    for row in worst.itertuples():
        members = generation.members.index[generation.members.family == row.family]
        region, round_, sex, first = generation.names([row.parent, row.round, row.sex, members[0]])
        message = N_(
            "Its table of {subject} has {given:,.0f} for `{column}` ({sex}), but {first} and the "
            "other areas of that division add up to {summed:,.0f}. The first figure was used. It "
            "is from its own rows if it has any, and otherwise from another division.",
            subject=kind,
            given=row.given,
            column=row.column,
            sex=sex,
            first=quoted(first),
            summed=row.summed,
        )
        yield Finding(region, round_, "", "", None, "total_mismatch", message)

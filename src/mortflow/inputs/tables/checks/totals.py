"""Checks totals against their parts, and sets aside the rows that are not a part."""

import numpy as np

from mortflow.base.text import words
from mortflow.engine import grouping, schemas
from mortflow.engine.kinds import NOT_COUNTS
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.words.ages import ALL_AGES, UNKNOWN_AGE
from mortflow.inputs.words.sexes import ALL_SEXES, UNKNOWN_SEX
from mortflow.inputs.words.vocabulary import TOTAL
from mortflow.locale import N_, Message, tr
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array

SERIES = ("region", "round", "variant", "sex", "respondent_sex", "group")


def counts(frame: Frame) -> list[str]:
    return [name for name in schemas.VALUES[frame.kind] if name not in (*NOT_COUNTS, "uncounted")]


def differ(totals: Array, sums: Array, parts: Array | int) -> Array:
    """Whether totals and the sums of their parts are further apart than rounding would explain."""
    return np.abs(totals - sums) > np.minimum(0.5 * parts, 0.001 * np.abs(totals)) + 1e-6


def report(
    frame: Frame, at: int, place: Message, name: str, total: float, sum_: float, of: Message
) -> None:
    message = N_(
        "{place} gives {total:,.10g} for {name}, but its {parts} add up to {sum:,.10g}. A figure "
        "is mistyped or a row is missing; the parts were used.",
        place=place,
        total=total,
        name=name,
        parts=of,
        sum=sum_,
    )
    frame.note(at, "total_mismatch", message)


def compare(
    frame: Frame, rows: Array, name: str, sums: Array, parts: Array | int, of: Message
) -> None:
    wrong = differ(frame[name][rows], sums, parts)
    for at, sum_ in zip(rows[wrong].tolist(), sums[wrong].tolist(), strict=True):
        report(frame, at, frame.place(at), name, frame[name][at], sum_, of)


def down_the_file(frame: Frame) -> None:
    """A row that says only Total is the sum of the rows since the last such, or of all above it."""
    if not (bare := frame.bare_totals) or not len(bare.rows):
        return
    ends, file = np.searchsorted(frame["line"], bare.lines), frame.origins[0].name
    parts = (frame["age"] != ALL_AGES.lower) & (frame["sex"] != ALL_SEXES)
    for name, given in bare.counts.items():
        above = np.append(0, np.nancumsum(frame[name] * parts))[ends]
        sums, sizes = np.diff(above, prepend=0), np.diff(ends, prepend=0)
        for at in np.flatnonzero(differ(given, sums, sizes) & differ(given, above, ends)).tolist():
            place = N_("{file}, row {row}", file=file, row=bare.rows[at])
            report(frame, max(ends[at] - 1, 0), place, name, given[at], sums[at], N_("rows"))
    frame.log.read(
        file,
        tr(
            "{count:,} rows of totals are checked against those above, and not used",
            count=len(ends),
        ),
    )


def _cell(frame: Frame) -> dict[str, Array]:
    ages = {
        name: np.nan_to_num(frame[name], nan=-3, posinf=-4).astype(int) for name in ("age", "upper")
    }
    return {name: frame[name] for name in SERIES} | ages


def across_sexes(frame: Frame, column: str) -> None:
    """A total beside both sexes is checked and dropped; alone, it is the series for both."""
    sex = frame[column]
    if not (sex > BOTH).any() and not ((sex == BOTH).any() and (sex < BOTH).any()):
        return
    cells = _cell(frame)
    combined = np.flatnonzero((sex == ALL_SEXES) | (sex == BOTH))
    male, female, unknown = (
        grouping.find(
            cells,
            grouping.rows(cells, combined) | {column: np.full(len(combined), code)},
            list(cells),
        )
        for code in (MALE, FEMALE, UNKNOWN_SEX)
    )
    paired = (male >= 0) & (female >= 0)
    for name in set(counts(frame)) - {"women"}:
        sums = (
            frame[name][male]
            + frame[name][female]
            + np.where(unknown >= 0, frame[name][unknown], 0)
        )
        compare(frame, combined[paired], name, sums[paired], 2, N_("sexes"))
    others = [name for name in SERIES if name != column]
    by_sex = grouping.find(grouping.rows(cells, combined[paired]), cells, others) >= 0
    unknown_rows = np.flatnonzero(sex == UNKNOWN_SEX)
    for at in unknown_rows[
        np.unique(grouping.identity(cells, SERIES)[unknown_rows], return_index=True)[1]
    ]:
        frame.note(
            at,
            "set_aside",
            N_("{place} and the like were set aside: the sex is unknown.", place=frame.place(at)),
        )
    frame.columns[column] = np.where(sex == ALL_SEXES, BOTH, sex).astype(np.int8)
    frame.keep((sex != UNKNOWN_SEX) & ~((sex == ALL_SEXES) & by_sex))


def across_regions(frame: Frame) -> None:
    """A region called Total stays a region, and is compared with the sum of the others."""
    texts = frame.log.labels.texts
    regions = np.flatnonzero(np.bincount(frame["region"]))
    named = [
        code for code in regions if len(texts[code]) < 15 and words(texts[code]) in TOTAL - {"all"}
    ]
    if len(named) != 1 or len(regions) < 3:
        return
    cells, total = _cell(frame), frame["region"] == named[0]
    cell = np.unique(grouping.identity(cells, list(cells)[1:]), return_inverse=True)[1]
    for name in counts(frame):
        sums = np.bincount(cell, np.where(total, 0, frame[name]))
        compare(frame, np.flatnonzero(total), name, sums[cell[total]], len(regions), N_("regions"))


def across_ages(frame: Frame) -> None:
    """Check and drop the rows for all ages, and report the share of unknown age."""
    total, unknown = frame["age"] == ALL_AGES.lower, frame["age"] == UNKNOWN_AGE.lower
    series, names = frame["series"], counts(frame)
    if not (total | unknown).any():
        return
    sound = np.bincount(series, frame["bad"] | frame["absent"]) == 0
    checked = np.flatnonzero(total & sound[series])
    sums = {n: np.bincount(series, np.where(total, 0, np.nan_to_num(frame[n]))) for n in names}
    for name in names:
        compare(
            frame,
            checked,
            name,
            sums[name][series[checked]],
            np.bincount(series)[series[checked]],
            N_("ages"),
        )
    for at in np.flatnonzero(unknown).tolist():
        whole = sums[names[0]][series[at]] if names else 0
        share = N_("figures")
        if whole > 0:
            share = N_("{part:.1%} of the {name}", part=frame[names[0]][at] / whole, name=names[0])
        frame.note(
            at,
            "unknown_age",
            N_(
                "{place} holds {share} with no age, and was set aside. If that is much, spread "
                "it over the ages first.",
                place=frame.place(at),
                share=share,
            ),
        )
    set_aside(frame, total, N_("totals are checked against their parts and not used"))
    if len(names) == 1:
        exact = checked[np.abs(frame[names[0]][checked] - sums[names[0]][series[checked]]) < 0.5]
        frame.columns["complete"] = np.isin(series, series[exact])
    frame.keep(~total & ~unknown)


def set_aside(frame: Frame, where: Array, why: Message) -> None:
    """One finding for each region and round with such rows."""
    rows = np.flatnonzero(where)
    units = grouping.identity(grouping.rows({n: frame[n] for n in SERIES[:2]}, rows), SERIES[:2])
    _, first, sizes = np.unique(units, return_index=True, return_counts=True)
    for at, size in zip(rows[first].tolist(), sizes.tolist(), strict=True):
        figures = {"place": frame.place(at), "why": why, "more": size - 1}
        one = N_("{place} was set aside: {why}.", **figures)
        several = N_("{place} and {more} more like it were set aside: {why}.", **figures)
        frame.note(at, "set_aside", several if size > 1 else one)


def across_groups(frame: Frame) -> None:
    """A variable's Total is not one of its groups."""
    texts = frame.log.labels.texts
    total = np.isin(
        frame["group"], [c for c in np.unique(frame["group"]) if words(texts[c]) in TOTAL]
    )
    variable = np.cumsum(grouping.starts(grouping.identity(frame.columns, SERIES[:3]))) - 1
    sizes = np.bincount(variable, ~total)[variable]
    checked = np.flatnonzero(total & (sizes > 0))
    for name in counts(frame):
        sums = np.bincount(variable, np.where(total, 0, frame[name]))[variable]
        compare(frame, checked, name, sums[checked], sizes[checked], N_("groups"))
    set_aside(frame, total, N_("totals are checked against their parts and not used"))
    frame.keep(~total)

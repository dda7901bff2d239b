"""Makes each series' ages a run of groups that neither repeat nor overlap.

The frame is in order of series and age, and has a `series` column.
"""

from itertools import pairwise

import numpy as np

from mortflow.engine import grouping, schemas
from mortflow.engine.kinds import KINDS
from mortflow.errors import listed, quoted
from mortflow.inputs.tables.checks import totals
from mortflow.inputs.tables.grid.cells import TYPED
from mortflow.inputs.tables.values.frame import Frame
from mortflow.inputs.words.ages import THE_REST, describe
from mortflow.locale import N_, tr
from mortflow.methods.arrays import Array, shifted

# Where a missing group is an error. Elsewhere the methods report it and go on.
UNBROKEN = ("children", "parents")
SMALL_COUNT = 10


def _ages(frame: Frame, at: int) -> str:
    return describe(frame["age"][at], frame["upper"][at])


def bound_bare_ages(frame: Frame) -> None:
    """Give each bare lower bound its upper one, from the ages around it."""
    age, series, bare = (
        frame["age"],
        frame["series"],
        np.isnan(frame["upper"]) & (frame["age"] >= 0),
    )
    if not bare.any():
        return
    distinct = (grouping.starts(series) | grouping.starts(age)) & (age >= 0)
    ages, of_row = age[distinct], np.cumsum(distinct) - 1
    steps = np.where(
        np.diff(series[distinct], append=-1) == 0, np.diff(ages, append=np.nan), np.nan
    )
    step, before, after = steps[of_row], shifted(steps, -1)[of_row], shifted(steps, 1)[of_row]
    width = np.select(
        [
            step == 1,
            (age == 1) & (step >= 4),
            (age % 5 != 0) | (step < 5) | ((before == 1) & (step != 5)),
            (step == 10) & ((before == 10) | (after == 10)),
        ],
        [1, 4, 1, 10],
        5,
    )
    if KINDS[frame.kind].ages is None:
        # An unreadable age may have been the open group, and then the highest readable one is not.
        readable = np.bincount(series, np.isnan(age))[series] == 0
        width = np.where(np.isnan(step) & readable, np.inf, width)
    frame.columns["upper"] = np.where(bare, age + width, frame["upper"])


def start_the_rest(frame: Frame) -> None:
    """A group for all who are older starts where the one before it ends."""
    rest = np.flatnonzero((frame["age"] == THE_REST.lower) & ~grouping.starts(frame["series"]))
    frame["age"][rest] = np.minimum(frame["upper"][rest - 1], THE_REST.lower)


def repeats(frame: Frame) -> None:
    """Rows for the same ages, or in a table without ages for the same series."""
    aged = "age" in KINDS[frame.kind].labels
    same = ~grouping.starts(frame["series"]) & ~frame["bad"]
    if aged:
        same &= (
            ~grouping.starts(frame["age"]) & ~grouping.starts(frame["upper"]) & (frame["age"] >= 0)
        )

    def what(at: int) -> str:
        earlier = (
            tr("row {row}", row=frame["row"][at - 1])
            if frame.origin(at - 1).name == frame.origin(at).name
            else frame.place(at - 1)
        )
        return tr(
            "{text} repeats {earlier}",
            text=tr("age {ages}", ages=_ages(frame, at)) if aged else tr("this"),
            earlier=earlier,
        )

    def cure(at: int) -> str:
        cure, origin = tr("Keep one row for each region, round, sex and age."), frame.origin(at)
        for header, cells in (
            origin.unused.items() if origin.name == frame.origin(at - 1).name else ()
        ):
            first, second = (cells[line].as_py().strip() for line in frame["line"][[at - 1, at]])
            if first and first != second and not first.lstrip(TYPED)[0].isdigit():
                return tr(
                    "{cure} {header} tells them apart: give this table `where: {{{header}: "
                    "{first}}}` to keep one, or `columns: {{region: {header}}}` if they "
                    "are places.",
                    cure=cure,
                    header=quoted(header),
                    first=quoted(first, 200),
                )
        unused = listed(map(quoted, origin.unused))
        if unused:
            cure += tr(" If {unused} tells them apart, name it under `columns:`.", unused=unused)
        return cure

    rows = np.flatnonzero(same)
    frame.fault(rows, "age" if aged else None, what, cure)
    for name in schemas.VALUES[frame.kind]:
        # Where the two differ there is no telling which is right.
        frame["bad"][rows[np.abs(frame[name][rows] - frame[name][rows - 1]) > 0] - 1] = True


def overlaps(frame: Frame) -> None:
    """Check and drop subtotals, such as 0-4 beside 0 and 1-4. Other overlaps are faults."""
    live = np.flatnonzero((frame["age"] >= 0) & ~frame["bad"])
    series, age, upper = (frame[name][live] for name in ("series", "age", "upper"))
    tangled = np.unique(series[1:][(series[1:] == series[:-1]) & (age[1:] < upper[:-1])])
    dropped = np.zeros(len(frame), bool)
    for first, end in np.searchsorted(series, [tangled, tangled + 1]).T.tolist():
        _untangle(frame, live[first:end], dropped)
    totals.set_aside(frame, dropped, N_("its ages are covered by other rows"))
    frame.keep(~dropped)


def _untangle(frame: Frame, rows: Array, dropped: Array) -> None:
    spans = sorted(
        zip(
            frame["age"][rows].tolist(),
            (-frame["upper"][rows]).tolist(),
            rows.tolist(),
            strict=True,
        )
    )
    kept: list[tuple[float, float, int]] = []
    # From the oldest down, so that a group meets its parts already free of their own subtotals.
    for low, negated, row in reversed(spans):
        high = -negated
        inside = [span for span in kept if span[0] < high]
        if not inside:
            kept.insert(0, (low, high, row))
        elif inside[-1][1] > high:
            what = tr(
                "ages {ages} overlap {other} on row {row}",
                ages=_ages(frame, row),
                other=_ages(frame, inside[-1][2]),
                row=frame["row"][inside[-1][2]],
            )
            frame.fault(
                np.array([row]),
                "age",
                what,
                tr("Write groups in completed years, as 15-19 and 20-24."),
            )
        elif [low, *(s[1] for s in inside)] == [*(s[0] for s in inside), high]:
            parts = [span[2] for span in inside]
            for name in totals.counts(frame):
                totals.compare(
                    frame,
                    np.array([row]),
                    name,
                    frame[name][parts].sum(keepdims=True),
                    len(parts),
                    N_("ages"),
                )
            dropped[row] = True
        elif high - low > 5:
            dropped[row] = True
        else:
            dropped[[span[2] for span in inside]] = True
            kept[: len(inside)] = [(low, high, row)]


def fill_empty_groups(frame: Frame) -> None:
    """Add the groups that a table leaves out because nobody is in them.

    Its total must show that nothing is missing. A total can also be the sum of a table that has
    lost a row, so a group is taken as empty only beside a small count.
    """
    if "complete" not in frame:
        return
    [name] = totals.counts(frame)
    age, upper, count = frame["age"], frame["upper"], np.abs(frame[name])
    follows = ~grouping.starts(frame["series"])[1:] & frame["complete"][1:]
    small = np.minimum(count[1:], count[:-1]) < SMALL_COUNT
    added: list[tuple[int, int, int]] = []
    for at in np.flatnonzero(follows & small & (upper[:-1] < age[1:])).tolist():
        first, end, single = int(upper[at]), int(age[at + 1]), upper[at] - age[at] == 1
        inner = [a for a in range(first + 1, end) if a % 5 == 0 or (single and first > 1)]
        added += [(at, *group) for group in pairwise([first, *inner, end])]
        message = N_(
            "{place} is followed by no row for ages {span}. The total shows that nothing is "
            "missing, so the count is taken as 0.",
            place=frame.place(at),
            span=describe(first, end),
        )
        frame.note(at, "assumed_value", message)
    if added:
        after, lower, higher = np.array(added).T
        new = after + 1 + np.arange(len(after))
        frame.keep(np.sort(np.append(np.arange(len(frame)), after)))
        frame["age"][new], frame["upper"][new], frame[name][new] = lower, higher, 0


def to_five_year_groups(frame: Frame) -> None:
    """Keep the groups that the kind's methods use, adding up single years."""
    _keep_useful_ages(frame)
    _add_up_years(frame)


def _keep_useful_ages(frame: Frame) -> None:
    kind = KINDS[frame.kind]
    first, last = kind.ages or (0, 0)
    age, upper = frame["age"], frame["upper"]
    group = age // 5 * 5
    fits = upper <= group + 5
    oldest = np.zeros(len(frame), bool)
    if frame.kind == "sisters":
        # Respondents of 60 and over share a factor, and an open group from 50 has nearly the same.
        oldest = (age >= last) | ((age >= 50) & (age == group) & np.isinf(upper))
        group = np.minimum(group, last)
    useful = (fits | oldest) & (group >= first) & (group <= last)
    if kind.spare_first_group:
        useful &= (group > first) | _fills_its_group(frame, useful & (group == first))
    why = N_(
        "the method uses five-year groups from {first} to {last}",
        first=describe(first, first + 5),
        last=describe(last, last + 5),
    )
    spoilt = np.bincount(frame["series"], ~useful & frame["bad"])[frame["series"]] > 0
    frame.columns["beside_unlabelled"] = frame["beside_unlabelled"] | spoilt
    totals.set_aside(frame, ~useful & ~frame["bad"] & ~frame["absent"], why)
    frame.columns |= {"five": group, "oldest": oldest}
    frame.keep(useful)
    if frame.kind in UNBROKEN:
        _missing_groups(frame)
    frame.keep(~frame["bad"] & ~frame["absent"])


def _add_up_years(frame: Frame) -> None:
    starts = np.flatnonzero(grouping.starts(frame["series"]) | grouping.starts(frame["five"]))
    if not len(starts):
        return
    in_part = np.add.reduceat(frame["upper"] - frame["age"], starts) != 5
    several = np.diff(starts, append=len(frame)) > 1
    if several.any():
        joined = {name: np.add.reduceat(frame[name], starts) for name in totals.counts(frame)}
        joined["upper"] = np.maximum.reduceat(frame["upper"], starts)
        frame.keep(starts)
        frame.columns |= joined
    frame.columns["age"] = frame["five"]
    frame.fault(
        in_part & ~frame["oldest"],
        "age",
        lambda at: tr(
            "only part of the group {ages} is given",
            ages=describe(frame["age"][at], frame["age"][at] + 5),
        ),
        tr("Supply all five years of it."),
    )
    bare = np.isnan(frame[totals.counts(frame)[0]])
    frame.fault(
        several & bare,
        "age",
        tr("proportions for single years cannot be added up"),
        tr("Give five-year groups, or counts."),
    )


def _fills_its_group(frame: Frame, rows: Array) -> Array:
    """For each row, whether these of its series are sound and add up to five years."""
    counted = np.isfinite(frame[totals.counts(frame)[0]])
    years = np.where(rows & ~frame["bad"] & ~frame["absent"], frame["upper"] - frame["age"], 0)
    return np.bincount(frame["series"], years * (counted | (years == 5)))[frame["series"]] == 5


def _missing_groups(frame: Frame) -> None:
    series, group, texts = frame["series"], frame["five"], frame.log.labels.texts
    begins, kind = grouping.starts(series), KINDS[frame.kind]
    if kind.spare_first_group and kind.ages:
        begins |= shifted(group, -1) == kind.ages[0]

    def report(where: Array, missing: Array, side: str) -> None:
        def what(at: int) -> str:
            ages, region = describe(missing[at], missing[at] + 5), texts[frame["region"][at]]
            named = "" if region == "All" else tr(", in {region}", region=quoted(region))
            return tr(
                "the age group {ages} is missing {side} this row{named}",
                ages=ages,
                side=side,
                named=named,
            )

        cure = tr('Add its row, with ".." for figures that are not available.')
        # A row whose labels could not be read may be the missing one, and is already reported.
        frame.fault(where & ~frame["beside_unlabelled"], "age", what, cure, drop=False)

    expected = np.where(begins, 15 if frame.kind == "children" else np.nan, shifted(group, -1) + 5)
    report(group > expected, expected, tr("before"))
    if frame.kind == "children" and len(frame):
        # Older mothers may be left out of a table, but not for one sex alone.
        units = grouping.starts(grouping.identity(frame.columns, ("region", "round")))
        highest = np.maximum.reduceat(group, np.flatnonzero(units))[np.cumsum(units) - 1]
        report(np.append(begins[1:], True) & (group < highest), group + 5, tr("after"))

"""Which of a family's rows make a sum that stands for its parent."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mortflow.base.text import natural
from mortflow.engine.findings import Finding
from mortflow.engine.kinds import KINDS, SHARED
from mortflow.errors import listed, quoted
from mortflow.inputs.areas.families import Generation
from mortflow.locale import N_, Message
from mortflow.methods.arrays import BOTH, FEMALE, MALE

# Some areas stand for their parent if they are more than half of its areas, with this share of its
# people. Where the parent loses little by waiting for the rest, they must have nearly all.
MOST_PEOPLE, NEARLY_ALL = 2 / 3, 0.9
# The counts of a whole population, and of its events. The other tables hold answers to questions.
OF_EVERYONE = ("population", "deaths")
# A last age group that ends here or later is as good as an open one.
OLDEST = 100
INQUIRY = ["family", "round"]


def series_of(kind: str) -> list[str]:
    """What tells apart the series that every area should have. Other labels may be absent."""
    by_respondent = kind in KINDS and "respondent_sex" in KINDS[kind].labels
    return [*INQUIRY, "sex", *(["group"] if by_respondent else [])]


def like_with_like(kind: str, rows: pd.DataFrame, generation: Generation) -> pd.DataFrame:
    """The rows that are of the same ages and sexes as their family's, each with its `cover`."""
    series = series_of(kind)
    if kind in OF_EVERYONE:
        rows = _of_the_usual_ages(rows, series)
    for column in series[len(INQUIRY) :]:
        rows = _of_the_same_sexes(rows, column, series, generation)
    return rows.join(_cover(rows, series, generation), on=series)


def _cover(rows: pd.DataFrame, series: list[str], generation: Generation) -> pd.DataFrame:
    """For each series, the share of the family's people and of its areas that have it."""
    holders = rows[[*series, "area", "part"]].drop_duplicates()
    members = generation.members.family.value_counts()
    holders["cover"] = holders.part * holders.area.map(generation.weights)
    holders["cover_of_areas"] = holders.part / holders.family.map(members)
    return holders.groupby(series)[["cover", "cover_of_areas"]].sum().round(9)


def _of_the_usual_ages(rows: pd.DataFrame, series: list[str]) -> pd.DataFrame:
    """Without the areas that start later or end sooner than most, or the ages that most lack."""
    rows = rows.assign(end=np.minimum(rows.upper, OLDEST))
    spans = rows.groupby([*series, "area"]).agg(first=("age", "min"), last=("end", "max"))
    spans["usual_first"] = spans.groupby(series)["first"].transform("quantile", 0.5, "higher")
    spans["usual_last"] = spans.groupby(series)["last"].transform("quantile", 0.5, "lower")
    span = rows[[*series, "area"]].join(spans, on=[*series, "area"])
    whole = (span["first"] <= span.usual_first) & (span["last"] >= span.usual_last)
    inside = (rows.upper > span.usual_first) & (rows.end <= span.usual_last)
    return rows[whole & inside].drop(columns="end")


def _of_the_same_sexes(
    rows: pd.DataFrame, column: str, series: list[str], generation: Generation
) -> pd.DataFrame:
    """Where some areas give only both sexes together, the others' sexes are added up too.

    But if nearly all give each sex, those few are left out.
    """
    others, is_both = [name for name in series if name != column], rows[column] == BOTH
    if is_both.all() or not is_both.any():
        return rows
    has = rows.assign(male=rows[column] == MALE, female=rows[column] == FEMALE, both=is_both)
    has = has.groupby([*others, "area"])[["male", "female", "both"]].transform("any")
    by_sex = has.male & has.female
    is_mixed = (has.both & ~by_sex).groupby([rows[name] for name in others]).transform("any")
    cover = rows.join(_cover(rows[by_sex], others, generation), on=others).cover.fillna(0)
    merged = is_mixed & (cover < NEARLY_ALL)

    added = rows[merged & by_sex & ~has.both].assign(**{column: BOTH})
    if column == "sex":
        # The same respondents stand beside each sex.
        added = added.assign(**{name: added[name] / 2 for name in SHARED[:2] if name in added})
    return pd.concat([rows[~is_mixed | (is_both == merged)], added], ignore_index=True)


def stands_for_the_parent(kind: str, rows: pd.DataFrame) -> pd.Series:
    """Whether each row's series covers enough of its parent.

    Answers from only some areas would put a false step in the parent's trend. So they must cover
    nearly all of it, if another round does. A census is instead scaled up by the other one.
    """
    best_round = rows.groupby("parent").cover.transform("max")
    is_strict = (best_round >= NEARLY_ALL) & (kind not in OF_EVERYONE)
    needed = np.where(is_strict, NEARLY_ALL, MOST_PEOPLE)
    return (rows.cover >= needed) & (rows.cover_of_areas > 0.5)


def findings(
    kind: str, offered: pd.DataFrame, summed: pd.DataFrame, generation: Generation
) -> Iterator[Finding]:
    """One for each parent and round that some areas have rows for, and others not as many."""
    cell = ["age"] if kind in KINDS and KINDS[kind].sparse else ["sex", "group", "variant", "age"]
    cells = summed.loc[
        (summed.cluster < 0) & (summed.part == 1), [*INQUIRY, "area", *cell]
    ].drop_duplicates()
    had = cells.groupby([*INQUIRY, "area"]).size()
    inquiries = offered.loc[offered.part == 1, [*INQUIRY, "parent"]].drop_duplicates()
    made = summed[[*INQUIRY, "parent"]].drop_duplicates()
    inquiries = pd.concat([made, inquiries]).drop_duplicates(["parent", "round"])

    areas = generation.members.family.reset_index().merge(inquiries)
    areas = areas.join(had.rename("cells"), on=[*INQUIRY, "area"]).fillna({"cells": 0})
    areas["most"] = areas.groupby(INQUIRY).cells.transform("max")
    lacking = areas[(areas.cells < areas.most) | (areas.most == 0)]
    holders = offered[offered.part == 1].groupby(INQUIRY).area
    for (family, round_, parent), short in lacking.groupby([*INQUIRY, "parent"]):
        if short.most.max() > 0:
            message = _partial(kind, _names(short.area, generation))
        else:
            given = holders.get_group((family, round_)).unique()
            others = short.area[~short.area.isin(given)]
            message = N_(
                "Its figures on {subject} for this round cover only {names}{others}. A part is not "
                "the whole, so they count for those areas alone.",
                names=_names(given, generation),
                others=N_(", and not {names}", names=_names(others, generation))
                if len(others)
                else "",
                subject=kind,
            )
        region, label = generation.names([parent, round_])
        yield Finding(region, label, "", "", None, "partial_sum", message)


def _names(areas: pd.Series, generation: Generation) -> str:
    return listed(map(quoted, sorted(generation.names(areas), key=natural)), 5)


def _partial(kind: str, names: str) -> Message:
    outcomes = {
        "deaths": N_(
            "so the sum is of the others, scaled up for any that have people and no deaths"
        ),
        "population": N_("so the sum is of the others, scaled up if another census has them all"),
    }
    return N_(
        "Of its areas, {names} lack usable counts that others have on {subject}, {outcome}. Supply "
        "them, with the same sexes and ages, and with 0 where there were none.",
        names=names,
        subject=kind,
        outcome=outcomes.get(kind, N_("so the sum is of the others")),
    )

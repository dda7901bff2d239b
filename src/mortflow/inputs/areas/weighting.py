"""What each area's rows count for in its parent's sum, where that is not 1."""

import numpy as np
import pandas as pd

from mortflow.engine.findings import Finding
from mortflow.engine.kinds import KINDS
from mortflow.inputs.areas.coverage import INQUIRY, series_of
from mortflow.inputs.areas.families import Generation, counts_of, of_both_sexes
from mortflow.locale import N_
from mortflow.methods.arrays import BOTH, Array

# Most respondents are of these ages, so the people of these ages are what a sample stands for.
RESPONDENTS = (15, 50)
# A table is a sample if it holds under this share of them: half of their women.
SAMPLE = 0.25
# A sample is weighted if this share of it would have to move to be spread as the people are. Less
# can come from the areas' ages and sexes alone.
UNEVEN = 0.05
# An open age group is spread up to here.
END = 110


def samples(kind: str, rows: pd.DataFrame, generation: Generation) -> tuple[Array, list[Finding]]:
    """Weights that spread a sample as the people are.

    They add up to the size of an even sample that is as precise (Kish 1965).
    """
    if kind not in KINDS or generation.people.empty:
        return np.ones(len(rows)), []
    series = series_of(kind)
    areas = rows.groupby([*series, "area"], as_index=False).agg(
        sample=(counts_of(kind)[0], "sum"), date=("date", "first"), parent=("parent", "first")
    )
    areas = pd.merge_asof(
        areas[areas["sample"] > 0].sort_values("date"),
        _respondents(generation.people).sort_values("date"),
        on="date",
        by="area",
        direction="nearest",
    )

    def total(values: pd.Series) -> pd.Series:
        return values.groupby([areas[name] for name in series]).transform("sum")

    of_sample, of_people = (
        areas["sample"] / total(areas["sample"]),
        areas.people / total(areas.people),
    )
    by_chance = total(np.sqrt(of_people / total(areas["sample"]))) / 2
    is_uneven = total((of_sample - of_people).abs()) / 2 > UNEVEN + by_chance
    is_sample = total(areas["sample"]) < SAMPLE * total(areas.people)
    weighted = is_uneven & is_sample & (total(areas.people.isna()) == 0)
    effective = 1 / total(of_people**2 / areas["sample"])
    areas["weight"] = (effective * of_people / areas["sample"]).where(weighted)

    message = N_(
        "Its areas' tables of {subject} are samples that are not in proportion to their people, so "
        "each was weighted by its population before they were added up.",
        subject=kind,
    )
    units = areas.loc[weighted, ["parent", "round"]].drop_duplicates().to_numpy()
    findings = [
        Finding(region, round_, "", "", None, "assumed_value", message)
        for region, round_ in map(generation.names, units)
    ]
    weights = rows[[*series, "area"]].merge(areas, how="left").weight
    return weights.fillna(1).to_numpy(), findings


def _respondents(people: pd.DataFrame) -> pd.DataFrame:
    people = of_both_sexes(people, ["area", "round"])
    inside = people.upper.clip(*RESPONDENTS) - people.age.clip(*RESPONDENTS)
    people = people.assign(
        people=people.population * inside / (people.upper.clip(upper=END) - people.age)
    )
    return people.groupby(["area", "date"], as_index=False).people.sum()


def for_missing_areas(kind: str, rows: pd.DataFrame, generation: Generation) -> Array:
    """Factors that give the areas without rows the same rates as the others, by age and sex.

    Deaths are scaled to all the parent's people in that census. A census is scaled as the nearest
    one with all the areas would be, so that the two cover the same people.
    """
    factors, partial = np.ones(len(rows)), np.flatnonzero(rows.cover < 1)
    if not len(partial) or generation.people.empty:
        return factors
    censuses = generation.people.groupby("family")
    parents = generation.parents_rows("population").groupby(["parent", "round"])
    for (family, round_, sex), places in (
        rows.iloc[partial].groupby([*INQUIRY, "sex"]).indices.items()
    ):
        series = rows.iloc[partial[places]]
        if family not in censuses.groups:
            continue
        people, unit = censuses.get_group(family), (series.parent.iloc[0], round_)
        if kind == "population":
            everyone = people = _fullest_census(people, series.date.iloc[0])
        elif unit in parents.groups:
            everyone, people = parents.get_group(unit), people[people["round"] == round_]
        else:
            continue
        covered = people[people.area.isin(series.area)]
        start, end = (np.minimum(series[name], END).to_numpy(int) for name in ("age", "upper"))
        whole, part = (_below_each_age(table, sex) for table in (everyone, covered))
        factor = (whole[end] - whole[start]) / (part[end] - part[start])
        factors[partial[places]] = np.where(np.isfinite(factor) & (factor > 0), factor, 1)
    return factors


def _fullest_census(people: pd.DataFrame, date: float) -> pd.DataFrame:
    """Of those with the most areas, the nearest to a date."""
    rounds = people.groupby("round").agg(areas=("area", "nunique"), date=("date", "first"))
    fullest = rounds[rounds.areas == rounds.areas.max()]
    return people[people["round"] == (fullest.date - date).abs().idxmin()]


def _below_each_age(people: pd.DataFrame, sex: int) -> Array:
    """The people under each exact age from 0 to END, of this sex if the census tells them apart."""
    if sex < BOTH and (people.sex == sex).any():
        people = people[people.sex == sex]
    people = of_both_sexes(people, ["area" if "area" in people else "parent"])
    start = np.minimum(people.age.to_numpy(), END - 1)[:, None]
    end = np.minimum(people.upper.to_numpy(), END)[:, None]
    below = np.clip((np.arange(END + 1) - start) / (end - start), 0, 1)
    return people.population.to_numpy() @ below

"""What kind of inquiry each point comes from, and what else bears on its errors."""

import numpy as np
import pandas as pd

from mortflow.demography.best.evidence import SAME_ROUND_YEARS, any_in, group_numbers
from mortflow.engine import frames, grouping, schemas
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having
from mortflow.engine.grouping import Columns
from mortflow.methods.arrays import Array, expit, only

# Hardly any survey has this many answers behind one point.
CENSUS_TRIALS = 50_000
JUDGED = "counts"
# Half of populations with this share under 15 get their deaths from households, and the odds grow
# by a factor of e with each further step. Nearly all older populations have a register. Assumed.
HOUSEHOLD_YOUTH, HOUSEHOLD_STEP = 0.32, 0.025
# Deaths that cover more years than this, or that come again within this many, are a register's.
HOUSEHOLD_RECALL, REGISTER_SPACING = 1.25, 2.5


def with_kinds(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    """Add each round's kind as `inquiry`, how it is known as `inquiry_from`, and `youth`.

    `youth` is the share under 15 in the round's census, or else in the region's censuses.
    """
    rounds = batch.columns("rounds")
    labels = {
        "region": points.region_code.to_numpy(),
        "round": frames.label_codes(points["round"], batch.labels),
    }
    place = grouping.find(rounds, labels, schemas.UNIT)
    youth = _youth(batch, rounds)
    large = np.bincount(place, points.trials.between(CENSUS_TRIALS, np.inf, "left"), len(youth)) > 0

    kind, known_from = (
        np.array(batch.labels.texts, object)[rounds[n]] for n in ("variant", "group")
    )
    judged = np.where(np.isfinite(youth) | large, "census", "survey")
    kind, known_from = np.where(kind == "", judged, kind), np.where(kind == "", JUDGED, known_from)
    usual = pd.Series(youth).groupby(rounds["region"]).transform("mean").fillna(HOUSEHOLD_YOUTH)
    return points.assign(
        inquiry=pd.Categorical(kind).take(place),
        inquiry_from=pd.Categorical(known_from).take(place),
        youth=np.where(np.isnan(youth), usual, youth)[place],
    )


def _youth(batch: Batch, rounds: Columns) -> Array:
    """For each round. NaN if it has no census that starts at birth."""
    people = batch.columns("population")
    place, count = grouping.find(rounds, people, schemas.UNIT), np.nan_to_num(people["population"])
    under_15 = np.clip((15 - people["age"]) / (people["upper"] - people["age"]), 0, 1)
    young, everyone, first_groups = (
        np.bincount(place, weights, len(rounds["region"]))
        for weights in (count * under_15, count, people["age"] == 0)
    )
    return only(young / everyone, first_groups > 0)


def chance_of_household(points: pd.DataFrame, stated: str | None) -> Array:
    """For each point of reported deaths, the probability that households reported them.

    Otherwise they are a register's. `stated` is the study's `deaths_from`.
    """
    if stated:
        return np.full(len(points), float(stated == "household"))
    reported = having(points, {"variant": "observed"})
    dates = points.loc[reported, ["region", "date"]].drop_duplicates().sort_values("date")
    frequent = dates.groupby("region").date.diff().between(SAME_ROUND_YEARS, REGISTER_SPACING)
    years_covered = 2 * (points.date - points.refers_to)
    registered = years_covered > HOUSEHOLD_RECALL
    registered |= any_in(points, reported & (points.inquiry == "register"), "region")
    surveyed = points.inquiry.isin(("dhs", "mics", "survey"))
    by_youth = expit((points.youth - HOUSEHOLD_YOUTH) / HOUSEHOLD_STEP)
    yearly = points.region.isin(dates.region[frequent])
    return np.select([registered, surveyed, yearly], [0, 1, 0], by_youth)


def with_deaths_dated(points: pd.DataFrame, stated: str | None, complete: bool) -> pd.DataFrame:
    """Add `household` and `from_register`, and date each year of a register at its own round.

    Households report the twelve months before a census. A register's year is set against the
    population in the middle of it.
    """
    reported = having(points, {"variant": "observed"})
    household = chance_of_household(points, stated or ("register" if complete else None)) * reported
    from_register = reported & (household < 0.5)
    one_year = 2 * (points.date - points.refers_to) <= HOUSEHOLD_RECALL
    return points.assign(
        household=household,
        from_register=from_register,
        refers_to=points.refers_to.mask(from_register & one_year, points.date),
    )


def units(points: pd.DataFrame) -> Array:
    """A number for the points of one inquiry: a round's on one source, or all of a register's."""
    rounds = points["round"].cat.codes.mask(points.from_register, -1)
    return group_numbers(
        points[["region", "source"]].assign(round=rounds), "region", "round", "source"
    )

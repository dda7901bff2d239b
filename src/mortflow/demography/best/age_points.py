"""The evidence on the pattern of mortality by age, and its errors.

It comes with the points of the curve: where an inquiry's 45q15 or 5q0 counts, its ages do too.
"""

from enum import IntEnum

import numpy as np
import pandas as pd

from mortflow.demography.best import evidence, variants
from mortflow.engine import grouping
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having, label_codes
from mortflow.methods.arrays import BOTH, Array, log_odds
from mortflow.methods.best_table import AGES


class Kind(IntEnum):
    """What an observation is of. The first four are in logs, and the shares in log odds."""

    RATE = 0
    HAZARD = 1
    OPEN_RATE = 2
    # The hazard from 15 to 50, as a share of that from 15 to 60.
    YOUNG_ADULTS = 3
    # Of the deaths under five.
    INFANT_SHARE = 4
    NEONATAL_SHARE = 5
    EXPECTANCY = 6


BY_AGE = dict(zip(evidence.RATES_BY_AGE, (Kind.RATE, Kind.HAZARD, Kind.OPEN_RATE), strict=True))
# Each indicator that says how another is divided, with that other.
PARTS = {
    "1q0": ("5q0", Kind.INFANT_SHARE),
    "neonatal": ("5q0", Kind.NEONATAL_SHARE),
    "35q15": ("45q15", Kind.YOUNG_ADULTS),
}
# The errors in the logs of reported rates, besides their level and chance. All are assumed.
#   own      of one age group, as from ages rounded to tens
#   smooth   of a run of ages, as from deaths that are missed more at some ages than at others
#   old      for each year of age beyond `old_from`, from overstated ages
SHAPE_ERRORS = pd.DataFrame(
    [
        (0.001, 0, 0, 0),
        (0.01, 0, 0.01, 85),
        (0.02, 0.03, 0.01, 70),
        (0.05, 0.08, 0.015, 60),
        (0.1, 0.1, 0, 0),
    ],
    index=["given", "complete", "register", "household", "histories"],
    columns=["own", "smooth", "old", "old_from"],
)  # fmt: skip
OF_ITS_SOURCE = ["variant", "method", "household", "may_be_incomplete", "believed"]
_OF_ITS_POINT = ["region_code", "sex_code", "years", "calendar", "hiv"]


def observations(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    """A row for each observation and each sex that it bears on, which is `of_sex`.

    `point` is the place of the 45q15 or 5q0 that it goes with.
    """
    rows = pd.concat([_by_age(batch, points), _parts(points), _expectancies(points)])
    rows = rows.join(points[_OF_ITS_POINT], on="point").reset_index(drop=True)
    each_sex = [rows[rows.sex_code.isin((sex, BOTH))].assign(of_sex=sex) for sex in range(BOTH)]
    zeros = ["place", "rate", "exposure", "smooth", "old", "variance"]
    return (
        pd.concat(each_sex, ignore_index=True)
        .fillna(dict.fromkeys(zeros, 0))
        .astype({"place": int})
    )


def _by_age(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    offered = batch.columns("points")
    kinds = batch.labels.translate(
        offered["indicator"], {n: kind + 1 for n, kind in BY_AGE.items()}
    )
    offered = grouping.rows(offered | {"kind": kinds - 1}, (kinds > 0) & (offered["trials"] > 0))
    adults = points[having(points, {"left_out": "", "indicator": "45q15"})]
    names = ("region", "round", "method", "variant", "sex")
    match = grouping.find({n: label_codes(adults[n], batch.labels) for n in names}, offered, names)
    offered = grouping.rows(offered, match >= 0)
    adults = adults[OF_ITS_SOURCE].iloc[match[match >= 0]]

    is_hazard = offered["kind"] == Kind.HAZARD
    rows = pd.DataFrame(
        {
            "point": adults.index,
            "kind": offered["kind"],
            "place": np.searchsorted(AGES, offered["age"]),
            "rate": np.where(is_hazard, -np.log1p(-offered["value"]), offered["value"]),
            "exposure": offered["trials"],
        }
        | shape_errors(adults, offered["age"])
    )
    # A given rate of 0 has no count to weigh it by, and the table's own open group ends at 110.
    usable = np.isfinite(rows.rate) & ((rows.rate > 0) | np.isfinite(rows.exposure))
    return rows[usable & (rows.place < len(AGES) - (rows.kind != Kind.OPEN_RATE))]


def shape_errors(adults: pd.DataFrame, ages: Array) -> dict[str, Array]:
    """The SHAPE_ERRORS of rates at these ages, each beside the point for its 45q15."""
    source = np.select(
        [
            adults.variant.isin(variants.GIVEN),
            adults.method != "life_table",
            adults.may_be_incomplete,
        ],
        ["given", "histories", "register"],
        "complete",
    )
    errors = SHAPE_ERRORS.loc[source]
    for name, share in (("household", adults.household), ("complete", adults.believed)):
        share = (share * adults.may_be_incomplete).to_numpy()[:, None]
        errors = errors * (1 - share) + SHAPE_ERRORS.loc[name].to_numpy() * share
    errors["old"] *= np.maximum(ages - errors.pop("old_from"), 0)
    return {str(name): values.to_numpy() for name, values in errors.items()}


def _parts(points: pd.DataFrame) -> pd.DataFrame:
    """Each goes with the point of the same answers and the same date, to a tenth of a year."""
    same = [*evidence.INQUIRY, "sex", "tenths"]
    wanted = having(points, {"left_out": "", "indicator": (*PARTS, *evidence.ON_THE_CURVE)})
    counted = points.loc[wanted, [*same[:-1], "indicator", "value", "trials", "own"]]
    counted = counted.assign(tenths=np.rint(10 * points.years[wanted]), point=counted.index)
    shares = []
    for name, (whole, kind) in PARTS.items():
        if (part := counted[counted.indicator == name]).empty:
            continue
        wholes = counted[counted.indicator == whole].drop_duplicates(same)
        pairs = part.drop(columns="point").merge(
            wholes[[*same, "value", "point"]], on=same, suffixes=("", "_whole")
        )
        pairs = pairs[(pairs.value <= pairs.value_whole) & (pairs.value_whole > 0)]
        # Half a death on each side keeps a zero finite. Exact figures count as very many deaths.
        trials = np.minimum(pairs.trials, 1e9)
        early, late = pairs.value * trials + 0.5, (pairs.value_whole - pairs.value) * trials + 0.5
        observed, variance = log_odds(early / (early + late)), 1 / early + 1 / late
        if kind == Kind.YOUNG_ADULTS:
            observed = np.log(np.log1p(-pairs.value) / np.log1p(-pairs.value_whole))
            variance = variance * (late / (early + late)) ** 2
        shares.append(
            pairs[["point", "own"]].assign(kind=int(kind), observed=observed, variance=variance)
        )
    return pd.concat(
        [
            pd.DataFrame({"point": np.zeros(0, int), "kind": 0, "observed": 0.0, "variance": 0.0}),
            *shares,
        ]
    )


def _expectancies(points: pd.DataFrame) -> pd.DataFrame:
    given = points[having(points, {"left_out": "", "variant": "indices", "indicator": "e0"})]
    return pd.DataFrame(
        {
            "point": given.index,
            "kind": int(Kind.EXPECTANCY),
            "observed": given.value,
            "own": given.own,
            "variance": 1 / given.trials,
        }
    )

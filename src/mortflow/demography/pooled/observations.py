"""The best estimate's evidence, for every area, each item beside its parent's.

A `cell` is one figure of one inquiry, such as the 5q0 from mothers of 25-29 in one census, or the
death rate of men of 40-44. An area's over its parent's is free of the errors that they share.
"""

import numpy as np
import pandas as pd

from mortflow.demography.best import age_points, evidence, fitting, variants
from mortflow.demography.pooled import multipliers
from mortflow.demography.pooled.areas import Areas
from mortflow.engine import frames, grouping
from mortflow.engine.batch import Batch
from mortflow.engine.columns import NO_AGE
from mortflow.engine.frames import having
from mortflow.methods.arrays import BOTH

CELL = ("round", "method", "variant", "indicator", "sex", "group", "age")
# A series is what goes with one 45q15 or 5q0, such as the rates by age behind it.
SERIES = ("region", "round", "method", "variant", "sex")
# What a point has from the table of errors, and from its circumstances.
ERRORS = (
    "years", "calendar", "unit_round", "source", "is_trusted", "from_register", "bias",
    "bias_error", "by_source", "by_inquiry", "by_sex", "tilt", "own", "migration", "by_spread",
    "half_period", "may_miss",
)  # fmt: skip
# What the fit needs of each area's own row. The rest is the same for all that have the cell.
COMPARED = ["area", "cell", "value", "trials", "by_spread", "parents_value"]
# Areas are weighed so many at a time, which bounds the memory used.
AT_A_TIME = 1500


def of_areas(batch: Batch, areas: Areas) -> pd.DataFrame:
    """A row for each figure, with its labels as codes, and its `area` by its place.

    `is_used` says whether the area's own best estimate uses it. `parents_value` is NaN where the
    parent has no such figure.
    """
    parts = []
    for codes in np.array_split(areas.codes, -(-len(areas.codes) // AT_A_TIME)):
        for part in batch.apart(codes):
            if not (points := evidence.offered(part)).empty:
                parts.append(_with_rates(part, fitting.weighed(part, points)))
    if not parts:
        return pd.DataFrame()
    rows = pd.concat(parts, ignore_index=True)
    rows["area"] = areas.place(rows.region.to_numpy())
    rows = multipliers.with_pooled_parities(rows, areas)
    rows["cell"] = pd.factorize(grouping.identity(_columns(rows, CELL), CELL))[0]
    own = _columns(rows, ("area", "cell"))
    place = grouping.find(own, own | {"area": areas.tree.parent[own["area"]]}, list(own))
    rows["parents_value"] = np.where(place >= 0, rows.value.to_numpy()[place], np.nan)
    # Where a parent's corrections disagree, so do its areas' ratios to them.
    rows["by_spread"] = np.hypot(rows.by_spread, rows.by_spread.to_numpy()[place] * (place >= 0))
    return rows


def _columns(rows: pd.DataFrame, names: tuple[str, ...]) -> grouping.Columns:
    return {name: rows[name].to_numpy() for name in names}


def _with_rates(batch: Batch, points: pd.DataFrame) -> pd.DataFrame:
    """The points, and then the death rates by age, each with the errors of its series' 45q15."""
    labels, complete = batch.labels, bool(batch.settings["best_estimate.deaths_are_complete"])
    texts = ("region", "source", *CELL[:-1])
    rows = pd.DataFrame({name: frames.label_codes(points[name], labels) for name in texts})
    is_reported = having(points, {"variant": "observed"})
    rows = rows.assign(
        age=points.age.fillna(NO_AGE).astype(int),
        is_used=evidence.used(points),
        is_on_curve=evidence.on_the_curve(points),
        is_repeated=having(points, {"left_out": evidence.REPEATED}),
        is_trusted=points.is_given | (is_reported & complete),
        half_period=points.date - points.refers_to,
        may_miss=np.sqrt(points.failure) * np.hypot(points.shortfall, points.shortfall_error),
        # All the years of a register are one inquiry.
        unit_round=rows["round"].mask(points.from_register, -1),
        **{
            name: points[name]
            for name in ("value", "trials", *ERRORS)
            if name in points and name != "source"
        },
    )

    offered = batch.columns("points")
    is_rate = np.isin(offered["indicator"], labels.codes(("mx", "open_mx")))
    offered = grouping.rows(offered, is_rate & (offered["variant"] == labels.code("observed")))
    adults = np.flatnonzero(is_reported & (points.indicator == "45q15"))
    match = grouping.find(grouping.rows(_columns(rows, SERIES), adults), offered, SERIES)
    offered, match = grouping.rows(offered, match >= 0), adults[match[match >= 0]]
    errors = age_points.shape_errors(points[age_points.OF_ITS_SOURCE].iloc[match], offered["age"])
    rates = rows.iloc[match].assign(
        **{name: offered[name] for name in ("indicator", "age", "value", "trials")},
        own=np.hypot(errors["own"], errors["smooth"] / 2),
        old=errors["old"],
    )
    # The rates by age hold all that their 45q15 does.
    rows = rows.assign(old=0.0).drop(index=np.unique(match))
    return pd.concat([rows, rates[rates.trials > 0]])


def has_own_table(rows: pd.DataFrame, batch: Batch) -> pd.Series:
    """Which rows make their area keep its own best estimate, so that they come back as given.

    Those are whole schedules, life expectancies, and any index that the parent is not given too.
    """
    code, codes = batch.labels.code, batch.labels.codes
    is_index = rows.variant.isin(codes(variants.FROM_INDICES))
    is_alone = (rows.indicator == code("e0")) | (rows.is_on_curve & rows.parents_value.isna())
    return rows.is_used & (rows.variant.isin(codes(("rates", "given"))) | (is_index & is_alone))


def usable(rows: pd.DataFrame, batch: Batch) -> pd.DataFrame:
    """The rows that say how areas depart from the root, which is area 0.

    A row `is_alone` if the parent lacks its inquiry. One census's corrections of its deaths are
    left out. They read completeness from the oldest ages and from the age structure, which in a
    district show overstated ages and migration.
    """
    codes = batch.labels.codes
    is_of_a_cell = rows.indicator.isin(codes(("1q0", *evidence.ON_THE_CURVE, "mx", "open_mx")))
    is_wanted = (rows.area > 0) & is_of_a_cell & ~rows.variant.isin(codes(variants.ONE_CENSUS))
    rows = rows.loc[is_wanted, [*COMPARED, "round", "source", "sex", "is_used", "is_repeated"]]

    def anywhere(where: pd.Series, *names: str) -> np.ndarray:
        groups = pd.factorize(grouping.identity(_columns(rows, names), names))[0]
        return evidence.count_in(groups, where) > 0

    matched, inquiry = rows.parents_value.notna(), ("area", "round", "source")
    is_alone = ~anywhere(matched, *inquiry)
    # Where the parent has the answers only in less detail, such as for both sexes, those are taken.
    has_match = anywhere(matched & rows.is_used, *inquiry)
    coarser = rows.is_repeated & ~has_match & ~anywhere(~rows.is_used & ~rows.is_repeated, *inquiry)
    coarser &= (rows.sex == BOTH) | ~anywhere(matched & (rows.sex == BOTH), *inquiry)
    wanted = (rows.is_used | (coarser & matched)) & (matched | is_alone)
    return rows[COMPARED].assign(is_alone=is_alone)[wanted]

"""The headlines with a row for each region, to be joined to a map."""

from itertools import product

import numpy as np
import pandas as pd

from mortflow.engine import schemas
from mortflow.engine.declarations import SEXES
from mortflow.engine.frames import flagged, having, select
from mortflow.methods.arrays import Array

# The ending of a column's name, for each part of a headline.
ENDINGS = {"value": "", "lower": "_lower", "upper": "_upper", "differs": "_differs"}


def table(
    regions: list[str], areas: pd.DataFrame, headlines: pd.DataFrame, summaries: pd.DataFrame
) -> pd.DataFrame:
    rows = areas.set_index("region").reindex(regions)
    rows = rows.fillna({"parent": "", "name": "", "code": "", "division": "", "depth": 0})
    mapped = select(headlines, measure=tuple(schemas.MAPPED))
    mapped = mapped.assign(differs=_against_parents(mapped, summaries, rows.parent))
    across = {"date": mapped.groupby("region").date.max().reindex(regions).to_numpy()}
    # A last, empty value stands for a headline that a region lacks.
    parts = {
        part: np.append(mapped[part].to_numpy(), "" if part == "differs" else np.nan)
        for part in ENDINGS
    }
    row_of = pd.Index(regions).get_indexer(mapped.region)
    for (measure, name), sex in product(schemas.MAPPED.items(), SEXES):
        is_wanted = having(mapped, {"measure": measure, "sex": sex}) & (row_of >= 0)
        headline = np.full(len(regions), -1)
        headline[row_of[is_wanted]] = np.flatnonzero(is_wanted)
        across |= {f"{name}_{sex}{end}": parts[part][headline] for part, end in ENDINGS.items()}
    return rows.join(pd.DataFrame(across, rows.index)).rename_axis("region").reset_index()


def _against_parents(headlines: pd.DataFrame, summaries: pd.DataFrame, parents: pd.Series) -> Array:
    """A pooled headline has its own verdict.

    A classical one takes that of the latest `small_area` estimate, if it lies on the same side.
    """
    labels = ["region", "sex", "indicator"]
    small = select(summaries, method="small_area").sort_values(
        "date", ascending=False, kind="stable"
    )
    rows = headlines.assign(indicator=headlines.measure, parent=headlines.region.map(parents))
    above = rows[[*labels, "value"]].rename(columns={"region": "parent", "value": "parents_value"})
    rows = rows.merge(above, "left").merge(
        small.drop_duplicates(labels)[[*labels, "flags"]], "left", labels, suffixes=("", "_small")
    )
    rows["flags"] = rows["flags"].where(rows.method == "area_estimate", rows.flags_small.fillna(""))
    gap = rows.value - rows.parents_value
    sides = [flagged(rows, "above_parent") & ~(gap < 0), flagged(rows, "below_parent") & ~(gap > 0)]
    return np.select(sides, ["higher", "lower"], "")

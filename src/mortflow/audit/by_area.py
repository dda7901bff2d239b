"""The headlines with a row for each region, to be joined to a map."""

import numpy as np

from mortflow.audit.estimates import Estimates
from mortflow.engine import grouping, schemas
from mortflow.engine.declarations import SEXES
from mortflow.engine.grouping import Columns
from mortflow.engine.series import take
from mortflow.methods.arrays import Array


def table(regions: Array, areas: Columns, headlines: Columns, summaries: Estimates) -> Columns:
    labels, wanted = summaries.labels, {"region": regions}
    at, blank = grouping.find(areas, wanted, ("region",)), labels.code("")
    found = wanted | {
        name: np.append(areas[name], blank)[at] for name in ("parent", "name", "code")
    }
    found |= {"depth": np.append(areas["depth"], 0)[at], "date": np.full(len(at), np.nan)}
    pooled = summaries.take(summaries.is_(method="small_area"))
    # The latest counts have the say, which is deaths before children of the same round.
    pooled = pooled.take(np.argsort(-pooled["date"], kind="stable"))
    sides = [pooled.flagged("above_parent"), pooled.flagged("below_parent")]
    verdicts = np.select(sides, labels.codes(["higher", "lower"]), blank)
    for measure, name in schemas.MAPPED.items():
        for code, sex in enumerate(SEXES):
            key = wanted | {"sex": np.full(len(at), code)}
            key |= dict.fromkeys(("measure", "indicator"), np.full(len(at), labels.code(measure)))
            own = grouping.find(headlines, key, ("region", "sex", "measure"))
            for part, column in (("", "value"), ("_lower", "lower"), ("_upper", "upper")):
                found[f"{name}_{sex}{part}"] = take(headlines[column], own)
            found["date"] = np.fmax(found["date"], take(headlines["date"], own))
            own = grouping.find(pooled.columns, key, ("region", "sex", "indicator"))
            found[f"{name}_{sex}_differs"] = np.append(verdicts, blank)[own]
    return found

"""Takes the chance out of the multipliers that turn a small area's children dead into its 5q0.

They rest on the parities of mothers under 30, who have few births. Their error moves the points of
all the older mothers alike, so it does not average out.
"""

import numpy as np
import pandas as pd

from mortflow.demography import constants
from mortflow.demography.pooled.areas import Areas, Counts
from mortflow.methods import child_mortality, pooling
from mortflow.methods.arrays import Array, only, ratio
from mortflow.methods.child_mortality import DEFAULT_MEAN_AGE, YOUNG_GROUPS


def with_pooled_parities(rows: pd.DataFrame, areas: Areas) -> pd.DataFrame:
    """The observations, with each point from children ever born rescaled to pooled multipliers."""
    of_mothers = (rows.method == areas.batch.labels.code("child_mortality")).to_numpy()
    area, factor = rows.area.to_numpy(), np.ones(len(rows))
    group = np.searchsorted(child_mortality.AGES, rows.age)
    for counts in areas.children():
        is_of_table = (rows["round"] == counts.keys.round[0]) & (rows.sex == counts.keys.sex[0])
        chosen = of_mothers & is_of_table.to_numpy()
        if rows.is_used[chosen].any():
            counted = chosen & (rows.is_used | rows.is_repeated).to_numpy()
            change = _change(areas, counts, np.isin(np.arange(len(areas.codes)), area[counted]))
            factor[chosen] = change[area[chosen], group[chosen]]
    # On the scale of hazards, so that each stays a probability.
    value = rows.value.mask(of_mothers, 1 - (1 - rows.value) ** factor)
    return rows.assign(value=value, trials=rows.trials / factor)


def _change(areas: Areas, counts: Counts, is_counted: Array) -> Array:
    """Each area's pooled multipliers over its own, by age of mother, or 1 if it lacks either."""
    assert counts.women is not None
    born, women = (
        only(values[:, :YOUNG_GROUPS], is_counted[:, None])
        for values in (counts.exposure, counts.women)
    )
    prior = pooling.usual_spread(YOUNG_GROUPS)
    parities = pooling.pool(areas.tree, born, women, np.eye(YOUNG_GROUPS), prior)
    table = constants.table("child_multipliers", family=areas.batch.settings["family"])
    pooled, own = (
        child_mortality.multipliers(parity, np.array(DEFAULT_MEAN_AGE), table)[0]
        for parity in (parities.rates, ratio(born, women))
    )
    return np.where(parities.fitted[:, None] & (pooled > 0) & (own > 0), pooled / own, 1)

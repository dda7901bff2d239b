"""Each area's share of its parent's people, by date, sex and age."""

import numpy as np

from mortflow.demography.best.fitting import Fitted
from mortflow.demography.best.indicators import Censuses
from mortflow.demography.pooled.areas import Areas
from mortflow.methods.arrays import BOTH, Array, ratio
from mortflow.methods.best_table import CHILD_AGES
from mortflow.methods.pooling import family_sums


def shares(areas: Areas, root: Fitted, censuses: Censuses) -> Array:
    """At the root's dates: straight between the censuses that a whole family has.

    With none, they are the shares of the mothers' children and of the respondents. They are NaN
    where even those are unknown, or the areas are only some of the parent's.
    """
    when = root.when.for_areas(areas.codes)
    order = np.argsort(when.dates[0, when.of_rounds])
    census_dates = when.dates[0, order]
    tables = root.tables.at(root.when.for_the_curve(order)).tables
    people = tables.spread_over_ages(*censuses.people(areas.codes, when.rounds[:, order]))
    people = np.where(np.isnan(people[:, :, :BOTH]), people[:, :, BOTH:], people[:, :, :BOTH])

    overall = np.where(CHILD_AGES, areas.births[:, None], areas.people[:, None])
    found = np.tile(overall[:, None, None], (1, when.dates.shape[-1], BOTH, 1))
    for members, parents in areas.tree.generations():
        counted = np.isfinite(people[members]).all(axis=(2, 3))
        is_lacking = ~counted & ~(areas.people[members, None] == 0)
        is_whole = (family_sums(is_lacking, parents) == 0) & np.isfinite(census_dates)
        counts = np.nan_to_num(people[members])
        of_parent = np.nan_to_num(ratio(counts, family_sums(counts, parents)))
        for pattern in np.unique(is_whole[is_whole.any(axis=-1)], axis=0):
            chosen = (is_whole == pattern).all(axis=-1) & np.isfinite(areas.people[members])
            between = [
                np.interp(np.nan_to_num(when.dates[0]), census_dates[pattern], one)
                for one in np.eye(pattern.sum())
            ]
            found[members[chosen]] = np.einsum(
                "rd,nrsa->ndsa", between, of_parent[chosen][:, pattern]
            )
    return found

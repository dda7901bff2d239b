"""What two censuses alone say of an area's mortality, whatever deaths it reports.

The death distribution methods read completeness mostly from the oldest deaths, so more of those
would lower an area's corrected 45q15. Here its reported deaths are divided out of that again. What
is left is the deaths of adults that the censuses imply, against the parent's.
"""

import numpy as np
import pandas as pd

from mortflow.demography.best import variants
from mortflow.engine.columns import Labels
from mortflow.methods.area_departures import Counts
from mortflow.methods.arrays import BOTH, Array, from_age_up, mean, ratio
from mortflow.methods.best_table import ADULT_AGES, AGES, SEX_SHARES
from mortflow.methods.table_figures import OLD_AGE_GROWTH, Tables

# Households' deaths are of the year before a census, and so up to this long outside the period.
YEARS_OUTSIDE = 1


class TwoCensuses:
    """`cells` is the table of `Cells`, with `spans` of ages, and the root's `tables` for each."""

    def __init__(self, cells: pd.DataFrame, spans: Array, tables: Tables, labels: Labels) -> None:
        is_correction, by_balance = (
            np.isin(cells.variant, labels.codes(names))
            for names in (variants.BETWEEN_CENSUSES, variants.GROWTH_BALANCE)
        )
        is_reported_rate = cells.is_reported & cells.indicator.isin(labels.codes(("mx", "open_mx")))
        sex, years = cells.sex.to_numpy(), cells.years.to_numpy()
        reach = cells.half_period.to_numpy() + YEARS_OUTSIDE
        # By two cells: whether the first is a correction that was made from the second's deaths.
        made_from = np.outer(is_correction, is_reported_rate)
        made_from &= (sex[:, None] == sex) & (np.abs(years[:, None] - years) <= reach[:, None])
        self.is_implied = own = made_from.any(axis=-1)

        rates, lived = (x[0, own, :BOTH] for x in (tables.rates, tables.table.Lx))
        sexes = SEX_SHARES[sex[own], :, None]
        # Each age's part in what they measure, by correction, sex and age. It is taken as the same
        # for all, since the gaps between them come from migration and say nothing of mortality.
        self.weights = sexes * _in_generations(rates * lived)
        in_completeness = np.where(
            by_balance[own, None, None], sexes * _in_growth_balance(rates, lived), self.weights
        )
        self._in_completeness, self._in_45q15 = (
            by_age.sum(axis=1) @ spans.T * made_from[own]
            for by_age in (in_completeness, sexes * rates * ADULT_AGES)
        )

    def without_reports(self, counts: Counts) -> Counts:
        """A correction is the reported 45q15 over the completeness, and both hold the deaths."""
        deaths = counts.deaths.copy()
        factor = _reported(counts, self._in_completeness) / _reported(counts, self._in_45q15)
        deaths[:, self.is_implied] *= np.where(np.isfinite(factor) & (factor > 0), factor, 1)
        return counts._replace(deaths=deaths)

    def doubts(self, counts: Counts, reporting_variance: Array) -> tuple[Array, Array]:
        """For each area, in logs: its lowest believable reports, and how many it clearly misses.

        The first is a standard error under what the censuses imply, but never above the parent's
        reports. The second is the part of its shortfall that this error cannot explain.
        """
        own = self.is_implied
        deaths, expected, noise = (part[:, own] for part in counts)
        implied, seen = np.log(ratio(deaths, expected)), expected > 0
        # The corrections share their errors of reporting, and each has noise of its own.
        noise = (noise + 1 / expected) / seen.sum(axis=-1, keepdims=True)
        variance = mean(reporting_variance[own] + noise, seen)
        shortfall = mean(implied - np.log(_reported(counts, self._in_completeness)), seen)
        lowest = np.minimum(mean(implied, seen) - np.sqrt(variance), 0)
        return lowest, np.sqrt(np.fmax(np.maximum(shortfall, 0) ** 2 - variance, 0))


def _reported(counts: Counts, weights: Array) -> Array:
    """Each area's reported rates over its parent's, as a mean under each row of `weights`."""
    ratios = np.nan_to_num(ratio(counts.deaths, counts.expected))
    return ratio(ratios @ weights.T, (counts.expected > 0) @ weights.T)


def _in_generations(deaths: Array) -> Array:
    """Each age's share of the life table's deaths that are still to come, on average at 15-59."""
    return deaths * np.cumsum(ADULT_AGES / from_age_up(deaths), axis=-1) / ADULT_AGES.sum()


def _in_growth_balance(rates: Array, lived: Array) -> Array:
    """Each age's share in the spread of the death rates above 15-59, in a stable population."""
    people = lived * np.exp(-OLD_AGE_GROWTH * AGES)
    above = from_age_up(rates * people) / from_age_up(people)
    apart = (above - mean(above, ADULT_AGES)[..., None]) * ADULT_AGES
    shares = rates * people * np.cumsum(apart / from_age_up(people), axis=-1)
    return shares / shares.sum(axis=-1, keepdims=True)

"""Child mortality from children ever born and dead. The last axis is mothers 15-19 to 45-49."""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import (
    Array,
    Coefficients,
    logit,
    mean,
    only,
    ratio,
    shifted,
    unlogit,
)
from mortflow.methods.model_tables import CHILD_AGES, ModelFamily

AGES = np.arange(15, 50, 5)
# The multipliers rest on the parities of so many groups: women of 15-19, 20-24 and 25-29.
YOUNG_GROUPS = 3
DEFAULT_MEAN_AGE = 27
# The mothers whose reports give l(2), l(3) and l(5).
GRADUATED = np.isin(AGES, (20, 25, 30))


def multipliers(parity: Array, mean_age: Array, table: Coefficients) -> tuple[Array, Array]:
    """The multipliers k and the years before the round that they refer to.

    Trussell's equations (Manual X) for the Coale-Demeny families, and Palloni and Heligman's
    (1985), which add the mean age at a birth, for those of the United Nations.
    """
    early = ratio(parity[..., 0:1], parity[..., 1:2])
    later = ratio(parity[..., 1:2], parity[..., 2:3])
    k = table["k_a"] + table["k_b"] * early + table["k_c"] * later
    if table["k_d"].any():
        k = k + table["k_d"] * mean_age[..., None]
    return k, table["t_a"] + table["t_b"] * early + table["t_c"] * later


def cohort_derived(
    dead: Array, parity: Array, early_parity: Array, effects: Array, table: Coefficients
) -> tuple[Array, Array]:
    """5q0 and its years before the round, by Rajaratnam and others' (2010) regressions.

    `effects` are the country's, and `early_parity` is that of the first three groups.
    """
    early = ratio(early_parity[..., 0:1], early_parity[..., 1:2])
    later = ratio(early_parity[..., 1:2], early_parity[..., 2:3])

    def line(of: str, first: Array) -> Array:
        a, b, c, d, e = (table[f"{of}_{name}"] for name in "abcde")
        return a + b * first + c * parity + d * early + e * later

    # Brass's logit of a share is minus half its log odds.
    return unlogit(-(line("q", -2 * logit(dead)) + effects) / 2), line("t", dead)


def under_five_factors(family: ModelFamily, sex: Array, qx: Array, born: Array) -> Array:
    """5q0 over each group's q(x), at the level nearest to all the groups together.

    Unlike a group's own level, this exists where it has no deaths.
    """
    factors = np.ones(1)
    for _ in range(3):
        level = family.level_of_dying(0, 5, sex, mean(qx * factors, born), nearest=True)
        dying = 1 - family.childhood(sex, level)
        factors = dying[..., CHILD_AGES == 5] / dying
    return factors


def falls_with_age(qx: Array) -> Array:
    """Whether q(x) is under three quarters of the previous age's."""
    return qx < 0.75 * shifted(qx, -1)


def unusual_sex_ratio(boys: Array, girls: Array) -> Array:
    """Whether the births lie outside 99 to 110 boys per 100 girls, at the 5% level."""
    born = boys + girls
    share = ratio(boys, born)
    nearest = np.clip(share, 99 / 199, 110 / 210)
    return np.abs(share - nearest) > 1.96 * np.sqrt(ratio(nearest * (1 - nearest), born))


class Trend(NamedTuple):
    """A line through logit(1 - 5q0) against date."""

    centre: Array
    height: Array
    slope: Array

    def at(self, date: Array) -> Array:
        """5q0 at a date."""
        return 1 - unlogit(self.height + self.slope * (date - self.centre))


def trend(q5: Array, dates: Array, deaths: Array, sloped: Array) -> Trend:
    """Fit the points on the last axis, weighted by deaths; flat where `sloped` is false."""
    y = logit(1 - q5)
    x = only(dates, np.isfinite(y))
    centre, height = mean(x, deaths), mean(y, deaths)
    apart = x - centre[..., None]
    slope = ratio(mean(apart * (y - height[..., None]), deaths), mean(apart**2, deaths))
    return Trend(centre, height, np.where(sloped, slope, 0))


def pooled_trend(q5: Array, dates: Array, born: Array, sloped: Array) -> Trend:
    """The same line by logistic regression, for points with few deaths or none.

    A logit needs a death, and weights from so few would favour the points that chance made high.
    """
    x = only(dates, np.isfinite(q5))
    centre, overall = mean(x, born), mean(q5, born)
    apart, slope = x - centre[..., None], np.zeros(overall.shape)
    height = 0.5 * np.log(overall / (1 - overall))
    moving = sloped & np.isfinite(height)
    for _ in range(12 * bool(moving.any())):
        fitted = 1 - unlogit(height[..., None] + slope[..., None] * apart)
        weights = born * fitted * (1 - fitted)
        miss, middle = (q5 - fitted) / (2 * fitted * (1 - fitted)), mean(apart, weights)
        lever = apart - middle[..., None]
        turn = np.where(moving, ratio(mean(lever * miss, weights), mean(lever**2, weights)), 0)
        height = height + np.where(moving, mean(miss, weights) - turn * middle, 0)
        slope = slope + turn
    # With every death at the first date or the last, the slope grows without end.
    settled = np.abs(turn) < 1e-6 if moving.any() else ~moving
    return Trend(centre, only(height, settled), only(slope, settled))

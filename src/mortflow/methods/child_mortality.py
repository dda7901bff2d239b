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

AGES = np.arange(15, 50, 5)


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

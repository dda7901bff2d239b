"""Maternal mortality from last year's deaths in the household (Stanton and others 2001).

The last axis is women 15-19 to 45-49.
"""

import numpy as np

from mortflow.methods.arrays import Array, only, ratio

AGES = np.arange(15, 50, 5)
# The share of women's deaths that pregnancy can plausibly account for.
PLAUSIBLE_SHARE = (0.01, 0.5)


def mortality_ratio(deaths: Array, women: Array, fertility: Array) -> Array:
    """Pregnancy-related deaths per 100,000 of the births that these women have."""
    return 100_000 * ratio(deaths.sum(axis=-1), (fertility * women).sum(axis=-1))


def lifetime_risk(per_100000: Array, fertility: Array) -> Array:
    return 1 - only(1 - per_100000 / 100_000, per_100000 <= 100_000) ** (5 * fertility.sum(axis=-1))

"""The sisterhood method (Graham, Brass and Snow 1989). The last axis is respondents 15 to 60+."""

import numpy as np

from mortflow.methods.arrays import Array, mean, ratio

AGES = np.arange(15, 65, 5)
YOUNG = AGES < 25


def expected_sisters(respondents: Array, sisters: Array) -> Array:
    """Sisters who will reach 15: young respondents are given as many as older ones report."""
    each = mean(ratio(sisters, respondents), ~YOUNG)
    return np.where(YOUNG, respondents * each[..., None], sisters)


def lifetime_risk(deaths: Array, sister_units: Array) -> Array:
    """The risk of a pregnancy-related death, over the groups that were reported."""
    known = np.isfinite(sister_units)
    units = np.where(known, sister_units, 0).sum(axis=-1)
    return ratio(np.where(known, deaths, 0).sum(axis=-1), units)


def maternal_mortality_ratio(risk: Array, tfr: Array) -> Array:
    """Deaths per 100,000 live births."""
    return 100_000 * (1 - (1 - risk) ** ratio(np.ones(1), tfr))

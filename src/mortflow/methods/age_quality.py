"""Indices of the quality of age reporting."""

import numpy as np

from mortflow.methods.arrays import Array, ratio, shifted

# The scores use the groups 0-4 to 70-74.
SCORED_GROUPS = 15
# With fewer five-year groups than this, the scores say little.
FEWEST_GROUPS = 8


def whipple(single_years: Array) -> Array:
    """Whipple's index: 100 with no heaping on 0 and 5, and 500 with nothing else."""
    heaped = single_years[..., 25:61:5].sum(axis=-1)
    return 500 * ratio(heaped, single_years[..., 23:63].sum(axis=-1))


def myers(single_years: Array) -> Array:
    """Myers's blended index over ages 10 to 89: 0 with no digit preferred, and at most 90."""
    decades = single_years[..., 10:90].reshape(*single_years.shape[:-1], 8, 10)
    digit = np.arange(10)
    younger, older = decades[..., :-1, :].sum(axis=-2), decades[..., 1:, :].sum(axis=-2)
    blended = (digit + 1) * younger + (9 - digit) * older
    percent = 100 * ratio(blended, blended.sum(axis=-1, keepdims=True))
    return np.abs(percent - 10).sum(axis=-1) / 2


def age_ratios(groups: Array) -> Array:
    """Each five-year group per 100 of the mean of its neighbours."""
    return 200 * ratio(groups, shifted(groups, -1) + shifted(groups, 1))


def age_ratio_score(groups: Array) -> Array:
    return np.abs(age_ratios(groups[..., :SCORED_GROUPS])[..., 1:-1] - 100).mean(axis=-1)


def sex_ratios(males: Array, females: Array) -> Array:
    return 100 * ratio(males, females)


def sex_ratio_score(males: Array, females: Array) -> Array:
    return np.abs(np.diff(sex_ratios(males, females)[..., :SCORED_GROUPS])).mean(axis=-1)


def joint_score(males: Array, females: Array) -> Array:
    """The United Nations' (1952) age-sex accuracy index."""
    return 3 * sex_ratio_score(males, females) + age_ratio_score(males) + age_ratio_score(females)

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


# What chance alone can add to each index, about once in fifty, at these counts of people. The mean
# size of a Gaussian error is 0.8 of its standard deviation, and a score is a mean of a dozen.
_MEAN, _RARE = 0.8, 1.6


def whipple_by_chance(single_years: Array) -> Array:
    return 2.1 * 500 * np.sqrt(ratio(np.array(0.16), single_years[..., 23:63].sum(axis=-1)))


def myers_by_chance(single_years: Array) -> Array:
    return _RARE * _MEAN * 500 * np.sqrt(ratio(np.array(0.1), single_years[..., 10:90].sum(-1)))


def age_ratio_score_by_chance(groups: Array) -> Array:
    error = 100 * np.sqrt(1.5 / np.maximum(groups[..., :SCORED_GROUPS][..., 1:-1], 1))
    return _RARE * _MEAN * error.mean(axis=-1)


def sex_ratio_score_by_chance(males: Array, females: Array) -> Array:
    variance = (1 / np.maximum(males, 1) + 1 / np.maximum(females, 1))[..., :SCORED_GROUPS]
    return _RARE * _MEAN * 100 * np.sqrt(variance[..., 1:] + variance[..., :-1]).mean(axis=-1)


def joint_score_by_chance(males: Array, females: Array) -> Array:
    by_age = age_ratio_score_by_chance(males) + age_ratio_score_by_chance(females)
    return 3 * sex_ratio_score_by_chance(males, females) + by_age

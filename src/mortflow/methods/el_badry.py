"""El-Badry's (1961) correction, for childless women recorded with no stated parity.

The last axis is women 15-19 to 45-49.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, least_squares, mean, only, ratio

AGES = np.arange(15, 50, 5)
# The highest parities that are believed (Moultrie and others 2013).
HIGHEST = np.array([5, 8, 12, 15, 18, 22, 25])
# With less than this share unstated at every age, there is nothing to correct.
NEGLIGIBLE = 0.02
GOOD_FIT = 0.9


class Fit(NamedTuple):
    # The share of women whose parity is truly unknown.
    intercept: Array
    slope: Array
    r2: Array
    sound: Array


def fit(not_stated: Array, childless: Array, fitted: Array) -> Fit:
    """The line of the share not stated on the share childless; NaN where there is no need."""
    not_stated = only(not_stated, not_stated.max(axis=-1, keepdims=True) >= NEGLIGIBLE)
    line = least_squares(childless, not_stated, fitted)
    spread = mean((not_stated - mean(not_stated, fitted)[..., None]) ** 2, fitted)
    r2 = 1 - ratio(mean((not_stated - line.at(childless)) ** 2, fitted), spread)
    possible = (line.intercept >= 0) & (line.intercept <= (childless + not_stated).min(axis=-1))
    return Fit(line.intercept, line.slope, r2, (line.slope > 0) & (r2 >= GOOD_FIT) & possible)

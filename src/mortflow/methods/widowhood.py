"""Adult mortality from the survival of first spouses (Hill and Trussell 1977, in Manual X).

The last axis is respondents 20-24 to 55-59.
"""

import numpy as np

from mortflow.methods.arrays import Array, Coefficients, only
from mortflow.methods.orphanhood import Survival, share_of_exposure

AGES = np.arange(20, 60, 5)


def years_married(own_age: Array) -> Array:
    """From the respondents' mean age at marriage; NaN for groups that have not reached it."""
    years = AGES + 2.5 - own_age[..., None]
    return only(years, years > 0)


def hill_trussell(alive: Array, women_age: Array, men_age: Array, table: Coefficients) -> Survival:
    """The ages are the singulate mean ages at marriage, and `table` is the respondents' sex's."""
    a, b, c, d, to_age = (
        np.interp(AGES, table["age"], table[name], np.nan, np.nan)
        for name in ("a", "b", "c", "d", "to_age")
    )
    survival = a + b * women_age[..., None] + c * men_age[..., None] + d * alive
    return Survival(survival, np.full(1, 20), to_age)


def years_before(
    alive: Array, married: Array, spouse_age: Array, time_function: Coefficients
) -> Array:
    age = spouse_age[..., None]
    return married * share_of_exposure(alive, age + married, age, time_function)

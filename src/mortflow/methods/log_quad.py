"""The log-quadratic model life table (Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer 2012)."""

import numpy as np

from mortflow.methods import life_table
from mortflow.methods.arrays import Array, Coefficients, join, only, probability
from mortflow.methods.life_table import LifeTable

AGES = np.array([0, 1, *range(5, 111, 5)])
# The coefficients have no row for ages 1-4, so these are the rows of 15-19 to 55-59.
_ADULT = slice(3, 12)
# Its authors found the model's shape implausible for k beyond this.
PLAUSIBLE_K = 4


def log_rates(q5: Array, table: Coefficients) -> Array:
    h = np.log(probability(q5))[..., None]
    return table["a"] + (table["b"] + table["c"] * h) * h


def solve_k(q5: Array, adult: Array, table: Coefficients) -> Array:
    """The k at which the model has this 45q15, by Newton's method; NaN if there is none."""
    base, v = np.exp(log_rates(q5, table)[..., _ADULT]), table["v"][..., _ADULT]
    target = np.log(-np.log1p(-probability(adult)))
    k = np.zeros(1)
    for _ in range(5):
        half = np.minimum(2.5 * base * np.exp(v * k[..., None]), 0.99)
        hazard = -np.log(((1 - half) / (1 + half)).prod(axis=-1))
        miss = np.log(hazard) - target
        k = k - miss * hazard / (2 * half * v / (1 - half * half)).sum(axis=-1)
    return only(k, np.abs(miss) < 1e-6)


def life_table_for(q5: Array, k: Array, table: Coefficients, early: Coefficients) -> LifeTable:
    """`table` holds the coefficients of each population's sex."""
    rates = np.exp(log_rates(q5, table) + table["v"] * k[..., None])
    q0 = life_table.infant_dying(rates[..., 0], early)
    q1 = probability(1 - (1 - q5) / (1 - q0))
    m1 = q1 / (4 - (4 - life_table.early_value(early, "a1", q0)) * q1)
    return life_table.from_rates(AGES, join(rates[..., :1], m1[..., None], rates[..., 1:]), early)

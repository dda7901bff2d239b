"""Adult mortality from the survival of siblings. The last axis is respondents 20-24 to 45-49."""

import numpy as np

from mortflow.methods.arrays import Array, Coefficients, only
from mortflow.methods.orphanhood import Survival

AGES = np.arange(20, 50, 5)


def timaeus(alive: Array, table: Coefficients) -> Survival:
    """Timæus, Zaba and Ali (2001), on the share alive of siblings who reached 15."""
    return Survival(table["a"] + table["b"] * alive, np.full(1, 15.0), table["n"])


def years_before(alive: Array, table: Coefficients) -> Array:
    return table["t_a"] - table["t_b"] * np.log(only(alive, alive > 0))

"""Orphanhood between two inquiries, and with HIV. The last axis is respondents 0-4 to 60-64."""

from typing import NamedTuple

import numpy as np

from mortflow.methods import orphanhood
from mortflow.methods.arrays import Array, Coefficients, cumulated, join, only
from mortflow.methods.orphanhood import Survival

AGES = np.arange(0, 65, 5)
# Above this prevalence at the respondents' birth, Timæus and Nunn's equations apply.
HIGH_PREVALENCE = 0.05


class Epidemic(NamedTuple):
    prevalence: Array
    art: Array
    pmtct: Array

    @property
    def untreated(self) -> Array:
        return self.prevalence * (1 - self.art)


def synthetic(first: Array, second: Array, years: Array, start: int = 0) -> Array:
    """The shares alive under the mortality between two inquiries (Preston and Chen 1984).

    They are built up from the group at `start`. Without 0-4, that group is taken not to change.
    """
    growth = np.log(only(second / first, first * second > 0)) / years[..., None]
    growth = np.where(start <= AGES, join(np.nan_to_num(growth[..., :1]), growth[..., 1:]), 0)
    shares = np.sqrt(first * second) * np.exp(5 * cumulated(growth) - 2.5 * growth)
    return only(shares, start <= AGES)


def design_effect(first: Array, second: Array, years: Array) -> Array:
    """The variance of a synthetic share over that of one inquiry's, where the two are of a size.

    It carries the errors in the changes at every younger age.
    """
    odds, step = np.nan_to_num(2 / (first + second) - 1), 5 / years[..., None]
    younger = np.nan_to_num((np.cumsum(odds, axis=-1) - odds) / only(odds, odds > 0))
    return 2 * step**2 * younger + (1 + step**2) / 2


def since_twenty(first: Array, second: Array, years: Array) -> Array:
    """Of those whose parent was alive when they were 20 (Timæus 1991)."""
    at_twenty = (first * second)[..., np.isin(AGES, (15, 20))].prod(axis=-1, keepdims=True) ** 0.25
    return synthetic(first, second, years, 20) / at_twenty


def nunn_factors(
    prevalence: Array, transmission: Array, fertility: Array, antenatal: bool
) -> Array:
    """What the shares alive are multiplied by, for the infected mothers whom no child reports.

    Timæus and Nunn (1997). `prevalence` is that at each group's birth.
    """
    h, f = transmission[..., None], fertility[..., None]
    if antenatal:
        whole = (1 - h * prevalence) / (1 + prevalence * (1 - f) / f)
    else:
        whole = 1 - (1 - (1 - h) * f) * prevalence
    return 1 - np.interp(AGES, (5, 15), (0.5, 1)) * (1 - whole)


def timaeus_nunn(
    alive: Array, mean_age: Array, prevalence: Array, usual: Coefficients, with_hiv: Coefficients
) -> Survival:
    """From adjusted shares. Here and below, the result is for respondents from 5-9."""
    plain, other = (
        orphanhood.timaeus(alive[..., 1:], mean_age, False, table) for table in (usual, with_hiv)
    )
    high = (prevalence[..., 1:] > HIGH_PREVALENCE) & np.isfinite(other.to_age)
    return plain._replace(ratio=np.where(high, other.ratio, plain.ratio))


def masquelier_factors(at_birth: Epidemic, art: Array, table: Coefficients) -> Array:
    """The same, allowing for treatment (Masquelier and Timæus 2024). `art` is at the inquiry."""
    a, b, c = (np.interp(AGES, table["age"], table[name], right=np.nan) for name in "abc")
    return np.fmin(1, a + b * at_birth.prevalence * (1 - at_birth.pmtct) + c * art[..., None])


def masquelier(
    alive: Array, mean_ages: Array, untreated: Array, rise: Array, table: Coefficients
) -> Survival:
    """From synthetic shares, with the untreated prevalence midway and its rise."""
    table = table | {"from_age": np.full_like(table["n"], 25), "to_age": 25 + table["n"]}
    found = orphanhood.regression(alive[..., 1:], mean_ages[..., 1:], False, table)
    own = orphanhood.by_respondents(table)
    added = own["d"] * untreated[..., None] + own["e"] * rise[..., None]
    return found._replace(ratio=found.ratio + added)

"""Whether children's deaths differ between groups. The last axis is the groups."""

import math
from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, only, ratio

_erfc = np.vectorize(math.erfc, otypes=[float])


class ChiSquare(NamedTuple):
    statistic: Array
    p: Array
    smallest_expected: Array


def chi_square(dead: Array, born: Array) -> ChiSquare:
    """Pearson's test of dead against surviving, uncorrected. Groups with no births are left out."""
    used = born > 0
    dead, born = np.where(used, dead, 0), np.where(used, born, 0)
    share = ratio(dead.sum(axis=-1, keepdims=True), born.sum(axis=-1, keepdims=True))
    terms = ratio((dead - share * born) ** 2, born * share * (1 - share))
    freedom = used.sum(axis=-1) - 1
    statistic = only(np.where(used, terms, 0).sum(axis=-1), freedom > 0)
    smallest = np.where(used, born * np.minimum(share, 1 - share), np.inf).min(axis=-1)
    return ChiSquare(statistic, upper_tail(statistic, freedom), smallest)


def upper_tail(statistic: Array, freedom: Array) -> Array:
    """The chi-square tail, by its finite series: importing SciPy would double the job's time."""
    half, odd = statistic / 2, freedom % 2
    tail = np.where(odd, _erfc(np.sqrt(half)), 0)
    log_half = np.log(np.maximum(half, 1e-300))
    for step in range(int(freedom.max(initial=0)) // 2):
        log_gamma = np.where(odd, math.lgamma(step + 1.5), math.lgamma(step + 1))
        term = np.exp((step + odd / 2) * log_half - half - log_gamma)
        tail = tail + np.where(step < freedom // 2, term, 0)
    return only(np.minimum(tail, 1), np.isfinite(statistic))

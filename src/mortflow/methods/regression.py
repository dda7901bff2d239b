"""Weighted logistic regression with design-based errors."""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array

# A log odds this far from zero means that the likelihood has no maximum.
_DIVERGED = 15
_MOST_STEPS = 100


class Fit(NamedTuple):
    coefficients: Array
    errors: Array


@np.errstate(all="ignore")
def _maximise(design: Array, events: Array, trials: Array) -> Array:
    """Iteratively reweighted least squares (McCullagh and Nelder 1989). NaN if it never settles."""
    start = (events / trials + 0.5) / 2
    odds = np.log(start / (1 - start))
    for _ in range(_MOST_STEPS):
        p = 1 / (1 + np.exp(-odds))
        root = np.sqrt(trials * p * (1 - p))
        target = root * odds + (events - trials * p) / root
        if not np.isfinite(target).all():
            break
        coefficients = np.linalg.lstsq(design * root[:, None], target)[0]
        odds, before = design @ coefficients, odds
        if np.abs(odds - before).max() < 1e-9:
            return coefficients
    return np.full(design.shape[1], np.nan)


def logistic(design: Array, events: Array, trials: Array, cluster: Array, strata: Array) -> Fit:
    """Fit weighted counts of events; the errors are linearised over clusters within strata.

    Rows are cells of `design` within a cluster, and `strata` gives the stratum of every cluster in
    the sample. A lone cluster is centred on the grand mean. A fit that fails is all NaN.
    """
    failed = Fit(*np.full((2, design.shape[1]), np.nan))
    patterns, pattern = np.unique(design, axis=0, return_inverse=True)
    if np.linalg.matrix_rank(patterns) < design.shape[1]:
        return failed
    coefficients = _maximise(patterns, np.bincount(pattern, events), np.bincount(pattern, trials))
    if not np.abs(patterns @ coefficients).max() < _DIVERGED:
        return failed
    p = 1 / (1 + np.exp(-design @ coefficients))
    bread = np.linalg.inv(design.T @ (design * (trials * p * (1 - p))[:, None]))
    scores = np.zeros((len(strata), design.shape[1]))
    np.add.at(scores, cluster, design * (events - trials * p)[:, None])
    sums = np.zeros((strata.max() + 1, design.shape[1]))
    np.add.at(sums, strata, scores)
    size = np.bincount(strata)[strata, None]
    centred = scores - np.where(size > 1, sums[strata] / size, scores.mean(axis=0))
    meat = centred.T @ (centred * size / np.maximum(size - 1, 1))
    return Fit(coefficients, np.sqrt(np.diag(bread @ meat @ bread)))

"""Weighted logistic regression with design-based errors."""

import warnings
from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array

# A log odds this far from zero means that the likelihood has no maximum.
_DIVERGED = 15


class Fit(NamedTuple):
    coefficients: Array
    errors: Array


def logistic(design: Array, events: Array, trials: Array, cluster: Array, strata: Array) -> Fit:
    """Fit weighted counts of events; the errors are linearised over clusters within strata.

    Rows are cells of `design` within a cluster, and `strata` gives the stratum of every cluster in
    the sample. A lone cluster is centred on the grand mean. A fit that fails is all NaN.
    """
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    failed = Fit(*np.full((2, design.shape[1]), np.nan))
    patterns, pattern = np.unique(design, axis=0, return_inverse=True)
    if np.linalg.matrix_rank(patterns) < design.shape[1]:
        return failed
    total = np.bincount(pattern, trials)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        share, weights = np.bincount(pattern, events) / total, total / total.mean()
        model = GLM(share, patterns, Binomial(), var_weights=weights)
        coefficients = model.fit(tol=1e-12).params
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

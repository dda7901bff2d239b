"""Unknowns whose prior is a mixture, such as "most often none, and now and then large".

Expectation propagation (Minka 2001) finds their joint posterior. For each unknown in turn it asks
what the data and the other unknowns say of it, weighs the mixture's cases by Bayes' rule, and puts
in the mixture's place the normal prior that gives the same mean and variance. No case is ever
chosen outright, so the result changes smoothly with the data.
"""

from typing import NamedTuple

import numpy as np

from mortflow.methods.arrays import Array, add_to_diagonal, diagonal, dot, times

# A fixed number, so that a region's result does not depend on those solved beside it.
SWEEPS = 10
# The share of each sweep's change that is taken. Whole steps swing between two rival explanations.
STEP = 0.6
# The normal priors are kept within these variances, which are of log odds.
LEAST_VARIANCE, MOST_VARIANCE = 1e-8, 4.0
# Beyond this skewness, the Cornish-Fisher limit on the short side would come too near.
MOST_SKEWNESS = 1.8


class Mixture(NamedTuple):
    """Normal distributions, each with its probability. The last axis is the cases."""

    probability: Array
    mean: Array
    sd: Array

    def moments(self) -> tuple[Array, Array, Array]:
        """The mean, the variance and the third central moment."""
        mean = dot(self.probability, self.mean)
        offset, variance = self.mean - mean[..., None], self.sd**2
        second = dot(self.probability, offset**2 + variance)
        third = dot(self.probability, offset * (offset**2 + 3 * variance))
        return mean, second, third

    def given(self, precision: Array, score: Array) -> "Mixture":
        """Bayes' rule, for a likelihood of x that is exp(score x - precision x² / 2)."""
        precision, score, variance = precision[..., None], score[..., None], self.sd**2
        shrinkage = 1 / (1 + precision * variance)
        fit = shrinkage * (variance * score**2 + 2 * score * self.mean - precision * self.mean**2)
        fit = np.where(self.probability > 0, fit / 2, -np.inf)
        weight = self.probability * np.sqrt(shrinkage) * np.exp(fit - fit.max(-1, keepdims=True))
        return Mixture(
            weight / weight.sum(axis=-1, keepdims=True),
            shrinkage * (self.mean + variance * score),
            np.sqrt(shrinkage * variance),
        )


class Settled(NamedTuple):
    """The posterior of the unknowns, by region and unknown."""

    mean: Array
    covariance: Array
    skewness: Array

    def median(self) -> Array:
        return median(self.mean, np.sqrt(diagonal(self.covariance)), self.skewness)


def median(mean: Array, sd: Array, skewness: Array) -> Array:
    return mean - sd * np.clip(skewness, -MOST_SKEWNESS, MOST_SKEWNESS) / 6


def distance_from_median(sd: Array, skewness: Array, z: float) -> Array:
    """How far the quantile with this normal score lies (Cornish and Fisher 1938)."""
    return sd * (z + z**2 * np.clip(skewness, -MOST_SKEWNESS, MOST_SKEWNESS) / 6)


def settle(prior: Mixture, precision: Array, score: Array) -> Settled:
    """`precision` and `score` give the data's likelihood: exp(score' x - x' precision x / 2)."""
    normal_mean, normal_variance, _ = prior.moments()
    normal_variance = np.clip(normal_variance, LEAST_VARIANCE, MOST_VARIANCE)
    for sweep in range(SWEEPS + 1):
        covariance = np.linalg.inv(add_to_diagonal(precision.copy(), 1 / normal_variance))
        mean = times(covariance, score + normal_mean / normal_variance)

        # What the data and the others say of each unknown, without its own prior.
        variance = diagonal(covariance)
        others_precision = np.maximum(1 / variance - 1 / normal_variance, 0)
        others_score = mean / variance - normal_mean / normal_variance
        true_mean, true_variance, third = prior.given(others_precision, others_score).moments()
        true_variance = np.maximum(true_variance, LEAST_VARIANCE)
        if sweep == SWEEPS:
            break

        # The normal prior that gives that mean and variance, approached by a part of the way.
        matching = 1 / np.maximum(1 / true_variance - others_precision, 1 / MOST_VARIANCE)
        normal_variance = normal_variance ** (1 - STEP) * matching**STEP
        wanted = mean + STEP * (true_mean - mean)
        normal_mean = wanted + normal_variance * (wanted * others_precision - others_score)
    return Settled(mean, covariance, third / true_variance**1.5)

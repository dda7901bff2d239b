"""Learns how areas differ from all those of one depth and division (empirical Bayes).

That is the variance of each unknown in `area_departures`, and its slopes on the areas' traits,
such as their size (Fay and Herriot 1979).
"""

from itertools import product

import numpy as np

from mortflow.methods.area_departures import OF_KNOTS, Counts, Prior, Unknowns, newton, shortened
from mortflow.methods.arrays import Array, diagonal, times

# Each assumed variance counts as much as this many areas.
PRIOR_AREAS = 2
# Before the data are seen, a trait's usual spread is assumed to move each unknown by about this
# share of its standard deviation.
SLOPE_SD = 0.3
# They are learnt in so many passes, from at most so many areas, which is enough to know each
# variance within a tenth.
LEARNING_PASSES, LEARNING_AREAS = 12, 600
# Fewer areas than this cannot show at which ages they differ most, and one area's deaths would
# decide it. So the unknowns for single ages then share a variance.
ENOUGH_FOR_AGES = 30


def learnt(counts: Counts, unknowns: Unknowns, traits: Array, among: Array) -> Prior:
    """From the areas `among`, by MacKay's (1992) updates. `traits` are by area and trait.

    A variance is the unknowns' sum of squares, over the number of them that the data determine.
    """
    places = np.flatnonzero(among)
    sample = places[np.unique(np.linspace(0, len(places) - 1, LEARNING_AREAS).astype(int))]
    counts, traits = counts.of(sample), traits[sample]
    kind = _sharing_a_variance(unknowns.kind, len(sample))
    variance, mean = np.ones(len(kind)), np.zeros((len(traits), len(kind)))
    slopes = np.zeros((traits.shape[-1], len(kind)))
    for _ in range(LEARNING_PASSES):
        prior_mean = traits @ slopes
        precision, gradient = newton(counts, unknowns.effects, mean, prior_mean, variance)
        covariance = np.linalg.inv(precision)
        mean += shortened(times(covariance, gradient), counts, unknowns.effects)[0]
        residual = mean - prior_mean
        slopes = _slopes(*_regression(Prior(variance, slopes), traits, residual, covariance))
        determined = 1 - diagonal(covariance) / variance
        squares, count = (
            np.bincount(kind, values.sum(axis=0))[kind] for values in (residual**2, determined)
        )
        variance = (squares + PRIOR_AREAS) / (count + PRIOR_AREAS)
    return Prior(variance, slopes)


def _sharing_a_variance(kinds: list[str], areas: int) -> Array:
    """A number for each unknown, which is the same for those whose variances are learnt together.

    The data can hardly tell a hidden level from a departure in childhood alone, so one large area
    would decide between them. It therefore stays a fixed part of the level.
    """
    shared = {"hidden level": "level"}
    if areas < ENOUGH_FOR_AGES:
        shared |= dict.fromkeys(OF_KNOTS, "ages")
    return np.unique([shared.get(name, name) for name in kinds], return_inverse=True)[1]


def _regression(
    prior: Prior, traits: Array, residual: Array, covariance: Array
) -> tuple[Array, Array]:
    """The two sides of the slopes' normal equations, in which each area counts as its data allow.

    The matrix has a row and a column for each trait and unknown.
    """
    count, precision = prior.slopes.size, 1 / prior.variance
    pairs = traits[:, :, None] * traits[:, None]
    information = np.multiply.outer(pairs.sum(axis=0), np.diag(precision))
    information -= np.tensordot(pairs, covariance, (0, 0)) * np.outer(precision, precision)
    information = information.swapaxes(1, 2).reshape(count, count)
    explained = (information @ prior.slopes.ravel()).reshape(prior.slopes.shape)
    return information, explained + traits.T @ residual * precision


def _slopes(information: Array, score: Array) -> Array:
    """Their mean over every choice of traits, each by its probability (Hoeting and others 1999).

    So a trait whose slopes chance could have given, and which would only add error, drops out.
    """
    choices = list(product((False, True), repeat=len(score)))
    slopes, log_evidence = np.zeros((len(choices), score.size)), np.zeros(len(choices))
    for place, choice in enumerate(choices):
        kept = np.repeat(choice, score.shape[-1])
        precision = information[np.ix_(kept, kept)] + np.eye(kept.sum()) / SLOPE_SD**2
        slopes[place, kept] = np.linalg.solve(precision, score.ravel()[kept])
        narrowing = np.linalg.slogdet(precision * SLOPE_SD**2)[1]
        log_evidence[place] = (slopes[place] @ score.ravel() - narrowing) / 2
    weights = np.exp(log_evidence - log_evidence.max())
    return np.average(slopes, axis=0, weights=weights).reshape(score.shape)

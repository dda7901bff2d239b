"""What the pooling learns from the areas' traits, on simulated counts with known slopes."""

import numpy as np
import pytest

from mortflow.methods import area_prior
from mortflow.methods.area_departures import Counts, Unknowns

AREAS, EFFECT = 400, 0.2
# Two cells. The first unknown moves both, and the second only the last.
UNKNOWNS = Unknowns(["level", "shape"], EFFECT * np.array([[1.0, 0.0], [1.0, 1.0]]))


def learnt_with(slopes, seed):
    rng = np.random.default_rng(seed)
    traits = rng.normal(size=(AREAS, 2))
    unknowns = traits @ slopes + rng.normal(size=(AREAS, 2))
    expected = np.full((AREAS, 2), 30.0)
    deaths = rng.poisson(expected * np.exp(unknowns @ UNKNOWNS.effects.T))
    counts = Counts(deaths, expected, np.zeros((AREAS, 2)))
    return area_prior.learnt(counts, UNKNOWNS, traits, np.ones(AREAS, bool))


@pytest.mark.parametrize("seed", range(3))
def test_a_traits_slope_is_found_and_is_not_taken_for_variance(seed):
    slopes = np.array([[0.0, 0.0], [-0.8, 0.4]])
    prior = learnt_with(slopes, seed)
    assert prior.slopes == pytest.approx(slopes, abs=0.2)
    assert prior.variance == pytest.approx([1, 1], abs=0.4)


def test_traits_that_predict_nothing_get_slopes_far_smaller_than_chance_would_give():
    slopes = [learnt_with(np.zeros((2, 2)), seed).slopes for seed in range(10)]
    # Least squares alone would give about 0.07.
    assert np.median(np.abs(slopes)) < 0.01

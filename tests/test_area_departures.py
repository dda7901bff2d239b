"""What the pooling learns and what it holds to, on simulated counts."""

import numpy as np
import pytest

from mortflow.methods import area_departures, area_prior
from mortflow.methods.area_departures import Counts, Missed, Prior, Unknowns
from mortflow.methods.area_monotone import Constraint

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


@pytest.mark.parametrize("seed", range(5))
def test_with_a_given_prior_more_deaths_at_any_age_never_lengthen_life(seed):
    rng, ages = np.random.default_rng(seed), 8
    # Each age has a true unknown, and all share a large error of reporting.
    true = np.diag(rng.uniform(0.03, 0.15, ages))
    unknowns = Unknowns([*["age"] * ages, "reporting"], np.column_stack([true, np.full(ages, 0.3)]))
    years_lost, on_children = rng.dirichlet(np.ones(ages)) @ true, true[0]
    # The first area is as drawn, and each other has 5% more deaths at one age.
    expected = np.tile(rng.uniform(500, 5_000, ages), (1 + ages, 1))
    deaths = rng.poisson(expected[0]) * (1 + 0.05 * np.eye(1 + ages, ages, -1))

    def fitted(groups):
        return area_departures.fit(
            Counts(deaths, expected, np.zeros(deaths.shape)),
            unknowns,
            Prior(np.ones(ages + 1), np.zeros((1, ages + 1))),
            Missed(np.zeros((ages, 0)), np.zeros(len(deaths))),
            np.zeros((len(deaths), 1)),
            Constraint(years_lost, on_children, groups),
        ).mean

    free, held = fitted(np.zeros((ages, 0))), fitted(np.eye(ages))
    assert ((free[1:] - free[0]) @ years_lost).min() < -1e-3
    assert ((held[1:] - held[0]) @ years_lost).min() > -1e-4
    assert held @ on_children == pytest.approx(free @ on_children)

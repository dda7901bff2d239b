"""What the pooling learns and what it holds to, on simulated counts."""

import numpy as np
import pytest

from mortflow.methods import area_departures, area_prior
from mortflow.methods.area_departures import Counts, Prior, Unknowns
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


class Areas:
    """The first is as drawn, and each other has 5% more deaths at one age."""

    AGES = 8

    def __init__(self, seed, completeness=1.0):
        rng, ages = np.random.default_rng(seed), self.AGES
        # Each age has a true unknown, and all share a large error of reporting.
        self.true = np.diag(rng.uniform(0.03, 0.15, ages))
        self.years_lost = rng.dirichlet(np.ones(ages)) @ self.true
        expected = np.tile(rng.uniform(500, 5_000, ages), (1 + ages, 1))
        deaths = rng.poisson(expected[0]) * completeness * (1 + 0.05 * np.eye(1 + ages, ages, -1))
        self.counts = Counts(deaths, expected, np.zeros(deaths.shape))

    def fitted(self, guarded=True, lowest=np.nan, missed=0.0):
        ages, each = self.AGES, np.ones(1 + self.AGES)
        effects = np.column_stack([self.true, np.full(ages, 0.3)])
        groups = np.eye(ages, ages if guarded else 0)
        return area_departures.fit(
            self.counts,
            Unknowns([*["age"] * ages, "reporting"], effects),
            Prior(np.ones(ages + 1), np.zeros((1, ages + 1))),
            np.zeros((len(each), 1)),
            Constraint(self.years_lost, self.true[0], groups, lowest * each, missed * each),
        )


@pytest.mark.parametrize("seed", range(5))
def test_with_a_given_prior_more_deaths_at_any_age_never_lengthen_life(seed):
    areas = Areas(seed)
    free, held = areas.fitted(guarded=False).mean, areas.fitted().mean
    assert ((free[1:] - free[0]) @ areas.years_lost).min() < -1e-3
    assert ((held[1:] - held[0]) @ areas.years_lost).min() > -1e-4
    assert held @ areas.true[0] == pytest.approx(free @ areas.true[0])


@pytest.mark.parametrize("seed", range(5))
def test_reports_too_few_to_believe_count_as_the_lowest_believable_whatever_their_ages(seed):
    at_the_limit, too_few = Areas(seed, np.exp(-0.2)), Areas(seed, 0.5)
    lost = too_few.fitted(lowest=-0.2).mean @ too_few.years_lost
    usual = at_the_limit.fitted().mean[0] @ too_few.years_lost
    assert np.ptp(lost) < abs(usual) / 100
    assert lost[0] == pytest.approx(usual, rel=0.25)
    assert too_few.fitted().mean[0] @ too_few.years_lost < 2.5 * usual < 0


def test_missed_deaths_widen_the_interval_and_move_nothing():
    plain, doubted = (Areas(0).fitted(missed=missed) for missed in (0, 0.5))
    assert doubted.mean == pytest.approx(plain.mean)
    assert (np.diag(doubted.covariance[0]) > np.diag(plain.covariance[0])).all()

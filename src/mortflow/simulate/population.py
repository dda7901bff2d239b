"""Projects a population by cohort, in quarters of a year."""

from functools import lru_cache

import numpy as np

from mortflow.simulate.scenario import Scenario

STEP = 0.25
PER_YEAR = 4
EXACT_AGES = np.arange(0, 110 + STEP, STEP)
MID_AGES = EXACT_AGES[:-1] + STEP / 2
BOYS = 1.05 / 2.05
# Regions take these levels of mortality and fertility in turn.
KINDS = [
    (1.0, 5.5),
    (0.7, 4.6),
    (1.3, 6.2),
    (0.85, 5.8),
    (1.15, 5.0),
    (0.6, 4.0),
    (1.5, 6.6),
    (0.95, 4.8),
]
# Years that the projection runs before the first round: long enough for every cohort to be its own.
RUN_UP = 115


def _cumulated_hazard() -> np.ndarray:
    """A Siler model with an accident hump, by sex and exact age. It gives an e0 of about 57."""
    age = EXACT_AGES
    child = 0.05 * -np.expm1(-5 * age) + 0.062 * -np.expm1(-0.7 * age)
    young = 0.0014 * age + 0.0024 * 3 * (np.logaddexp(0, (age - 17) / 3) - np.logaddexp(0, -17 / 3))
    old = 0.00009 / 0.088 * np.expm1(0.088 * age)
    return np.stack([1.1 * child + 1.1 * young + 1.3 * old, 0.95 * child + 0.95 * young + old])


def fertility_shape(ages: np.ndarray) -> np.ndarray:
    """Births a year, for one birth in a lifetime; the mean age is 28."""
    x = np.clip((ages - 14.5) / 35.5, 0, 1)
    curve = x**1.2 * (1 - x) ** 2.6
    return curve / (curve.sum() * STEP)


class Population:
    """Arrays by time, sex and age. Death rates start to fall 40 years before the first round."""

    def __init__(
        self, first: float, last: float, decline: float, migration: float, hiv: float, kind: int
    ) -> None:
        self.times = np.arange(first - RUN_UP, last + 2 * STEP, STEP)
        self._first, self._decline, self._hiv = first, decline, hiv
        self._level, tfr = KINDS[kind]
        # Fertility rises and falls a little, so that the population is not stable.
        self.tfr = tfr * (1 + 0.06 * np.sin((self.times - first + 22) / 11))
        shape, moving = (
            fertility_shape(MID_AGES),
            migration * np.exp(-(((MID_AGES - 25) / 10) ** 2)),
        )
        self.hazard = self.hazard_at(self.times + STEP / 2)
        self.migration = moving * STEP

        surviving = np.exp(-np.cumsum(self.hazard[0], axis=-1))
        self.survival = np.ones((len(self.times), 2, len(EXACT_AGES)))
        self.survival[0, :, 1:] = surviving
        density = self.survival * np.exp(-0.02 * EXACT_AGES)
        for now in range(1, len(self.times)):
            lived = np.exp(-self.hazard[now - 1])
            self.survival[now, :, 1:] = self.survival[now - 1, :, :-1] * lived
            density[now, :, 1:] = density[now - 1, :, :-1] * lived * np.exp(self.migration)
            births = STEP * self.tfr[now] * (shape * _middles(density[now, 1])).sum()
            density[now, :, 0] = births * np.array([BOYS, 1 - BOYS])
        self.people = _middles(density) / _middles(density)[self.at(last)].sum()

    def hazard_at(self, dates: np.ndarray) -> np.ndarray:
        """The hazard over each quarter of age. Regions and years differ least for the old."""
        years = np.maximum(dates - self._first, -40)[..., None, None]
        pace = self._decline * (0.4 + 1.2 * np.exp(-MID_AGES / 45))
        level = self._level ** np.exp(-((MID_AGES / 75) ** 3))
        aids = STEP * 0.13 * np.exp(-(((MID_AGES - 36) / 14) ** 2)) * (MID_AGES > 15)
        aids = aids * self.prevalence(dates - 5)[..., None, None]
        return level * np.diff(_cumulated_hazard()) * np.exp(-pace * years) + aids

    def prevalence(self, dates: np.ndarray) -> np.ndarray:
        """HIV rises over the twenty years before the first round, and then stays."""
        share = np.clip((dates - self._first + 20) / 20, 0, 1)
        return self._hiv * share**2 * (3 - 2 * share)

    def at(self, date: float) -> int:
        return round((date - self.times[0]) / STEP)

    def _exposed(self, start: float, end: float) -> np.ndarray:
        people = self.people[self.at(start) : self.at(end) + 1]
        return (people[1:] + people[:-1]) / 2

    def deaths(self, start: float, end: float) -> np.ndarray:
        return (self._exposed(start, end) * self.hazard[self.at(start) : self.at(end)]).sum(axis=0)

    def migrants(self, start: float, end: float) -> np.ndarray:
        return self._exposed(start, end).sum(axis=0) * self.migration

    def indices(self, dates: np.ndarray) -> dict[str, np.ndarray]:
        """True period measures, by date and sex (male, female, both)."""
        lx = np.exp(-np.cumsum(self.hazard_at(dates), axis=-1))
        lx = np.concatenate([np.ones_like(lx[..., :1]), lx], axis=-1)
        lx = np.concatenate([lx, BOYS * lx[..., :1, :] + (1 - BOYS) * lx[..., 1:, :]], axis=-2)
        spans = ((0, 1), (0, 5), (15, 50), (15, 60))
        found = {
            f"{b - a}q{a}": 1 - lx[..., PER_YEAR * b] / lx[..., PER_YEAR * a] for a, b in spans
        }
        return found | {"e0": STEP * _middles(lx).sum(axis=-1)}


def _middles(values: np.ndarray) -> np.ndarray:
    return (values[..., 1:] + values[..., :-1]) / 2


_cached = lru_cache(maxsize=len(KINDS))(Population)


def populations(scenario: Scenario) -> list[Population]:
    """One for each kind of region; region n is of kind n modulo their number."""
    dates = list(scenario.dates.values())
    count = min(scenario.regions, len(KINDS)) if scenario.varied else 1
    return [
        _cached(
            dates[0], dates[-1], scenario.mortality_decline, scenario.migration, scenario.hiv, k
        )
        for k in range(count)
    ]

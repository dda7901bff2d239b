"""What people of each age are expected to report about their relatives.

Each result is per respondent, with the respondent's quarter of age as its last axis.
"""

import numpy as np

from mortflow.simulate.population import BOYS, MID_AGES, PER_YEAR, STEP, Population, fertility_shape

SHAPE = fertility_shape(MID_AGES)
FERTILE = np.flatnonzero(SHAPE)
# Respondents are under 65.
RESPONDENTS = np.arange(65 * PER_YEAR)
FATHERS_OLDER_BY = 7 * PER_YEAR
GESTATION = 3
# The spread, in years, of the age differences between siblings.
SIBLING_SPREAD = 8.5
ADULT = 15 * PER_YEAR
# The mean ages at first marriage of men and of women.
MARRIAGE_AGES = (25, 20)
STERILE = 0.04
# An infected woman has this many children who live to be asked, for each of another's.
INFECTED_REPORTED = 0.5


def _alive(population: Population, now: int | np.ndarray, sex: int, age: np.ndarray) -> np.ndarray:
    """Survival from birth to the middle of a quarter of age."""
    age = np.clip(age, 0, len(MID_AGES) - 1)
    return (population.survival[now, sex, age] + population.survival[now, sex, age + 1]) / 2


def children(population: Population, date: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Children ever born and dead, by the child's sex, and births in the last year."""
    now, ago = population.at(date), RESPONDENTS[:, None] - FERTILE
    # Half of the current quarter of age has been lived.
    born = (
        STEP * SHAPE[FERTILE] * population.tfr[now - np.maximum(ago, 0)] * np.clip(ago + 0.5, 0, 1)
    )
    by_sex = born * np.array([BOYS, 1 - BOYS])[:, None, None]
    dead = by_sex * (1 - population.survival[now][:, np.maximum(ago, 0)])
    recent = born * np.clip(PER_YEAR - ago + 0.5, 0, 1)
    return by_sex.sum(axis=-1), dead.sum(axis=-1), recent.sum(axis=-1)


def parents(population: Population, date: float) -> tuple[np.ndarray, np.ndarray]:
    """The share dead of fathers and mothers, and their mean ages at the respondent's birth."""
    now = population.at(date)
    birth = now - RESPONDENTS[:, None]
    weights = population.people[birth, 1, FERTILE] * SHAPE[FERTILE]
    weights /= weights.sum(axis=-1, keepdims=True)
    dead, mean_age = [], []
    for sex, older, earlier in ((0, FATHERS_OLDER_BY, GESTATION), (1, 0, 0)):
        then = _alive(population, birth - earlier, sex, FERTILE + older - earlier)
        today = population.survival[
            now, sex, np.minimum(FERTILE + older + RESPONDENTS[:, None] + 1, len(MID_AGES))
        ]
        dead.append(1 - (weights * today / then).sum(axis=-1))
        mean_age.append((weights * MID_AGES[FERTILE + older]).sum(axis=-1))
    unreported = (1 - INFECTED_REPORTED) * population.prevalence(population.times[birth[:, 0]])
    infected_dead = 1 - (1 - dead[1]) * np.exp(-((STEP * (RESPONDENTS + 0.5) / 10) ** 2))
    dead[1] = (dead[1] - unreported * infected_dead) / (1 - unreported)
    return np.stack(dead), np.stack(mean_age)


def spouses(population: Population, date: float) -> tuple[np.ndarray, np.ndarray]:
    """The shares of men and of women who have married, and whose first spouse has died."""
    now, delay = population.at(date), np.arange(20 * PER_YEAR)
    weights = (delay + 0.5) ** 2 * np.exp(-(delay + 0.5) / (2 * PER_YEAR))
    # On average, people marry this long after the earliest do.
    weights, usual = weights / weights.sum(), 6 * PER_YEAR
    married, widowed = [], []
    for sex in range(2):
        own, other = (PER_YEAR * MARRIAGE_AGES[s] - usual + delay for s in (sex, 1 - sex))
        ago = np.maximum(RESPONDENTS[:, None] - own, 0)
        then = _alive(population, now - ago, 1 - sex, other)
        wed = weights * (RESPONDENTS[:, None] >= own)
        married.append(wed.sum(axis=-1))
        widowed.append((wed * (1 - _alive(population, now, 1 - sex, other + ago) / then)).sum(-1))
    return np.stack(married), np.stack(widowed)


def parities(population: Population, date: float) -> np.ndarray:
    """The share of women at each parity. A fertile woman may give birth every two years."""
    born = children(population, date)[0].sum(axis=0) / (1 - STERILE)
    chances = np.ceil(np.clip(STEP * RESPONDENTS - 13, 1, 36) / 2)
    odds, parity = born / (chances - born), np.arange(18)[:, None]
    steps = np.maximum(chances - parity, 0) / (parity + 1) * odds
    shares = np.cumprod(np.vstack([(1 + odds) ** -chances, steps]), axis=0) * (1 - STERILE)
    shares[0] += STERILE
    return shares


def siblings(
    population: Population, date: float, mmr: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Siblings who reached 15 and those of them dead, by sex; and sisters dead of pregnancy."""
    now, ages = population.at(date), np.arange(ADULT, 95 * PER_YEAR)
    gap = STEP * (ages - RESPONDENTS[:, None] - 0.5) / SIBLING_SPREAD
    born = (
        population.tfr[now - RESPONDENTS, None]
        * STEP
        * np.exp(-(gap**2) / 2)
        / (SIBLING_SPREAD * np.sqrt(2 * np.pi))
    )
    shares = np.array([[BOYS], [1 - BOYS]])
    reached = shares * population.survival[now - ages + ADULT, :, ADULT].T
    alive = shares * population.survival[now][:, ages]
    fertile = FERTILE[FERTILE >= ADULT]
    then = now - np.maximum(ages[:, None] - fertile, 0)
    births = STEP * SHAPE[fertile] * population.tfr[then] * population.survival[then, 1, fertile]
    maternal = mmr / 100_000 * (1 - BOYS) * (births * (ages[:, None] > fertile)).sum(axis=-1)
    return reached @ born.T, (reached - alive) @ born.T, maternal @ born.T

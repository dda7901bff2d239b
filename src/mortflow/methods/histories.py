"""Direct estimates from birth and sibling histories, as The DHS Program defines them."""

import numpy as np

from mortflow.methods.arrays import Array, ratio

# The ages in months at which the segments of the synthetic cohort begin and end.
SEGMENTS = np.array([0, 1, 3, 6, 12, 24, 36, 48, 60])
PERIODS = ("0-4", "5-9", "10-14")
AGES = np.arange(15, 50, 5)
# Ages at death, in months, among which heaping at 12 is judged.
AROUND_ONE_YEAR = np.arange(10, 15)


def child_mortality(deaths: Array, at_risk: Array) -> dict[str, Array]:
    """Chain the probabilities of dying in each segment of age."""
    surviving = 1 - ratio(deaths, at_risk)

    def dying(start: int, end: int) -> Array:
        return 1 - surviving[..., (SEGMENTS[:-1] >= start) & (SEGMENTS[1:] <= end)].prod(axis=-1)

    return {
        "neonatal": dying(0, 1),
        "postneonatal": dying(0, 12) - dying(0, 1),
        "1q0": dying(0, 12),
        "4q1": dying(12, 60),
        "5q0": dying(0, 60),
    }


def heaping_at_one_year(deaths: Array) -> Array:
    """Deaths at 12 months over the mean of those at 10, 11, 13 and 14; 1 with no heaping."""
    return ratio(deaths[..., 2], (deaths.sum(axis=-1) - deaths[..., 2]) / 4)


def total_fertility(rates: Array) -> Array:
    return 5 * rates.sum(axis=-1)


def adult_dying(rates: Array) -> Array:
    """35q15 from the rates at 15-19 to 45-49."""
    qx = 5 * rates / (1 + 2.4 * rates)
    return 1 - np.where(qx > 1, np.nan, 1 - qx).prod(axis=-1)


def pregnancy_related_ratio(death_rates: Array, birth_rates: Array, women: Array) -> Array:
    """Deaths per 100,000 births, both standardised to the respondents' ages."""
    return 100_000 * ratio((death_rates * women).sum(axis=-1), (birth_rates * women).sum(axis=-1))

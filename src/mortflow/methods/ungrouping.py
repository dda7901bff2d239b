"""Wide age groups in single years, and the years left to live in an open one."""

import numpy as np

from mortflow.methods.arrays import Array, mean, only, ratio
from mortflow.methods.life_table import LifeTable

PASSES = 4


def spread(totals: Array, starts: Array, ends: Array, shape: Array) -> Array:
    """Share out each group's total over its years of age, keeping the total.

    `shape` is a model's figure for each year from 0. It is bent towards the totals by a factor
    that runs in straight lines from the middle of one group to the next.
    """
    years = np.arange(len(shape))
    inside = (starts[:, None] <= years) & (years < ends[:, None])
    middles = (starts + ends - 1) / 2
    smooth = np.stack([np.interp(years, middles, unit) for unit in np.eye(len(starts))])

    def factors(values: Array, wanted: Array) -> Array:
        return np.nan_to_num(ratio(wanted, values @ inside.T))

    found = shape * np.ones((*totals.shape[:-1], 1))
    for _ in range(PASSES):
        found = found * (factors(found, np.abs(totals)) @ smooth)
    return found * (factors(found, totals) @ inside)


def growth_by_age(people: Array, years_lived: Array) -> Array:
    """The growth rate of the stable population that these five-year groups resemble."""
    cohorts = np.log(only(ratio(people, years_lived), people > 0))
    ages = only(5.0 * np.arange(people.shape[-1]), np.isfinite(cohorts))
    apart = ages - mean(ages)[..., None]
    return -ratio(mean(apart * cohorts), mean(apart**2))


def open_expectancy(rate: Array, growth: Array, model: LifeTable, open_age: int) -> Array:
    """Life expectancy at the open age, from the open group's death rate in a stable population.

    One over the rate is too high in a growing population, whose open group is young (Horiuchi and
    Coale 1982). The model's rates are scaled until that population would show this one.
    """
    old = model.ages >= open_age
    rates, beyond = model.columns()["mx"][..., old], model.ages[old] - open_age
    for _ in range(20):
        years = np.exp(-5 * (np.cumsum(rates, axis=-1) - rates)) * -np.expm1(-5 * rates) / rates
        shown = mean(rates, years * np.exp(-growth[..., None] * beyond))
        rates = rates * (rate / shown)[..., None] ** 1.5
    return years.sum(axis=-1)

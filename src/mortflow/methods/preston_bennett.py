"""Life expectancy from two age distributions (Preston and Bennett 1983, as in Manual X).

The last axis is five-year groups from 0, and then an open group at 45 to 85.
"""

import numpy as np

from mortflow.methods.arrays import Array, Coefficients, from_age_up, join, shifted

AGES = np.arange(10, 55, 5)
OPEN_AGES = (45, 85)


def _growth_rates(first: Array, second: Array, years: Array) -> Array:
    return np.log(second / first) / years[..., None]


def expectancies(first: Array, second: Array, years: Array, table: Coefficients) -> Array:
    """e(x) at each of AGES that lies below the open age, and NaN at the others."""
    people, growth = (first + second) / 2, _growth_rates(first, second, years)
    open_age, above = 5 * (people.shape[-1] - 1), from_age_up(people)
    a, b, c = (table[name][table["open_age"] == open_age] for name in "abc")
    from_ten = _growth_rates(from_age_up(first), from_age_up(second), years)[..., 2:3]
    in_open = a + b * from_ten + c * np.log(above[..., 9:10] / above[..., 2:3])
    before = 5 * shifted(np.cumsum(growth[..., 1:], axis=-1), -1, 0)
    lived = people[..., 1:] * np.exp(before + join(2.5 * growth[..., 1:-1], in_open))
    lx = (lived[..., :-2] + lived[..., 1:-1]) / 10
    return join(from_age_up(lived)[..., 1:-1] / lx, np.full(2, np.nan))[..., : len(AGES)]

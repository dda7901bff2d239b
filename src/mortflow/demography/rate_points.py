"""The points that death rates by age offer to the best estimate."""

import numpy as np

from mortflow.demography import constants
from mortflow.engine.sheets import Sheet
from mortflow.methods import life_table
from mortflow.methods.arrays import Array
from mortflow.methods.life_table import LifeTable

# The mean age at death of children who die under five. It is 0.6 to 1.2 in the model life tables,
# and that range moves a 5q0 of 150 per 1,000 by under 1%.
MEAN_AGE_UNDER_FIVE = 0.9
# Below this open age, one over the open group's rate overstates the years left to it.
LOWEST_OPEN_AGE = 75


def offer_rates(sheet: Sheet, ages: Array, rates: Array, exposure: Array, date: Array) -> None:
    """`rates` has one replicate. Its first group may be 0-4, which gives a 5q0 and no 1q0 or e0."""
    if ages[0] == 0 and ages[1] == 5:
        rate = rates[..., 0]
        dying = 5 * rate / (1 + (5 - MEAN_AGE_UNDER_FIVE) * rate)
        trials = life_table.trials(dying[0], rates[0, :, :1], exposure[:, :1], np.array([5]))
        sheet.point("5q0", dying, date, trials)
        ages, rates, exposure = ages[1:], rates[..., 1:], exposure[:, 1:]
    table = life_table.from_rates(ages, rates, constants.early_ages(sheet.keys.sex))
    _offer_probabilities(sheet, table, rates[0], exposure, date)
    if ages[-1] >= LOWEST_OPEN_AGE:
        _offer_expectancy(sheet, table, rates[0], exposure, date)


def offer_table(sheet: Sheet, table: LifeTable, rates: Array, exposure: Array, date: Array) -> None:
    _offer_probabilities(sheet, table, rates, exposure, date)
    _offer_expectancy(sheet, table, rates, exposure, date)


def _offer_probabilities(
    sheet: Sheet, table: LifeTable, rates: Array, exposure: Array, date: Array
) -> None:
    ages = table.ages
    for start, end in ((0, 1), (0, 5), (15, 60)):
        if {start, end} <= set(ages.tolist()):
            inside, dying = np.flatnonzero((ages >= start) & (ages < end)), table.dying(start, end)
            trials = life_table.trials(
                dying[0], rates[:, inside], exposure[:, inside], np.diff(ages)[inside]
            )
            sheet.point(
                f"{end - start}q{start}", dying, date, np.where(np.isnan(trials), np.inf, trials)
            )


def _offer_expectancy(
    sheet: Sheet, table: LifeTable, rates: Array, exposure: Array, date: Array
) -> None:
    if table.ages[0] == 0:
        estimate = LifeTable(table.ages, table.lx[0], table.Lx[0])
        variance = life_table.expectancy_variance(estimate, rates, exposure)
        sheet.point("e0", estimate.expectancy(0)[None], date, 1 / variance)

"""The points that death rates by age offer to the best estimate."""

import numpy as np

from mortflow.demography import constants
from mortflow.engine.sheets import Sheet
from mortflow.methods import life_table
from mortflow.methods.arrays import Array, only
from mortflow.methods.life_table import LifeTable

# The mean age at death of children who die under five. It is 0.6 to 1.2 in the model life tables,
# and that range moves a 5q0 of 150 per 1,000 by under 1%.
MEAN_AGE_UNDER_FIVE = 0.9


def offer_rates(
    sheet: Sheet,
    ages: Array,
    rates: Array,
    exposure: Array,
    date: Array,
    infant_share: Array | float = np.nan,
) -> None:
    """`rates` has one replicate. Its first group may be 0-4.

    That gives a 5q0, and a 1q0 too where the `infant_share` of its deaths is known.
    """
    if ages[0] == 0 and ages[1] == 5:
        rate = rates[..., 0]
        dying = 5 * rate / (1 + (5 - MEAN_AGE_UNDER_FIVE) * rate)
        trials = life_table.trials(dying[0], rates[0, :, :1], exposure[:, :1], np.array([5]))
        sheet.point("5q0", dying, date, trials)
        sheet.point("1q0", dying * infant_share, date, trials)
        ages, rates, exposure = ages[1:], rates[..., 1:], exposure[:, 1:]
    table = life_table.from_rates(ages, rates, constants.early_ages(sheet.keys.sex))
    offer_table(sheet, table, rates[0], exposure, date)


def offer_table(sheet: Sheet, table: LifeTable, rates: Array, exposure: Array, date: Array) -> None:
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

    # A given life table is to come back with its own probabilities, and rates with their own rates.
    labels, is_open = sheet.results.labels, ages == ages[-1]
    is_table = (sheet.keys.variant == labels.code("given"))[:, None]
    # Corrected deaths have the same pattern by age as those reported.
    is_source = np.isin(sheet.keys.variant, labels.codes(("observed", "rates", "given")))
    if is_source.any():
        by_age, closed = sheet.part(np.arange(len(sheet.keys)), ages), (ages >= 5) & ~is_open
        dying = 1 - np.roll(table.lx[0], -1, axis=-1) / table.lx[0]
        for name, values, where in (
            ("mx", rates, closed & ~is_table),
            ("qx", dying, closed & is_table),
            ("open_mx", rates, is_open),
        ):
            by_age.point(
                name, only(values, where & is_source[:, None])[None], date[:, None], exposure
            )

"""Reports life tables, with their summary measures."""

import numpy as np

from mortflow import constants
from mortflow.methods import life_table, model_tables
from mortflow.methods.arrays import Array, only
from mortflow.methods.life_table import LifeTable
from mortflow.stages.results import Sheet

METHOD = "life_table"
EXPECTANCIES = (0, 5, 15, 60)
SPANS = ((0, 1), (0, 5), (15, 40), (40, 60), (15, 60), (60, 80))


def report(sheet: Sheet, table: LifeTable, date: Array) -> None:
    ages = set(table.ages.tolist())
    for age in EXPECTANCIES:
        if age in ages:
            sheet.summary(f"e{age}", table.expectancy(age), date=date)
    for start, end in SPANS:
        if {start, end} <= ages:
            sheet.summary(f"{end - start}q{start}", table.dying(start, end), date=date)
    sheet.life_table(table)


def report_rates(sheet: Sheet, ages: Array, rates: Array, date: Array) -> None:
    """Build and report tables from death rates, closing from the model where they must."""
    sex, west = sheet.keys.sex, constants.family("west")
    open_age = int(min(ages[-1], model_tables.AGES[-1]))
    usable = np.isfinite(rates[0, :, :-1]).all(axis=-1)
    unclosed = ~(rates[0, :, -1] > 0)
    rates = rates.copy(order="K")
    rates[..., -1] = only(rates[..., -1], ~unclosed)
    e_open = None
    if not (rates[..., -1] > 0).all():
        adult = (ages[:-1] >= 5) & (ages[:-1] < open_age)
        dying = -np.expm1(-5 * rates[..., :-1][..., adult].sum(axis=-1))
        level = west.level_of_dying(max(int(ages[0]), 5), open_age, sex, dying, nearest=True)
        e_open = west.expectancy(open_age, sex, level)
    sheet.find(
        "assumed_value",
        unclosed & usable,
        f"The data have no deaths at {ages[-1]} and over{{of}}, so the table is closed with the "
        "West model that matches its younger ages. An open group with deaths in it avoids this.",
    )
    sheet.find(
        "implausible",
        usable & (1 / rates[0, :, -1] > 2.5 * west.expectancy(open_age, sex, np.full(1, 25.0))),
        f"The death rate at {ages[-1]} and over{{of}} implies {{years:.0f}} more years of life, "
        "which inflates every life expectancy. Deaths are missing or ages overstated: use the "
        "probabilities of dying, or a lower open age.",
        years=1 / rates[0, :, -1],
    )
    report(sheet, life_table.from_rates(ages, rates, constants.early_ages(sex), e_open), date)

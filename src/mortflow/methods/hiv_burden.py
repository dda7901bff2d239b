"""One figure for how much an HIV epidemic weighs on mortality at a date."""

import numpy as np

from mortflow.methods.arrays import Array, expit

# Deaths follow prevalence by about this many years: half the time from infection to death.
LAG = 5
# At this untreated prevalence, AIDS about doubles the death rates of adults in a poor country.
DOUBLING_PREVALENCE = 0.05
# Where the coverage of treatment is not given, it is taken to have grown roughly as in sub-Saharan
# Africa: a logistic curve through 5% in 2004, 24% in 2010, 55% in 2015 and 76% in 2020.
FINAL_COVERAGE, HALFWAY_YEAR, GROWTH_YEARS = 0.85, 2013, 3.3


def usual_treatment(date: Array) -> Array:
    return FINAL_COVERAGE * expit((date - HALFWAY_YEAR) / GROWTH_YEARS)


def burden(earlier_prevalence: Array, treated: Array) -> Array:
    """About the log of the factor by which AIDS raises adult death rates.

    `earlier_prevalence` is that of LAG years before.
    """
    return np.log1p(earlier_prevalence * (1 - treated) / DOUBLING_PREVALENCE)

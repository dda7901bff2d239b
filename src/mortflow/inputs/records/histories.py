"""Tabulates the birth and sibling histories of a survey of women."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mortflow.inputs.records.sample import MOTHERS, Sample
from mortflow.locale import N_
from mortflow.methods import histories as method
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array


@dataclass(frozen=True)
class Women:
    """`everyone` is the weight that stands for all women, by the name of each row of regions."""

    domain: Array
    weight: Array
    everyone: dict[str, Array]
    age: Array
    born: Array
    interview: Array

    def denominators(self, name: str, amount: Array | float = 1.0) -> dict[str, Array]:
        return {name + row: weight * amount for row, weight in self.everyone.items()}


def _months_between(start: Array, end: Array, first: Array, last: Array) -> Array:
    return np.maximum(np.minimum(end, last) - np.maximum(start, first), 0)


def child_mortality(sample: Sample, women: Women, births: dict[str, Array]) -> None:
    """The synthetic cohort. The arrays of `births` are by woman and birth."""
    mother, order = np.nonzero(np.isfinite(births["born"]))
    born, sex, died = (births[name][mother, order] for name in ("born", "sex", "died_at"))
    domain, weight, ago = women.domain[mother], women.weight[mother], women.interview[mother] - born
    unknown = (died > 600) | (ago < 0)
    if "alive" in births:
        unknown |= (births["alive"][mother, order] == 0) & np.isnan(died)
    sample.missing(N_("the dates in the birth histories"), unknown, weight)
    bounds, table = method.SEGMENTS.tolist(), sample.tables["birth_history"]
    known = ~unknown & np.isfinite(sex)
    for number, period in enumerate(method.PERIODS):
        cells = np.stack([table.ages(bounds, code, period) for code in (MALE, FEMALE)])
        # Months from the birth to the period's end, and then the ages at which it can be at risk.
        span = ago - 60 * number
        for segment, (a, b) in enumerate(pairwise(bounds)):
            at = np.flatnonzero(known & (span > a) & (span <= 60 + b) & ~(died < a))
            late, early = span[at] <= b, span[at] > 60 + a
            share = np.where(late | early, 0.5, 1)
            dying = np.where(late & (number == 0), 1, share) * (died[at] < b)
            cell = cells[sex[at].astype(int), segment]
            table.add(domain[at], cell, at_risk=weight[at] * share, deaths=weight[at] * dying)
    months = [*method.AROUND_ONE_YEAR.tolist(), 15]
    sample.add_by_age(
        "ages_at_death", months, BOTH, domain, died, known & (ago <= 180), {"deaths": weight}
    )


def fertility(sample: Sample, women: Women, birth_dates: Array, years: int) -> None:
    """Births and woman-years by age in the years before the month of interview."""
    start, end = women.interview - 12 * years, women.interview
    recent = (birth_dates >= start[:, None]) & (birth_dates < end[:, None])
    age_at_birth = np.where(recent, (birth_dates - women.born[:, None]) / 12, np.nan)
    table = sample.tables["fertility_history"]
    for age, cell in zip(MOTHERS, table.ages(MOTHERS, FEMALE, f"0-{years - 1}"), strict=False):
        lived = _months_between(women.born + 12 * age, women.born + 12 * (age + 5), start, end)
        births = ((age_at_birth >= age) & (age_at_birth < age + 5)).sum(axis=-1)
        values = women.denominators("woman_years", np.nan_to_num(lived) / 12)
        values |= women.denominators("women", (women.age >= age) & (women.age < age + 5))
        table.add(women.domain, np.full(len(births), cell), births=women.weight * births, **values)


def siblings(sample: Sample, women: Women, reports: dict[str, Array]) -> None:
    woman, order = np.nonzero(np.isfinite(reports["sex"]) | np.isfinite(reports["alive"]))
    sex, status, born, died = (
        reports[name][woman, order] for name in ("sex", "alive", "born", "died")
    )
    domain, weight, now, age = (
        x[woman] for x in (women.domain, women.weight, women.interview, women.age)
    )
    dead = status == 0
    end = np.where(dead, died, now)
    known = np.isfinite(sex + status) & (born <= end) & (end <= now + 12)
    sample.missing(N_("the sex, survival or dates of siblings"), ~known, weight)
    adult = known & (end - born >= 180)
    asked = "maternal" in reports
    related = dead & (sex == FEMALE) & asked
    if asked:
        related &= reports["maternal"][woman, order] == 1

    for code in (MALE, FEMALE):
        counts = {"answers": weight, "dead": weight * dead}
        sample.add_by_age(
            "siblings", MOTHERS[1:], code, domain, age, adult & (sex == code), counts, "both"
        )
        table = sample.tables["sibling_history"]
        for first, cell in zip(MOTHERS, table.ages(MOTHERS, code, "0-6"), strict=False):
            enters, leaves = born + 12 * first, born + 12 * (first + 5)
            # The month of death counts as lived.
            months = _months_between(enters, leaves, now - 84, np.minimum(end + dead, now))
            at = np.flatnonzero(known & (sex == code) & (months > 0))
            dies = (dead & (end < np.minimum(leaves, now)))[at] * weight[at]
            values = {"person_years": weight[at] * months[at] / 12, "deaths": dies}
            values |= {"pregnancy_related": dies * related[at]} if asked else {}
            table.add(domain[at], np.full(len(at), cell), **values)
    if asked:
        sisters, deaths = (
            np.bincount(woman, x & adult, len(women.age)) for x in (sex == FEMALE, related)
        )
        counts = {
            "respondents": women.weight,
            "sisters": women.weight * sisters,
            "maternal_deaths": women.weight * deaths,
        }
        sample.add_by_age(
            "sisters", MOTHERS, FEMALE, women.domain, women.age, women.weight > 0, counts
        )

"""Simulated women's records, laid out as a DHS individual recode."""

import numpy as np
import pandas as pd

from mortflow.simulate import kin
from mortflow.simulate.population import BOYS, MID_AGES, PER_YEAR, STEP, Population, populations
from mortflow.simulate.scenario import Scenario

MOST_BIRTHS, MOST_SIBLINGS, WOMEN_A_CLUSTER, STRATA = 14, 12, 25, 8
# Shares of women with no, primary and secondary schooling, and their children's relative hazards.
SCHOOLING, RISKS = (0.4, 0.4, 0.2), np.array([1.3, 0.9, 0.6])
LABELS = {"v025": {1: "urban", 2: "rural"}, "v106": {0: "none", 1: "primary", 2: "secondary"}}


def dhs_women(scenario: Scenario, date: float | None = None) -> pd.DataFrame:
    """A clustered sample of the first region's women, at the last round or at an earlier date.

    The value labels are in the frame's `attrs["labels"]`.
    """
    population, rng, count = (
        populations(scenario)[0],
        np.random.default_rng(scenario.seed),
        int(scenario.women),
    )
    now = population.at(max(scenario.dates.values()) if date is None else date)
    month = round(12 * (population.times[now] - 1900))
    weights = population.people[now, 1, 15 * PER_YEAR : 50 * PER_YEAR]
    months_old = (
        180
        + 3 * rng.choice(len(weights), count, p=weights / weights.sum())
        + rng.integers(3, size=count)
    )
    cluster = np.arange(count) // WOMEN_A_CLUSTER
    stratum, schooling = cluster % STRATA, rng.choice(3, count, p=SCHOOLING)
    columns = {
        "v000": np.full(count, "ZZ6"),
        "v005": np.rint(1e6 * rng.uniform(0.6, 1.4, cluster[-1] + 1))[cluster],
        "v008": np.full(count, month),
        "v011": month - months_old,
        "v012": months_old // 12,
        "v021": cluster + 1,
        "v022": stratum + 1,
        "v025": np.where(stratum < 3, 1, 2),
        "v106": schooling,
    }
    frailty = RISKS[schooling] * rng.gamma(25, 1 / 25, cluster[-1] + 1)[cluster]
    births = _births(population, rng, now, month, months_old, frailty)
    for name, sex, alive in (("v202", 1, 1), ("v203", 2, 1), ("v206", 1, 0), ("v207", 2, 0)):
        columns[name] = ((births["b4"] == sex) & (births["b5"] == alive)).sum(axis=-1)
    columns["v204"] = columns["v205"] = np.zeros(count, int)
    for stem, values in (
        births | _siblings(population, rng, now, month, months_old, scenario.mmr)
    ).items():
        columns |= {f"{stem}_{number + 1:02}": column for number, column in enumerate(values.T)}
    women = pd.DataFrame(columns)
    women.attrs["labels"] = LABELS
    return women


def _months_lived(
    population: Population,
    rng: np.random.Generator,
    now: int,
    ago: np.ndarray,
    sex: np.ndarray,
    frailty: np.ndarray,
) -> np.ndarray:
    """The completed months at death of people born `ago` months before, or NaN for the living."""
    luck = rng.random(ago.shape) ** (1 / frailty)
    born = now - ago // 3

    def alive(quarters: np.ndarray) -> np.ndarray:
        return population.survival[np.minimum(born + quarters, now + 1), sex, quarters]

    low, high = np.zeros(ago.shape, int), ago // 3 + 1
    for _ in range(9):
        middle = (low + high) // 2
        survives = alive(middle) >= luck
        low, high = np.where(survives, middle, low), np.where(survives, high, middle)
    within = (alive(low) - luck) / (alive(low) - alive(low + 1))
    # Deaths in the first quarter crowd into its first month.
    months = 3 * (low + np.where(low == 0, within**2.5, within))
    return np.where((within < 1) & (months < ago + 0.5), np.minimum(np.floor(months), ago), np.nan)


def _births(
    population: Population,
    rng: np.random.Generator,
    now: int,
    month: int,
    months_old: np.ndarray,
    frailty: np.ndarray,
) -> dict[str, np.ndarray]:
    # Each woman has the same number of chances of a birth, thinned to the fertility of their date.
    shape = (len(months_old), MOST_BIRTHS)
    age = np.interp(
        rng.random(shape),
        np.cumsum(kin.SHAPE[kin.FERTILE]) * STEP,
        MID_AGES[kin.FERTILE] + STEP / 2,
    )
    ago = months_old[:, None] - np.floor(12 * np.sort(age)[:, ::-1]).astype(int)
    real = (ago >= 0) & (
        rng.random(shape) < population.tfr[now - np.maximum(ago, 0) // 3] / MOST_BIRTHS
    )
    order = np.argsort(~real, axis=-1, kind="stable")
    real, ago = (
        np.take_along_axis(real, order, -1),
        np.maximum(np.take_along_axis(ago, order, -1), 0),
    )
    sex = (rng.random(shape) > BOYS).astype(int)
    died = _months_lived(population, rng, now, ago, sex, frailty[:, None])
    found = {"b3": month - ago, "b4": sex + 1, "b5": np.isnan(died), "b7": died}
    return {name: np.where(real, values, np.nan) for name, values in found.items()}


def _siblings(
    population: Population,
    rng: np.random.Generator,
    now: int,
    month: int,
    months_old: np.ndarray,
    mmr: float,
) -> dict[str, np.ndarray]:
    shape = (len(months_old), MOST_SIBLINGS)
    ago = np.rint(months_old[:, None] + rng.normal(0, 12 * kin.SIBLING_SPREAD, shape)).astype(int)
    count = rng.binomial(MOST_SIBLINGS, population.tfr[now - months_old // 3] / MOST_SIBLINGS)
    real, ago = (ago >= 0) & (np.arange(MOST_SIBLINGS) < count[:, None]), np.clip(ago, 0, 1200)
    sex = (rng.random(shape) > BOYS).astype(int)
    died = _months_lived(population, rng, now, ago, sex, np.ones(1))
    age = np.nan_to_num(died).astype(int) // 3
    then = now - ago // 3 + age
    share = (
        mmr
        / 100_000
        * population.tfr[then]
        * kin.SHAPE[age]
        * STEP
        / population.hazard[then, 1, age]
    )
    cause = np.where(np.isnan(died) | (sex == 0), np.nan, np.where(rng.random(shape) < share, 3, 1))
    found = {
        "mm1": sex + 1,
        "mm2": np.isnan(died),
        "mm4": month - ago,
        "mm8": month - ago + died,
        "mm9": cause,
    }
    return {name: np.where(real, values, np.nan) for name, values in found.items()}

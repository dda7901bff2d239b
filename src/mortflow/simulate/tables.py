"""A scenario's input tables, and the truth behind them."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from mortflow.simulate import districts, kin
from mortflow.simulate.population import PER_YEAR, Population, populations
from mortflow.simulate.scenario import Scenario

SEXES = ("male", "female")
ABRIDGED = (0, 1, *range(5, 85, 5), math.inf)
SINGLE_YEARS = (*range(91), math.inf)
MOTHERS, CHILDREN_OF, SPOUSES = range(15, 55, 5), range(5, 60, 5), range(20, 65, 5)
# Each level of schooling's share of births, and its children's risk relative to the mean.
SCHOOLING = {"none": (0.4, 1.3), "primary": (0.4, 0.9), "secondary": (0.2, 0.6)}
Expected = Callable[[Population], np.ndarray]


def _grouped(values: np.ndarray, bounds: Sequence[float]) -> np.ndarray:
    edges = np.minimum(np.array(bounds) * PER_YEAR, values.shape[-1]).astype(int)
    return np.add.reduceat(values[..., : edges[-1]], edges[:-1], axis=-1)


def _ages(bounds: Sequence[float]) -> list[str]:
    pairs = pairwise(bounds)
    return [
        f"{a}+" if b == math.inf else str(a) if b == a + 1 else f"{a}-{b - 1}" for a, b in pairs
    ]


def _heaped(years: np.ndarray, share: float) -> np.ndarray:
    """Move a share of those from 13 to 87 to the nearest multiple of five."""
    ages = np.arange(years.shape[-1])
    target = np.where((ages >= 13) & (ages <= 87), np.rint(ages / 5) * 5, ages)
    return (1 - share) * years + share * years @ (target[:, None] == ages)


class _Round:
    """One round's tables for every region. Arrays have the region as their first axis."""

    def __init__(self, scenario: Scenario, number: int, rng: np.random.Generator) -> None:
        self.scenario, self.rng, self.kinds = scenario, rng, populations(scenario)
        self.label, self.date = list(scenario.dates.items())[number]
        self.previous = list(scenario.dates.values())[number - 1] if number else None
        self.coverage = scenario.coverage[number] if scenario.coverage else 1.0

    def each(self, expected: Expected) -> np.ndarray:
        values = np.stack([expected(population) for population in self.kinds])
        return values[np.arange(self.scenario.regions) % len(self.kinds)]

    def fixed(self, values: np.ndarray) -> np.ndarray:
        return np.rint(values).astype(int) if self.scenario.noise else values

    def poisson(self, values: np.ndarray) -> np.ndarray:
        return self.rng.poisson(values) if self.scenario.noise else values

    def binomial(self, trials: np.ndarray, share: np.ndarray) -> np.ndarray:
        return self.rng.binomial(trials, share) if self.scenario.noise else trials * share

    def frame(self, labels: Mapping[str, Sequence[str]], **values: np.ndarray) -> pd.DataFrame:
        labels = {"region": self.scenario.region_names, "round": [self.label], **labels}
        index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
        shape = (self.scenario.regions, *index.levshape[2:])
        columns = {name: np.broadcast_to(column, shape).ravel() for name, column in values.items()}
        return pd.DataFrame(columns, index).reset_index()

    def asked(self, report: Expected, bounds: Sequence[float], by_sex: bool = False) -> np.ndarray:
        """The total that the women (or each sex) in the sample report, by their age group."""

        def total(population: Population) -> np.ndarray:
            people = population.people[population.at(self.date)]
            people = people * self.scenario.women / _grouped(people[1], (15, 50))
            people = people[:, kin.RESPONDENTS] if by_sex else people[1, kin.RESPONDENTS]
            return _grouped(report(population) * people, bounds)

        totals = self.each(total)
        return (totals.T * districts.sizes(self.scenario)).T

    def census(self) -> dict[str, pd.DataFrame]:
        scenario, date = self.scenario, self.date
        size = scenario.people * districts.sizes(scenario)[:, None, None]
        bounds = SINGLE_YEARS if scenario.heaping else ABRIDGED
        people = self.each(lambda p: _grouped(p.people[p.at(date)], bounds)) * size * self.coverage
        people = _heaped(people, scenario.heaping) if scenario.heaping else people
        found = {
            "population": self.frame(
                {"sex": SEXES, "age": _ages(bounds)}, population=self.fixed(people)
            )
        }
        labels = {"sex": SEXES, "age": _ages(ABRIDGED)}
        household = scenario.deaths_are == "last_12_months"
        start = date - 1 if household else self.previous
        annual = scenario.deaths_are == "intercensal_annual"
        if start is not None:
            # A household that the census misses reports no deaths either.
            share = scenario.completeness * (self.coverage if household else 1)
            deaths = self.poisson(
                self.each(lambda p: _grouped(p.deaths(start, date), ABRIDGED)) * size * share
            )
            found["deaths"] = self.frame(
                labels, deaths=deaths / (date - start) if annual else deaths
            )
        if (previous := self.previous) is not None:
            moved = self.each(lambda p: _grouped(p.migrants(previous, date), ABRIDGED)) * size
            found["migration"] = self.frame(
                labels, net_migrants=self.fixed(moved / (date - previous) if annual else moved)
            )

        def rates(p: Population) -> np.ndarray:
            people, hazard = p.people[p.at(date)], p.hazard_at(np.array(date))
            return PER_YEAR * _grouped(people * hazard, ABRIDGED) / _grouped(people, ABRIDGED)

        names = ("5q0", "45q15")
        known = self.each(
            lambda p: np.stack([p.indices(np.array(date))[n][:2] for n in names], axis=-1)
        )
        found["indices"] = self.frame({"sex": SEXES, "indicator": names}, value=known)
        return found | {"rates": self.frame(labels, rate=self.each(rates))}

    def children(self) -> dict[str, pd.DataFrame]:
        reported = self.asked(lambda p: np.vstack(kin.children(p, self.date)), MOTHERS)
        born, dead, recent = reported[:, :2], reported[:, 2:4], reported[:, 4]
        women = self.fixed(self.asked(lambda p: np.ones(1), MOTHERS))
        ever_born, age = (
            self.poisson(born * (1 - self.scenario.unstated_parity / 10)),
            _ages(MOTHERS),
        )
        shares, risks = np.array(list(SCHOOLING.values())).T
        schooled = self.fixed(born.sum(axis=(1, 2))[:, None, None] * shares)
        risk = (dead.sum(axis=(1, 2)) / born.sum(axis=(1, 2)))[:, None, None] * risks
        return {
            "children": self.frame(
                {"sex": SEXES, "age": age},
                women=women[:, None],
                ever_born=ever_born,
                dead=self.binomial(ever_born, dead / born),
            ),
            "births": self.frame(
                {"age": age},
                women=women,
                ever_born=ever_born.sum(axis=1),
                births=self.poisson(recent),
            ),
            "differentials": self.frame(
                {"variable": ["schooling"], "group": list(SCHOOLING)},
                ever_born=schooled,
                dead=self.binomial(schooled, risk),
            ),
        }

    def parents(self) -> pd.DataFrame:
        asked = self.asked(lambda p: np.ones(1), CHILDREN_OF, by_sex=True)[:, None]
        dead = self.asked(lambda p: kin.parents(p, self.date)[0][:, None], CHILDREN_OF, by_sex=True)
        mean_age = self.each(lambda p: kin.parents(p, self.date)[1].mean(axis=-1).round(1))
        answers = np.broadcast_to(self.fixed(asked), dead.shape)
        dead = self.binomial(answers, dead / asked)
        labels = {
            "parent": ("father", "mother"),
            "respondent_sex": SEXES,
            "age": _ages(CHILDREN_OF),
        }
        return self.frame(
            labels, alive=answers - dead, dead=dead, mean_age=mean_age[:, :, None, None]
        )

    def siblings(self) -> dict[str, pd.DataFrame]:
        mmr, age = self.scenario.mmr, _ages(MOTHERS)
        reported = self.asked(lambda p: np.vstack(kin.siblings(p, self.date, mmr)), MOTHERS)
        adults, dead, maternal = reported[:, :2], reported[:, 2:4], reported[:, 4]
        count, women = self.fixed(adults), self.fixed(self.asked(lambda p: np.ones(1), MOTHERS))
        died, of_pregnancy = (
            self.binomial(count, dead / adults),
            self.binomial(count[:, 1], maternal / adults[:, 1]),
        )
        return {
            "siblings": self.frame(
                {"sex": SEXES, "age": age[1:]}, alive=(count - died)[..., 1:], dead=died[..., 1:]
            ),
            "sisters": self.frame(
                {"age": age}, respondents=women, sisters=count[:, 1], maternal_deaths=of_pregnancy
            ),
        }

    def other_questions(self) -> dict[str, pd.DataFrame]:
        scenario, date, age = self.scenario, self.date, _ages(MOTHERS)
        married, widowed = np.moveaxis(
            self.asked(lambda p: np.stack(kin.spouses(p, date)), SPOUSES, by_sex=True), 1, 0
        )
        dead = self.binomial(self.fixed(married), widowed / married)
        women = self.asked(lambda p: kin.parities(p, date), MOTHERS)
        blank = np.full(women.shape[1], scenario.unstated_parity / 10)
        blank[0] = 1 - (1 - blank[0]) * (1 - scenario.unstated_parity)
        unstated = np.einsum("p,rpa->ra", blank, women)[:, None]
        women = np.concatenate([women * (1 - blank[:, None]), unstated], axis=1)

        def births(p: Population) -> np.ndarray:
            return _grouped(
                p.people[p.at(date), 1, kin.RESPONDENTS] * kin.children(p, date)[2], MOTHERS
            )

        size = scenario.people * districts.sizes(scenario)[:, None] * self.coverage
        maternal = self.each(births) * size * scenario.completeness * scenario.mmr / 100_000
        return {
            "spouses": self.frame(
                {"respondent_sex": SEXES, "age": _ages(SPOUSES)},
                alive=self.fixed(married) - dead,
                dead=dead,
            ),
            "parities": self.frame(
                {"parity": [*map(str, range(len(blank))), "not stated"], "age": age},
                women=self.fixed(women),
            ),
            "maternal_deaths": self.frame({"age": age}, maternal_deaths=self.poisson(maternal)),
        }


def _hiv(scenario: Scenario) -> dict[str, pd.DataFrame]:
    dates = list(scenario.dates.values())
    years = np.arange(dates[0] - 20, dates[-1] + 1)
    table = pd.DataFrame({"year": years, "prevalence": populations(scenario)[0].prevalence(years)})
    return {"hiv": table} if scenario.hiv else {}


def tables(scenario: Scenario) -> dict[str, pd.DataFrame]:
    """Every kind of input table, with `hiv` if there is any. `rates` and `indices` are true."""
    rng = np.random.default_rng(scenario.seed)
    rounds = [_Round(scenario, number, rng) for number in range(len(scenario.dates))]
    parts = [r.census() | r.children() | r.siblings() | {"parents": r.parents()} for r in rounds]
    parts = [part | one.other_questions() for part, one in zip(parts, rounds, strict=True)]
    return {
        kind: pd.concat([p[kind] for p in parts if kind in p], ignore_index=True)
        for kind in parts[-1]
    } | _hiv(scenario)


def truth(scenario: Scenario, dates: Sequence[float]) -> pd.DataFrame:
    """The true 1q0, 5q0, 35q15, 45q15, e0, tfr, mmr and completeness, as a `reference` table."""
    times, frames = np.array(dates, float), []
    kinds = populations(scenario)
    for population in kinds:
        series = {
            (sex, name): values[:, at]
            for name, values in population.indices(times).items()
            for at, sex in enumerate((*SEXES, "both"))
        }
        series["female", "tfr"] = np.interp(times, population.times, population.tfr)
        series["female", "mmr"] = np.full(len(times), scenario.mmr)
        series |= {
            (sex, "completeness"): np.full(len(times), scenario.completeness) for sex in SEXES
        }
        frames.append(
            pd.concat(
                pd.DataFrame({"sex": s, "indicator": n, "date": times, "value": v})
                for (s, n), v in series.items()
            )
        )
    regions = [
        frames[at % len(kinds)].assign(region=name) for at, name in enumerate(scenario.region_names)
    ]
    table = pd.concat(regions, ignore_index=True).assign(source="Simulated truth")
    return table[["region", "sex", "indicator", "date", "value", "source"]]


def write_study(
    scenario: Scenario,
    folder: str | Path,
    *,
    kinds: Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Path:
    """Write a scenario's tables (all, or these kinds) as a study, and return its study file."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    made = {
        kind: table for kind, table in tables(scenario).items() if kinds is None or kind in kinds
    }
    for kind, table in made.items():
        table.to_csv(folder / f"{kind}.csv", index=False, float_format="%.9g", lineterminator="\n")
    given = dict(settings or {})
    given["death_distribution"] = {
        "deaths_are": scenario.deaths_are,
        **given.get("death_distribution", {}),
    }
    if "spouses" in made:
        given.setdefault(
            "widowhood", {"marriage_age": dict(zip(SEXES, kin.MARRIAGE_AGES, strict=True))}
        )
    study = {
        "name": "simulated",
        "title": "A simulated population",
        "rounds": scenario.dates,
        "tables": {kind: f"{kind}.csv" for kind in made},
        "settings": given,
    }
    if scenario.provinces:
        districts.areas(scenario).to_csv(folder / "areas.csv", index=False, lineterminator="\n")
        (folder / "districts.geojson").write_text(json.dumps(districts.boundaries(scenario)))
        study |= {"areas": "areas.csv", "boundaries": {"file": "districts.geojson", "key": "code"}}
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return folder / "study.yaml"

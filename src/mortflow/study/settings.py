"""Settings under dotted names, with the defaults filled in and the shorthands written out."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import yaml

from mortflow.paths import WORKFLOW
from mortflow.study.document import as_typed

Settings = dict[str, Any]
SEXES = ("male", "female", "both")
# Each is held as a list, with a value or None for each of SEXES.
BY_SEX = (
    "child_mortality.mean_age",
    "age_adjustment.level",
    "age_adjustment.growth_rate",
    "age_adjustment.open_age",
    "orphanhood.mean_age.mother",
    "orphanhood.mean_age.father",
    "death_distribution.ages",
    "death_distribution.e_open",
    "sisterhood.tfr",
    "uncertainty.design_effect",
)
# These cannot differ by region.
STUDY_WIDE = ("on_error", "uncertainty.replicates", "uncertainty.seed", "differentials.covariates")
# Two ages here are the ends of a range.
RANGES = ("child_trend.ages", "life_table.adult_ages")
BUILT_IN_STANDARDS = ("african", "general")


@cache
def configuration(name: str) -> Any:
    text = (WORKFLOW / "config" / name).read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def flatten(nested: Mapping[str, Any] | None, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in (nested or {}).items():
        name = prefix + key
        if isinstance(value, dict) and name not in (*BY_SEX, "differentials.covariates"):
            yield from flatten(value, f"{name}.")
        else:
            yield name, value


def resolve(nested: Mapping[str, Any] | None, inherited: Settings) -> Settings:
    """The settings that are given here. One given for some sexes inherits for the others."""
    found = {
        name: _written_out(name, value, inherited.get(name)) for name, value in flatten(nested)
    }
    return json.loads(json.dumps(found))


def _written_out(name: str, value: Any, inherited: list[Any] | None) -> Any:
    if name in BY_SEX:
        given = dict(value) if isinstance(value, dict) else dict.fromkeys(SEXES, value)
        if name == "death_distribution.ages":
            given = {sex: [None] * 2 if ages == "auto" else ages for sex, ages in given.items()}
        elif given.keys() == {"male", "female"} and name != "age_adjustment.open_age":
            given["both"] = (given["male"] + given["female"]) / 2
        return [
            given.get(sex, old) for sex, old in zip(SEXES, inherited or [None] * 3, strict=True)
        ]
    if name in RANGES and len(value) == 2:
        return list(range(int(min(value)), int(max(value)) + 1, 5))
    if name.endswith("ages"):
        return sorted({int(age) for age in value})
    if name == "child_mortality.compare_families":
        every = configuration("study.schema.yaml")["$defs"]["family"]["enum"]
        return [family for family in every if value == "all" or family in (value or ())]
    if name == "child_trend.project_to":
        return texts(value)
    if name == "differentials.covariates":
        return {variable: as_typed(category) for variable, category in value.items()}
    return int(value) if name.startswith("uncertainty.") else value


def texts(value: object) -> list[str]:
    """One text or a list of them, as a list."""
    return [as_typed(item) for item in (value if isinstance(value, list) else [value])]


def readable(settings: Settings) -> Settings:
    """The settings as a study file would give them."""

    def shown(name: str, value: Any) -> Any:
        if name not in BY_SEX:
            return value
        each = ["auto" if item == [None, None] else item for item in value]
        return each[0] if each.count(each[0]) == len(each) else dict(zip(SEXES, each, strict=True))

    return {name: shown(name, value) for name, value in settings.items()}

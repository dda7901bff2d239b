"""Settings under dotted names, with the defaults filled in and the shorthands written out."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from mortflow.base.paths import WORKFLOW
from mortflow.base.text import round_label
from mortflow.base.yaml_files import read_yaml
from mortflow.engine.declarations import SETTINGS, SEXES
from mortflow.inputs.study.document import as_typed

Settings = dict[str, Any]
# Those by sex are held as a list, with a value or None for each of SEXES. The study-wide ones
# cannot differ by region. In a range, two ages are its ends.
BY_SEX, STUDY_WIDE, RANGES = (
    [name for name, entry in SETTINGS.items() if entry.get(trait)]
    for trait in ("by_sex", "study_wide", "range")
)
BUILT_IN_STANDARDS = ("african", "general", "aids")


def configuration(name: str) -> Any:
    return read_yaml(WORKFLOW / "config" / name)


def defaults() -> Settings:
    return resolve({name: entry["default"] for name, entry in SETTINGS.items()}, {})


def flatten(nested: Mapping[str, Any] | None, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in (nested or {}).items():
        name = prefix + key
        if isinstance(value, dict) and name not in SETTINGS:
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
    if value == "auto":
        return value
    if name in RANGES and len(value) == 2:
        return list(range(int(min(value)), int(max(value)) + 1, 5))
    if name.endswith("ages"):
        return sorted({int(age) for age in value})
    if name == "child_mortality.compare_families":
        every = SETTINGS["family"]["accepts"]["enum"]
        return [family for family in every if value == "all" or family in (value or ())]
    if name == "child_trend.project_to":
        return texts(value)
    if name == "best_estimate.exclude":
        return [{key: _labels(key, given) for key, given in item.items()} for item in value]
    if name == "best_estimate.crises":
        spans = [years if isinstance(years, list) else [years, years] for years in value]
        return sorted({(int(first), int(last)) for first, last in spans})
    if name == "differentials.covariates":
        return {variable: as_typed(category) for variable, category in value.items()}
    return int(value) if name.startswith("uncertainty.") else value


def _labels(key: str, given: Any) -> list[Any]:
    if key == "age":
        return given if isinstance(given, list) else [given]
    return texts(given) if key == "region" else [round_label(text) for text in texts(given)]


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

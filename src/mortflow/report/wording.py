"""The report's names for things, and its way of writing numbers."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mortflow.base.yaml_files import read_yaml
from mortflow.engine.declarations import INDICATORS, METHODS

SEXES = {"male": "Males", "female": "Females", "both": "Both sexes", "": ""}


class Measure(NamedTuple):
    name: str
    unit: str
    scale: float


@cache
def _wording() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_suffix(".yaml"))


@cache
def measure(name: str) -> Measure:
    return Measure(*_wording()["measures"][name])


@cache
def indicator(name: str) -> tuple[str, int]:
    """Its heading and its decimals."""
    heading, decimals = INDICATORS.get(name, (name.replace("_", " ").capitalize(), 4))
    return heading, decimals


def variant(name: str) -> str:
    return _wording()["variants"].get(name, name.capitalize())


def method_name(method: str, variant_name: str) -> str:
    if method == "life_table":
        return f"{variant(variant_name)} life table"
    title = METHODS.get(method, {}).get("title", method)
    return f"{title} ({variant(variant_name)})" if variant_name else title


def source(method: str, variant_name: str) -> str:
    """A short name for where a point of the best estimate comes from."""
    names = _wording()["sources"]
    return names.get(variant_name) or names.get(method) or method_name(method, variant_name)


def respondents(group: str) -> str:
    return {
        "both": "all respondents",
        "male": "male respondents",
        "female": "female respondents",
    }.get(group, group)


def number(value: float | None, decimals: int, separators: bool = True) -> str:
    return "" if value is None else f"{value:z{',' * separators}.{decimals}f}".replace("-", "−")


def decimals(name: str, value: float) -> int:
    """The digits that a headline figure can bear in its unit."""
    if measure(name).scale == 1:
        return {"tfr": 2, "mmr": 0}.get(name, 1)
    return int(value * measure(name).scale < 20)


def scaled(name: str, value: float | None) -> str:
    return "" if value is None else number(value * measure(name).scale, decimals(name, value))


def span(age: int, width: int | None = 5) -> str:
    return f"{age}+" if width is None else str(age) if width == 1 else f"{age}-{age + width - 1}"

"""The report's measures with their units, and its way of writing numbers."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mortflow import locale
from mortflow.audit import bearing
from mortflow.audit.headlines import PREFERENCES
from mortflow.base.yaml_files import read_yaml
from mortflow.locale import tr


class Measure(NamedTuple):
    name: str
    unit: str
    scale: float


@cache
def _wording() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_suffix(".yaml"))


def measure(name: str) -> Measure:
    title, unit, scale = _wording()["measures"][name]
    return Measure(tr(title), tr(unit), scale)


def _scale(name: str) -> float:
    return _wording()["measures"][name][-1]


def number(value: float | None, decimals: int, separators: bool = True) -> str:
    if value is None:
        return ""
    spec = f"z,.{decimals}f" if separators else f"z.{decimals}f"
    return locale.number(value, spec).replace("-", "−")


def between(lower: str, upper: str) -> str:
    return tr("{lower} to {upper}", lower=lower, upper=upper) if lower else ""


def decimals(name: str, value: float) -> int:
    """The digits that a headline figure can bear in its unit."""
    if _scale(name) == 1:
        return {"tfr": 2, "mmr": 0, "deaths": 0}.get(name, 1)
    return int(value * _scale(name) < 20)


def scaled(name: str, value: float | None) -> str:
    return "" if value is None else number(value * _scale(name), decimals(name, value))


def with_limits(
    name: str, value: float, *limits: float | None, more_decimals: int = 0
) -> list[str]:
    """A figure and its limits in their unit, all to the figure's decimals."""
    scale, digits = _scale(name), decimals(name, value) + more_decimals
    return [number(figure and figure * scale, digits) for figure in (value, *limits)]


def modelled_note() -> str:
    return tr("* Wholly or partly from a model, since no data measure it.")


def touched(measures: Iterable[str]) -> str:
    """The figures that a warning touches, from its column `touches`."""
    wanted = set(measures)
    if bearing.ANY in wanted:
        return tr("any figure made from these data")
    return ", ".join(measure(name).name.lower() for name in PREFERENCES if name in wanted)


def span(age: int, width: int | None = 5) -> str:
    return f"{age}+" if width is None else str(age) if width == 1 else f"{age}-{age + width - 1}"


def division(name: str) -> str:
    """A division's name in a sentence. Only those that mortflow gives are translated."""
    own = {
        "": tr("area"),
        "region": tr("Region").lower(),
        "residence": tr("residence"),
        "education": tr("education"),
        "wealth": tr("wealth"),
        "other": tr("other groups"),
    }
    return own.get(name, name)

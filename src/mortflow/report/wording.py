"""The report's names for things, and its way of writing numbers."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mortflow import locale
from mortflow.audit.finding_texts import RESPONDENTS
from mortflow.base.yaml_files import read_yaml
from mortflow.engine.declarations import INDICATORS, METHODS
from mortflow.locale import N_, tr

_SEXES = {"male": N_("Males"), "female": N_("Females"), "both": N_("Both sexes")}


class Measure(NamedTuple):
    name: str
    unit: str
    scale: float


@cache
def _wording() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_suffix(".yaml"))


def sex(name: str) -> str:
    return str(_SEXES.get(name, ""))


def measure(name: str) -> Measure:
    title, unit, scale = _wording()["measures"][name]
    return Measure(tr(title), tr(unit), scale)


def _scale(name: str) -> float:
    return _wording()["measures"][name][-1]


def indicator(name: str) -> tuple[str, int]:
    """Its heading and its decimals."""
    heading, decimals = INDICATORS.get(name, (name.replace("_", " ").capitalize(), 4))
    return tr(heading), decimals


def variant(name: str) -> str:
    return tr(_wording()["variants"].get(name, name.capitalize()))


def title(method: str) -> str:
    return tr(METHODS.get(method, {}).get("title", method))


def method_name(method: str, variant_name: str) -> str:
    if method == "life_table":
        return tr("{kind} life table", kind=variant(variant_name))
    return f"{title(method)} ({variant(variant_name)})" if variant_name else title(method)


def source(method: str, variant_name: str) -> str:
    """A short name for where a point of the best estimate comes from."""
    names = _wording()["sources"]
    known = names.get(variant_name) or names.get(method) or METHODS[method].get("short_title")
    return tr(known) if known else method_name(method, variant_name)


def respondents(group: str) -> str:
    return str(RESPONDENTS.get(group, group))


def within_sentence(text: str) -> str:
    return text[:1].lower() + text[1:]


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


def with_limits(name: str, value: float, *limits: float | None) -> list[str]:
    """A figure and its limits in their unit, all to the figure's decimals."""
    scale, digits = _scale(name), decimals(name, value)
    return [number(figure and figure * scale, digits) for figure in (value, *limits)]


def span(age: int, width: int | None = 5) -> str:
    return f"{age}+" if width is None else str(age) if width == 1 else f"{age}-{age + width - 1}"


def division(name: str) -> str:
    """A division's name in a sentence. Only those that mortflow gives are translated."""
    own = {
        "": tr("area"),
        "region": tr("region"),
        "residence": tr("residence"),
        "education": tr("education"),
        "wealth": tr("wealth"),
        "other": tr("other groups"),
    }
    return own.get(name, name)

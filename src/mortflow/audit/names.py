"""The names that readers see in place of the results' codes."""

from functools import cache
from pathlib import Path
from typing import Any

from mortflow.base.yaml_files import read_yaml
from mortflow.engine.declarations import INDICATORS, METHODS
from mortflow.inputs.log import WHOLE
from mortflow.locale import N_, tr

_SEXES = {"male": N_("Males"), "female": N_("Females"), "both": N_("Both sexes")}
_RESPONDENTS = {
    "male": N_("male respondents"),
    "female": N_("female respondents"),
    "both": N_("all respondents"),
}
# The variants and groups of this method are the user's own variables and categories.
OF_THE_USER = "differentials"


@cache
def _names() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_suffix(".yaml"))


def within_sentence(text: str) -> str:
    """With no capital, unless it starts with an abbreviation."""
    return text if text[:2].isupper() else text[:1].lower() + text[1:]


def sex(code: str) -> str:
    return str(_SEXES.get(code, ""))


def region(name: str) -> str:
    """Only the name that mortflow gives is translated."""
    return tr("All") if name == WHOLE else name


def indicator(code: str) -> tuple[str, int]:
    """Its heading and its decimals."""
    heading, decimals = INDICATORS.get(code, (code.replace("_", " ").capitalize(), 4))
    return tr(heading), decimals


def variant(code: str) -> str:
    names = _names()
    return tr(names["variants"].get(code) or names["proper_names"].get(code, code.capitalize()))


def variant_in_sentence(code: str) -> str:
    return within_sentence(variant(code)) if code in _names()["variants"] else variant(code)


def title(method: str) -> str:
    return tr(METHODS.get(method, {}).get("title", method))


def method_name(method: str, variant_code: str) -> str:
    if method == "life_table":
        return tr("{kind} life table", kind=variant(variant_code))
    return f"{title(method)} ({variant(variant_code)})" if variant_code else title(method)


def source(method: str, variant_code: str) -> str:
    """A short name for where a point of the best estimate comes from."""
    names = _names()["sources"]
    known = names.get(variant_code) or names.get(method)
    known = known or METHODS.get(method, {}).get("short_title")
    return tr(known) if known else method_name(method, variant_code)


def subject(kind: str) -> str:
    """What a kind of table counts, for a sentence."""
    return tr(_names()["subjects"].get(kind, kind))


def respondents(group: str) -> str:
    return str(_RESPONDENTS.get(group, group))

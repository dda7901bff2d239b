"""The keys that a declaration may have, with the type of each. Any other key is an error.

Every job reads the declarations, and importing jsonschema would take it longer than most stages.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from mortflow.base.text import suggestion


class DeclarationError(ValueError):
    """A stage's YAML file is wrong. This is for whoever adds a method, and never a user's fault."""


@dataclass(frozen=True)
class Keys:
    """A mapping. Each key has a type, `[shape]` for a list, `{str: shape}` for entries, or Keys."""

    required: dict[str, Any]
    optional: dict[str, Any] = field(default_factory=dict)


NAMES = [str]
NUMBER = int | float
TABLE = Keys(
    {},
    {
        # A table that a study can name has these. `engine/kinds.py` explains them.
        "about": str,
        "method": str,
        "labels": NAMES,
        "forms": [NAMES],
        "ages": [int],
        "optional_numbers": NAMES,
        "spare_first_group": bool,
        "sex": str,
        "of_children": bool,
        "sparse": bool,
        "place": NAMES,
        # The numeric columns that the stages get, if not those of its forms.
        "stored": NAMES,
        # One region's rows as CSV, for the common test of stages, if the simulator makes none.
        "example": str,
    },
)
SETTING = Keys(
    # `accepts` is a JSON schema.
    {"default": object, "meaning": str, "accepts": dict},
    {"default_means": str, "by_sex": bool, "study_wide": bool, "range": bool},
)
CHART = Keys(
    {"name": str, "indicator": str, "label": str, "caption": str},
    {"x": str, "style": str, "scale": NUMBER}
    | dict.fromkeys(("from_zero", "log", "without_open_group"), bool),
)
METHOD = Keys(
    # Its place and its words in the report.
    {"place": int, "title": str, "about": str, "assumes": str, "source": str},
    {
        # What it needs to give results, where that is not what its stage needs to run.
        "needs": NAMES,
        # What its points are called beside the best estimate.
        "short_title": str,
        "variants": str,
        # Its indicators.
        "by_age": NAMES,
        "summary": NAMES,
        # Its worked table by age.
        "age": str,
        "width": int,
        "input": str,
        "input_variants": NAMES,
        "columns": NAMES,
        "main": NAMES,
        "chart": CHART,
    },
)
FINDING_KIND = Keys(
    {"severity": str, "title": str, "when": str},
    {"explains": bool, "withholds": bool, "touches": str},
)
# A row of the best estimate's table of errors, whose columns docs/best-estimate.md explains.
ERROR_ROW = Keys(
    {"method": str, "source": str, "own": NUMBER, "basis": str},
    {"variant": str, "indicator": str, "sex": str, "age": int, "rank": int}
    | dict.fromkeys(("bias", "bias_error", "by_source", "by_inquiry", "by_sex", "tilt"), NUMBER),
)
# What a declaration brings to the project, by name.
COMMON = Keys(
    {},
    {
        "tables": {str: TABLE},
        "settings": {str: SETTING},
        "methods": {str: METHOD},
        "finding_kinds": {str: FINDING_KIND},
        # Each one's heading and decimals.
        "indicators": {str: list},
    },
)
STAGE = Keys(
    {
        # The rule whose job runs it.
        "theme": str,
        # When it runs: see `declarations.Needs`.
        "needs": NAMES,
    },
    COMMON.optional
    | {
        # The study's tables that it is given, and the earlier stages' outputs.
        "reads": NAMES,
        "takes": NAMES,
        # What it writes besides estimates, life tables and findings.
        "writes": NAMES,
        # The rounds of regions in one batch, if its arrays do not grow with the replicates.
        "batch_size": int,
        # Those that it uses and another declares.
        "shared_settings": NAMES,
        "shared_methods": NAMES,
        # The codes of the findings that it can make.
        "findings": NAMES,
        # The errors of its points, where the built-in table has none.
        "errors": [ERROR_ROW],
    },
)


def require_known(given: Iterable[str], known: Collection[str], place: str) -> None:
    for name in given:
        if name not in known:
            raise DeclarationError(f"{place}: there is no `{name}`. {suggestion(name, known)}")


def _require_type(value: object, shape: Any, place: str) -> None:
    expected = dict if isinstance(shape, Keys | dict) else list if type(shape) is list else shape
    if not isinstance(value, expected):
        name = getattr(expected, "__name__", "number")
        raise DeclarationError(f"{place}: give a value of type {name}, and not {value!r}.")


def check(value: Any, shape: Any, place: str) -> None:
    _require_type(value, shape, place)
    if isinstance(shape, Keys):
        keys = shape.required | shape.optional
        require_known(value, keys, place)
        if missing := shape.required.keys() - value.keys():
            raise DeclarationError(f"{place}: add the key `{min(missing)}`.")
        for key, part in value.items():
            check(part, keys[key], f"{place}, {key}")
    elif isinstance(shape, dict):
        for key, part in value.items():
            check(part, shape[str], f"{place}, {key}")
    elif isinstance(shape, list):
        for part in value:
            check(part, shape[0], place)

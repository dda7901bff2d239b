"""Fills in the pages' templates. All text is escaped unless a template says otherwise."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from mortflow import locale
from mortflow.base.files import replacing

TEMPLATES = Path(__file__).with_name("templates")
# What a template may call. Their results are escaped like any other text.
FUNCTIONS = {"tr": locale.tr, "number": locale.number, "spoken": locale.language}


def write(template: str, context: Mapping[str, Any], path: str | Path) -> None:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= FUNCTIONS | {"kind_of": lambda value: type(value).__name__}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    with replacing(path) as partial:
        partial.write_text(environment.get_template(template).render(context), encoding="utf-8")

"""The app's plain names for the study file's keys. A key with none is shown as it is."""

from functools import cache
from pathlib import Path
from typing import Any

from mortflow.audit import names
from mortflow.base.yaml_files import read_yaml
from mortflow.locale import tr


@cache
def _labels() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_name("names.yaml"))


def kind(name: str) -> str:
    return tr(_labels()["kinds"].get(name, name))


def column(name: str) -> str:
    return tr(_labels()["columns"].get(name, name))


def setting(name: str) -> str:
    return tr(_labels()["settings"].get(name, name))


def files() -> dict[str, str]:
    return {name: tr(title) for name, title in _labels()["files"].items()}


def choice(value: object) -> str:
    code = str(value).lower()
    if code in _labels()["choices"]:
        return tr(_labels()["choices"][code])
    return names.sex(code) or names.variant(code)


def choices(values: Any) -> dict[str, str]:
    return {str(value): choice(value) for value in values}

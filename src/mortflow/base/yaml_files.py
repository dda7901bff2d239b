"""The one YAML loader: the safe one, in C where that is installed."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@cache
def read_yaml(path: Path) -> Any:
    """One of the project's own files."""
    return yaml.load(path.read_text(encoding="utf-8"), LOADER)

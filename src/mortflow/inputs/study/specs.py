"""What a study file says about each of its files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class TableSpec:
    path: Path
    file: str
    sheet: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    region: str | None = None
    round: str | None = None
    sex: str | None = None
    parent: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    per: int | None = None
    thousands: bool | None = None
    day_first: bool | None = None
    sexes: dict[str, str] = field(default_factory=dict)
    # A DataFrame that stands in for the file.
    frame: Any = field(default=None, compare=False)


@dataclass(frozen=True)
class SurveySpec:
    path: Path
    file: str
    format: str
    round: str | None = None
    by: list[str] = field(default_factory=list)
    encoding: str | None = None
    decimal: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    codes: dict[str, list[str]] = field(default_factory=dict)
    missing: dict[str, list[str]] = field(default_factory=dict)

"""What a study file says about each of its files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Women, births, siblings and household members.
MICS_FILES = ("wm.sav", "bh.sav", "mm.sav", "hl.sav")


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
    where: dict[str, list[str]] = field(default_factory=dict)
    across: str | None = None
    cells: dict[str, Any] = field(default_factory=dict)
    records: bool | None = None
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

    def mics_files(self) -> list[Path]:
        """Those in a folder, at any depth."""
        found = self.path.rglob("*") if self.path.is_dir() else [self.path]
        return sorted(path for path in found if path.name.lower() in MICS_FILES and path.is_file())

    def codebook(self) -> Path:
        """Where an IPUMS extract's would be."""
        return self.path.with_name(self.path.name.removesuffix(".gz")).with_suffix(".xml")

    def files(self) -> dict[str, Path]:
        """Every file that is read, by a name that starts as the study's does."""
        if self.path.is_dir():
            return {
                f"{self.file}/{p.relative_to(self.path).as_posix()}": p for p in self.mics_files()
            }
        found = {self.file: self.path}
        if self.format == "ipums" and self.codebook().is_file():
            found[f"{self.file}, codebook"] = self.codebook()
        return found


@dataclass(frozen=True)
class BoundarySpec:
    path: Path
    file: str
    key: str | None = None
    encoding: str | None = None

    def files(self) -> dict[str, Path]:
        """The file, and those that go with a shapefile, in whatever case they end."""
        found = {self.file: self.path}
        if self.path.suffix.lower() == ".shp" and self.path.is_file():
            beside = sorted(p for p in self.path.parent.iterdir() if p.stem == self.path.stem)
            found |= {
                f"{self.file}, {p.suffix}": p
                for p in beside
                if p.suffix.lower() in (".dbf", ".cpg")
            }
        return found

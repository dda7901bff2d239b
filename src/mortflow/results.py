"""A study's results, from a folder or from memory."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mortflow.base.files import read_json
from mortflow.errors import refuse
from mortflow.version import FORMAT_VERSION

if TYPE_CHECKING:
    import pandas as pd

# The files that each earlier release's results lack. They are given with no rows.
_SINCE_1_2 = ("comparisons.csv", "projections.csv")
_SINCE_1_1 = ("trends.parquet", "evidence.csv", "by_area.csv", "life_tables_single.csv")
_LACKING = {"1.0": (*_SINCE_1_1, *_SINCE_1_2), "1.1": _SINCE_1_2}


class Results:
    """Each table is made, as a pandas DataFrame, when it is asked for.

    `folder` is None for the results of `estimate`.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        path = Path(folder)
        if not (path / "provenance.json").is_file():
            cure = "Name a study's folder, such as results/mokola."
            raise refuse(folder, "it holds no results", cure)
        self.folder: Path | None = path
        self.provenance: dict[str, Any] = read_json(path / "provenance.json")
        self._tables: Mapping[str, Any] = {}
        if self.provenance["format_version"] > FORMAT_VERSION:
            raise refuse(folder, "a later release wrote these results", "Upgrade mortflow.")

    @classmethod
    def _in_memory(cls, tables: Mapping[str, Any], provenance: dict[str, Any]) -> Results:
        results = cls.__new__(cls)
        results.folder, results.provenance, results._tables = None, provenance, tables
        return results

    @property
    def estimates(self) -> pd.DataFrame:
        return self._table("estimates.parquet")

    @property
    def life_tables(self) -> pd.DataFrame:
        return self._table("life_tables.parquet")

    @property
    def life_tables_single(self) -> pd.DataFrame:
        return self._table("life_tables_single.csv")

    @property
    def findings(self) -> pd.DataFrame:
        return self._table("findings.csv")

    @property
    def headlines(self) -> pd.DataFrame:
        return self._table("headlines.csv")

    @property
    def published(self) -> pd.DataFrame:
        return self._table("published.csv")

    @property
    def trends(self) -> pd.DataFrame:
        return self._table("trends.parquet")

    @property
    def evidence(self) -> pd.DataFrame:
        return self._table("evidence.csv")

    @property
    def by_area(self) -> pd.DataFrame:
        return self._table("by_area.csv")

    @property
    def comparisons(self) -> pd.DataFrame:
        return self._table("comparisons.csv")

    @property
    def projections(self) -> pd.DataFrame:
        return self._table("projections.csv")

    def _table(self, file: str) -> pd.DataFrame:
        from mortflow.report import export

        if self.folder is None:
            return export.to_frame(self._tables[Path(file).stem])
        if file in _LACKING.get(self.provenance["versions"]["mortflow"].rpartition(".")[0], ()):
            return export.to_frame(export.empty_table(Path(file).stem))
        return export.to_frame(export.read_table(self.folder / file))

    def __repr__(self) -> str:
        from mortflow.report import notebook

        return notebook.text(self.provenance["study"], self.headlines, self.findings)

    def _repr_html_(self) -> str:
        from mortflow.report import notebook

        return notebook.html(self.provenance["study"], self.headlines, self.findings)

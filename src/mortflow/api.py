"""Running and checking studies, and reading their results, from Python.

Every job imports this module, so the heavy imports wait inside the functions.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mortflow.errors import refuse
from mortflow.files import read_json
from mortflow.version import FORMAT_VERSION

if TYPE_CHECKING:
    import pandas as pd

StudyPath = str | os.PathLike[str]


def run(
    *studies: StudyPath,
    out: StudyPath = "results",
    regions: Sequence[str] = (),
    rounds: Sequence[str] = (),
    cores: int | str | None = None,
    profile: str | None = None,
    snakemake_args: Sequence[str] = (),
    progress: Callable[[str], None] | None = None,
) -> list[Path]:
    """Run studies (or, with none, the bundled examples) and return their folders of results.

    Raises InputError for bad input, and RuntimeError if a job fails.
    """
    from mortflow.pipeline.launch import launch
    from mortflow.pipeline.runs import Run
    from mortflow.pipeline.workspace import load_studies
    from mortflow.study.settings import configuration

    loaded = load_studies([*map(Path, studies)] or configuration("config.yaml")["studies"])
    regions, rounds = ([x] if isinstance(x, str) else [*map(str, x)] for x in (regions, rounds))
    runs = [Run.of(name, regions, rounds).folder for name in loaded]
    config = {
        "studies": [str(s.path) for s in loaded.values()],
        "regions": regions,
        "rounds": rounds,
    }
    folder = Path(out).expanduser()
    launch(
        config,
        runs,
        folder.absolute(),
        cores,
        profile,
        snakemake_args,
        progress or (lambda _: None),
    )
    return [folder / name for name in runs]


def check(study: StudyPath) -> str:
    """Read and validate a study, computing nothing, and say what was read and what will run.

    Raises InputError with every problem found.
    """
    from mortflow.study import data, overview
    from mortflow.study.study import load, locate

    loaded = load(locate(os.fspath(study)))
    return overview.describe(loaded, data.read(loaded))


class Results:
    """A folder of results. Each table is read, as a pandas DataFrame, when it is asked for."""

    def __init__(self, folder: StudyPath) -> None:
        self.folder = Path(folder)
        if not (self.folder / "provenance.json").is_file():
            raise refuse(
                folder, "it holds no results", "Name a study's folder, such as results/mokola."
            )
        self.provenance: dict[str, Any] = read_json(self.folder / "provenance.json")
        if self.provenance["format_version"] > FORMAT_VERSION:
            raise refuse(folder, "a later release wrote these results", "Upgrade mortflow.")

    @property
    def estimates(self) -> pd.DataFrame:
        return self._table("estimates.parquet")

    @property
    def life_tables(self) -> pd.DataFrame:
        return self._table("life_tables.parquet")

    @property
    def findings(self) -> pd.DataFrame:
        return self._table("findings.csv")

    @property
    def headlines(self) -> pd.DataFrame:
        return self._table("headlines.csv")

    @property
    def published(self) -> pd.DataFrame:
        return self._table("published.csv")

    def _table(self, name: str) -> pd.DataFrame:
        from mortflow.export import read_frame

        return read_frame(self.folder / name)


def read_results(folder: StudyPath) -> Results:
    """Open the results of a run, such as `results/mokola`."""
    return Results(folder)

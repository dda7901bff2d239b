"""Running and checking studies, and reading their results, from Python.

Every job imports this module, so the heavy imports wait inside the functions.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mortflow.locale import speaking
from mortflow.results import Results

if TYPE_CHECKING:
    import pandas as pd

    from mortflow.inputs.study.study import Study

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
    language: str | None = None,
    only_tables: bool = False,
) -> list[Path]:
    """Run studies (or, with none, the bundled examples) and return their folders of results.

    Raises InputError for bad input, and RuntimeError if a job fails.
    """
    from mortflow.pipeline import launch

    out = Path(out).expanduser()
    config = launch.configure(studies, out, regions, rounds, language, only_tables)
    runs = launch.launch(config, cores, profile, snakemake_args, progress or (lambda _: None))
    return [out / name for name in runs]


def estimate(study: StudyPath | Mapping[str, Any]) -> Results:
    """Compute a study's results here and now, with no Snakemake and no files written.

    `study` is a path, an example's name, or a dictionary laid out like the study file, whose
    tables may be DataFrames. Raises InputError for bad input.
    """
    from mortflow.pipeline.in_memory import compute
    from mortflow.pipeline.runs import Run

    loaded = _loaded(study)
    return Results._in_memory(*compute(loaded, Run(loaded.name)))


def check(study: StudyPath, language: str | None = None) -> str:
    """Read and validate a study, computing nothing, and say what was read and what will run.

    Raises InputError with every problem found.
    """
    from mortflow.inputs import data, overview
    from mortflow.inputs.study.study import load, locate

    loaded = load(locate(os.fspath(study)), language=language)
    with speaking(loaded.language):
        return overview.describe(loaded, data.read(loaded))


def read_tables(study: StudyPath | Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    """A study's tables by kind, as they were understood, with each parent's sums among them.

    `study` is as for `estimate`. Raises InputError for bad input.
    """
    from mortflow.inputs import as_given, data

    return as_given.frames(data.read(_loaded(study)))


def _loaded(study: StudyPath | Mapping[str, Any]) -> Study:
    from mortflow.inputs.study import document
    from mortflow.inputs.study.study import load, locate, of_document

    if isinstance(study, Mapping):
        return of_document(document.from_mapping(study))
    return load(locate(os.fspath(study)))


def read_results(folder: StudyPath) -> Results:
    """Open the results of a run, such as `results/mokola`."""
    return Results(folder)

"""Keeps the start and the end of a process short, since they are most of a small study's run."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

# Before Snakemake's own arguments, this asks for the jobs to start as `warm_start` describes.
WARM = "--warm-start"


class _NoPandas:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("pandas is kept out of this process", name=name)


@contextmanager
def without_pandas() -> Iterator[None]:
    """For a library that would import pandas just to ask whether a value is a DataFrame.

    That takes longer than reading most studies, and the library does without if it fails.
    """
    sys.meta_path.insert(0, refusal := _NoPandas())
    try:
        yield
    finally:
        sys.meta_path.remove(refusal)


def keep_pandas_out() -> None:
    """For a process that seldom needs pandas. pyarrow looks for it only once."""
    import pyarrow as pa

    with without_pandas():
        pa.array([])


@cache
def seldom_collect_garbage() -> None:
    """For a process that keeps most of what it makes. This also shortens its exit.

    Only the first call counts, since what is frozen is never freed.
    """
    gc.freeze()
    atexit.register(gc.freeze)
    gc.set_threshold(200_000)


def run_snakemake() -> None:
    """As `python -m snakemake`, with less time spent on garbage."""
    seldom_collect_garbage()
    if sys.argv[1] == WARM:
        from mortflow.pipeline import warm_start

        del sys.argv[1]
        warm_start.begin()
    from snakemake.cli import main

    main()


if __name__ == "__main__":
    run_snakemake()

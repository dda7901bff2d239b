"""What a rule's script calls: it reads the job's files, runs it, and stamps what it writes."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from mortflow.base.files import read_json, write_if_changed
from mortflow.engine import columns, job
from mortflow.engine.batch import Batch
from mortflow.pipeline import stamps
from mortflow.pipeline.graph import by_name
from mortflow.pipeline.logs import logged


def _keep_freed_memory() -> None:
    """Have glibc reuse each batch's memory. Handing it back and forth costs a tenth of the time."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 256 << 20)
        libc.mallopt(mmap_threshold, 32 << 20)


def run_stage(estimate: Callable[[Batch], None], snakemake: Any) -> None:
    run_job(partial(job.run, estimate), snakemake)


def run_job(work: job.Job, snakemake: Any) -> None:
    _keep_freed_memory()
    with logged(snakemake.log[0]), stamps.reading(snakemake.input) as stamp:
        paths = by_name(snakemake.input)
        inputs = {name: map(columns.read_table, own) for name, own in paths.items()}
        for name, table in work(read_json(snakemake.input.settings), inputs):
            stamps.write(table, snakemake.output[name], stamp)
            del table


@contextmanager
def reporting(snakemake: Any) -> Iterator[dict[str, Any]]:
    """The named inputs of a job whose outputs cannot carry a stamp, which goes beside them."""
    with logged(snakemake.log[0]):
        with stamps.reading(snakemake.input) as stamp:
            yield dict(snakemake.input.items())
        write_if_changed(Path(snakemake.output.stamp), stamp.encode())

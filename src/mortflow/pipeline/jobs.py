"""What a rule's script calls: it reads the job's files, runs it, and stamps what it writes."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mortflow.base.files import read_json, write_if_changed
from mortflow.engine.job import Outputs
from mortflow.pipeline import bundles, computing, graph
from mortflow.pipeline.logs import logged


def _keep_freed_memory() -> None:
    """Have glibc reuse freed memory. Handing it back and forth costs a tenth of the time."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 512 << 20)
        libc.mallopt(mmap_threshold, 32 << 20)


def _planned_inputs(job: str, snakemake: Any) -> dict[str, list[str]]:
    """Any other file among the rule's inputs is Snakemake's to watch, and is not in the stamp."""
    names = graph.SOURCES[job].names
    return {name: list(paths) for name, paths in snakemake.input.items() if name in names}


def compute(
    job: str, snakemake: Any, then: Callable[[Outputs, dict[str, Any]], Outputs] | None = None
) -> None:
    """Run a theme or an audit. `then` gets its tables and settings, and may add to the tables."""
    _keep_freed_memory()
    inputs = _planned_inputs(job, snakemake)
    with logged(snakemake.log[0]), bundles.reading(inputs) as stamp:
        given = {
            name: [bundles.Bundle(path) for path in paths]
            for name, paths in inputs.items()
            if name != "settings"
        }
        settings = read_json(inputs["settings"][0])
        made = computing.run(job, settings, given)
        bundles.write(snakemake.output.results, then(made, settings) if then else made, stamp)


@contextmanager
def presenting(job: str, snakemake: Any) -> Iterator[list[bundles.Bundle]]:
    """The audits' parts, for a job whose outputs cannot carry a stamp, which goes beside them."""
    _keep_freed_memory()
    inputs = _planned_inputs(job, snakemake)
    with logged(snakemake.log[0]):
        with bundles.reading(inputs) as stamp:
            paths = (path for part in graph.PARTS for path in inputs.get(graph.from_job(part), ()))
            yield [bundles.Bundle(path) for path in paths]
        write_if_changed(Path(snakemake.output.stamp), stamp.encode())

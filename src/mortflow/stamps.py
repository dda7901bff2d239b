"""Digests of what each of the workflow's files was made from.

Snakemake's own record can call an old file current after a job has failed. So a job stamps its
outputs with a digest of its inputs' stamps, ingest works out what every stamp should be, and
nothing is reused or published without the right one.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mortflow.errors import RunError
from mortflow.files import checksum

KEY = b"mortflow_made_from"


def of_file(path: str | Path) -> str:
    """A parquet file carries its stamp, and any other is its own. Empty if it cannot be read."""
    import pyarrow.parquet as pq

    try:
        if Path(path).suffix != ".parquet":
            return checksum(Path(path))
        return (pq.read_metadata(path).metadata or {}).get(KEY, b"").decode()
    except (OSError, ValueError):
        return ""


def of_job(inputs: Mapping[str, Any], stamp: Callable[[Any], str] = of_file) -> str:
    """From a job's named inputs, each a path or a list of them."""

    def listed(paths: Any) -> Iterable[Any]:
        return [paths] if isinstance(paths, str | Path) else paths

    named = {name: [stamp(path) for path in listed(paths)] for name, paths in inputs.items()}
    text = json.dumps({name: found for name, found in named.items() if found}, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@contextmanager
def reading(inputs: Mapping[str, Any]) -> Iterator[str]:
    """The stamp for what is made from these inputs, which must not change meanwhile."""
    stamp = of_job(inputs)
    yield stamp
    if of_job(inputs) != stamp:
        raise RunError("A job's inputs changed while it read them. Run the study again.")

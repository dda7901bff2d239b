"""Runs a stage over one job's files, a few regions at a time so that memory stays bounded."""

import ctypes
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from mortflow import columns, schemas, stamps
from mortflow.columns import Labels
from mortflow.files import read_json
from mortflow.methods.arrays import Array
from mortflow.stages.batch import Batch, Design
from mortflow.stages.results import Results

# Rounds of regions times replicates in one batch: arrays then stay at a few megabytes.
BATCH_SIZE = 20_000


def _keep_freed_memory() -> None:
    """Have glibc reuse each batch's memory. Handing it back and forth costs a tenth of the time."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 256 << 20)
        libc.mallopt(mmap_threshold, 32 << 20)


def run(
    stage: Callable[[Batch], None], inputs: Mapping[str, Any], outputs: Mapping[str, Any]
) -> None:
    """`inputs` names the job's `settings` file, and its files for each table and for `links`."""
    _keep_freed_memory()
    with stamps.reading(inputs) as stamp:
        plan, labels = read_json(inputs["settings"]), Labels()
        tables = {
            kind: columns.read(paths, schemas.INPUTS.get(kind, schemas.LINKS), labels)
            for kind, paths in inputs.items()
            if kind != "settings"
        }
    results = Results(labels, plan["settings"]["uncertainty.replicates"])
    # NaN is how a method says that it has no answer.
    with np.errstate(all="ignore"):
        for batch in _batches(tables, plan, results):
            stage(batch)
    for name, table in results.tables().items():
        columns.write(table, outputs[name], stamp)


def _batches(
    tables: dict[str, dict[str, Array]], plan: dict[str, Any], results: Results
) -> Iterator[Batch]:
    own = {results.labels.code(name): given for name, given in plan["regions"].items()}
    surveys = {results.labels.code(k): Design(**v) for k, v in plan["surveys"].items()}
    count = len(results.labels.texts)
    units = [np.unique(t["region"].astype(np.int64) * count + t["round"]) for t in tables.values()]
    regions, rounds = np.unique(np.unique(np.concatenate(units)) // count, return_counts=True)
    alike: dict[str, list[int]] = {}
    for place, region in enumerate(regions.tolist()):
        choices = {k: v for k, v in own.get(region, {}).items() if k not in plan["numeric"]}
        alike.setdefault(json.dumps(choices, sort_keys=True), []).append(place)

    number = np.zeros(count, int)
    settings: list[dict[str, Any]] = []
    for choices_text, places in alike.items():
        load = np.cumsum(rounds[places]) * (results.replicates + 1) // BATCH_SIZE
        steps, step = np.unique(load, return_inverse=True)
        number[regions[places]] = len(settings) + step
        settings += [plan["settings"] | json.loads(choices_text)] * len(steps)

    split = {}
    for kind, table in tables.items():
        of_row = number[table["region"]]
        ends = np.cumsum(np.bincount(of_row, minlength=len(settings)))
        split[kind] = np.split(np.argsort(of_row, kind="stable"), ends[:-1])
    for index, shared in enumerate(settings):
        sources = {kind: (tables[kind], split[kind][index]) for kind in tables}
        numbers = {code: given for code, given in own.items() if number[code] == index}
        yield Batch(sources, shared, numbers, surveys, results)

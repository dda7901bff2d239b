"""Runs a stage over one job's tables, a few regions at a time so that memory stays bounded."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from mortflow.engine import columns, schemas
from mortflow.engine.batch import Batch, Design, Draws, choices
from mortflow.engine.columns import Labels
from mortflow.engine.declarations import POOLED, Declaration
from mortflow.engine.sheets import Collected
from mortflow.methods.arrays import Array

# Rounds of regions times replicates in one batch: arrays then stay at a few megabytes.
BATCH_SIZE = 30_000


# A job's tables by name, each in parts that are read when they are asked for, and only once.
Inputs = Mapping[str, Iterable[pa.Table]]
Outputs = Iterator[tuple[str, pa.Table]]


def run(
    estimate: Callable[[Batch], None],
    declared: Declaration,
    plan: dict[str, Any],
    surveys: dict[str, dict[str, Any]],
    inputs: Inputs,
    draws: Draws,
) -> Outputs:
    """`plan` has the stage's `settings` and those of single `regions`, and `surveys` each one's
    design by its round. `inputs` has its tables and the earlier stages' outputs.
    """
    labels = Labels()
    tables = {
        kind: columns.from_tables(inputs[kind], schemas.GIVEN[kind], labels)
        for kind in sorted(inputs)
    }
    results = Collected(labels, plan["settings"]["uncertainty.replicates"])
    designs = {labels.code(round_): Design(**design) for round_, design in surveys.items()}
    # NaN is how a method says that it has no answer.
    with np.errstate(all="ignore"):
        for batch in _batches(declared, tables, plan, designs, results, draws) if tables else ():
            estimate(batch)
    yield from ((name, results.table(name)) for name in declared.outputs)


def _batches(
    declared: Declaration,
    tables: dict[str, dict[str, Array]],
    plan: dict[str, Any],
    surveys: dict[int, Design],
    results: Collected,
    draws: Draws,
) -> Iterator[Batch]:
    own = {results.labels.code(name): given for name, given in plan["regions"].items()}
    if declared.theme == POOLED:
        whole = {kind: (table, np.arange(len(table["region"]))) for kind, table in tables.items()}
        yield Batch(whole, plan["settings"], own, surveys, results, draws)
        return
    count = len(results.labels.texts)
    units = [np.unique(t["region"].astype(np.int64) * count + t["round"]) for t in tables.values()]
    regions, rounds = np.unique(np.unique(np.concatenate(units)) // count, return_counts=True)
    alike: dict[str, list[int]] = {}
    for place, region in enumerate(regions.tolist()):
        alike.setdefault(choices(own.get(region, {})), []).append(place)

    number = np.zeros(count, int)
    size = declared.batch_size or max(BATCH_SIZE // (results.replicates + 1), 1)
    settings: list[dict[str, Any]] = []
    for choices_text, places in alike.items():
        load = np.cumsum(rounds[places]) // size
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
        yield Batch(sources, shared, numbers, surveys, results, draws)

"""What a computing job does, on tables from files or in memory: a theme's stages, or an audit."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from itertools import chain
from typing import Any

import pyarrow as pa

from mortflow.engine import job as engine
from mortflow.engine.batch import Draws
from mortflow.engine.declarations import STAGES, Output, stages_of, taken
from mortflow.engine.job import Outputs
from mortflow.pipeline import graph

Tables = Mapping[str, pa.Table]
# A job's inputs under the names that its rule gives them.
Given = Mapping[str, Sequence[Tables]]


def run(job: str, settings: dict[str, Any], given: Given) -> Outputs:
    if job not in graph.PARTS:
        return _run_theme(job, settings, given)
    # It brings pandas, which most themes do without.
    from mortflow.audit import job as audit

    others = dict(given)
    shards = others.pop(graph.from_job(graph.AUDIT), ())

    def read(wanted: str) -> Iterator[pa.Table]:
        """The tables of this name, from ingest and from every stage."""
        for tables in chain(*others.values()):
            yield from (tables[name] for name in tables if name.rpartition(".")[2] == wanted)

    if job == graph.AUDIT:
        return audit.audit_shard(settings, read)
    return audit.audit_areas(settings, read, shards)


def _run_theme(theme: str, settings: dict[str, Any], given: Given) -> Outputs:
    """Replicates are large, so they are written only if another theme takes them."""
    takers = defaultdict(set)
    for declared in STAGES.values():
        for output in taken(declared):
            takers[output].add(declared.theme)
    made: dict[str, pa.Table] = {}
    given = {**given, graph.from_job(theme): [made]}
    stages = [stage for stage in stages_of(theme) if stage in settings["stages"]]
    readers = Counter(kind for stage in stages for kind in STAGES[stage].reads)
    draws: Draws = {kind: {} for kind, count in readers.items() if count > 1}
    for stage in stages:
        for name, table in run_stage(stage, settings, given, draws):
            output = Output(stage, name)
            if theme in takers[output]:
                made[str(output)] = table
            if table.num_rows and (name != "links" or takers[output] - {theme}):
                yield str(output), table


def run_stage(stage: str, settings: dict[str, Any], given: Given, draws: Draws) -> Outputs:
    declared = STAGES[stage]
    # Where each of its inputs is to be read from.
    places: dict[str, list[tuple[Tables, str]]] = defaultdict(list)
    for kind in declared.reads:
        places[kind] += [(tables, kind) for tables in given.get(kind, ())]
    for output in taken(declared):
        bundles = given.get(graph.from_job(STAGES[output.stage].theme), ())
        places[output.name] += [(own, str(output)) for own in bundles if str(output) in own]
    inputs = {name: (tables[key] for tables, key in own) for name, own in places.items() if own}
    estimate = import_module(f"mortflow.stages.{stage}").estimate
    plan = settings["stages"][stage]
    return engine.run(estimate, declared, plan, settings["surveys"], inputs, draws)

"""The graph of stages, read from the rules that declare it, and the files that flow along it.

A batch is named `shard-pack`, for its regions and its rounds. A job is named for its batch, or for
its shard alone if it takes every round, or WHOLE if it takes every area too.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePath

from mortflow.base.paths import WORKFLOW
from mortflow.engine.declarations import STAGES

WHOLE = "whole"
_EARLIER = r'earlier\(\s*rules\.estimate_(\w+)\.output\.(\w+)(?:,\s*only_if="([\w.]+)")?'


@cache
def upstream() -> dict[str, list[tuple[str, str, str]]]:
    """What each stage takes from others: their name, their output, and any `only_if` setting.

    The stages are in an order that can be run, since a rule can name only those before it.
    """
    snakefile = (WORKFLOW / "Snakefile").read_text("utf-8")
    included = re.findall(r'^include: "(.*)"', snakefile, re.MULTILINE)
    text = "\n".join((WORKFLOW / name).read_text("utf-8") for name in included)
    rules = re.findall(r"^rule estimate_(\w+):(.*?)output:", text, re.MULTILINE | re.DOTALL)
    return {stage: re.findall(_EARLIER, inputs) for stage, inputs in rules}


def overlapping(job: str, names: Iterable[str]) -> list[str]:
    """The batches or jobs that have regions and rounds in common with this one."""
    own = f"{job}-"
    return [n for n in names if WHOLE in (job, n) or own.startswith(f"{n}-") or n.startswith(own)]


def by_name(paths: Iterable[str]) -> dict[str, list[str]]:
    """A job's tables, by what each is of: `children`, `links` and so on."""
    found: dict[str, list[str]] = {}
    for path in map(PurePath, paths):
        if path.suffix == ".parquet":
            found.setdefault(path.stem, []).append(path.as_posix())
    return found


@dataclass
class Jobs:
    """Which batches have each table, and which jobs each stage has. Paths start at the work folder.

    `changed` lists the settings that are not at their default in every region, and `whole`
    the tables that there are for all the areas together.
    """

    tables: dict[str, list[str]] = field(default_factory=dict)
    stages: dict[str, list[str]] = field(default_factory=dict)
    changed: list[str] = field(default_factory=list)
    whole: list[str] = field(default_factory=list)

    def table(self, kind: str, job: str) -> list[str]:
        if job == WHOLE or kind == "areas":
            return [f"tables/{WHOLE}/{kind}.parquet"] * (kind in self.whole)
        batches = overlapping(job, self.tables.get(kind, ()))
        return [f"tables/{batch}/{kind}.parquet" for batch in batches]

    def output(self, stage: str, name: str, job: str, only_if: str = "") -> list[str]:
        jobs = self.stages.get(stage, ()) if only_if in ("", *self.changed) else ()
        return [f"stages/{stage}/{own}/{name}.parquet" for own in overlapping(job, jobs)]

    def from_every_stage(self, name: str, job: str) -> list[str]:
        writers = (stage for stage in upstream() if name in STAGES[stage].outputs)
        return [path for stage in writers for path in self.output(stage, name, job)]

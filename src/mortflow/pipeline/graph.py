"""What each job reads. The rules, their scripts and `mortflow.estimate` all take it from here.

A theme's inputs are those that its stages declare. Paths start at the run's work folder.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from mortflow.engine.declarations import POOLED, STAGES, THEMES, stages_of, taken

# In place of a shard's name, for a job or a table that is of the whole study.
WHOLE = "whole"
AUDIT, AUDIT_AREAS = "audit", "audit_areas"
SHARDED_THEMES = tuple(theme for theme in THEMES if theme != POOLED)


class Sources(NamedTuple):
    # Kinds of table, from ingest.
    tables: tuple[str, ...]
    # Earlier jobs.
    jobs: tuple[str, ...]
    # Other files that ingest writes.
    files: tuple[str, ...] = ("settings",)

    @property
    def names(self) -> list[str]:
        """The rule's named inputs."""
        return [*self.tables, *map(from_job, self.jobs), *self.files]


def from_job(job: str) -> str:
    return f"from_{job}"


def _of_theme(theme: str) -> Sources:
    stages = stages_of(theme).values()
    earlier = {STAGES[output.stage].theme for stage in stages for output in taken(stage)}
    return Sources(
        tuple(dict.fromkeys(kind for stage in stages for kind in stage.reads)),
        tuple(other for other in THEMES if other in earlier and other != theme),
    )


# The jobs that each write a bundle, in an order that can be run.
COMPUTING = {theme: _of_theme(theme) for theme in THEMES} | {
    AUDIT: Sources(("findings", "rounds", "pooled", "published"), SHARDED_THEMES),
    AUDIT_AREAS: Sources(("areas",), (POOLED, AUDIT)),
}
# The jobs that make the files to publish, from the audits' parts. An area's pooled rows come first.
PARTS = (AUDIT_AREAS, AUDIT)
PRESENTING = {
    "gather": Sources((), PARTS, ()),
    "write_report": Sources((), PARTS, ("shown", "about", "provenance")),
    "write_workbook": Sources((), PARTS, ("shown", "about")),
}
SOURCES = COMPUTING | PRESENTING | {"publish": Sources((), (), ("saved", "about", "provenance"))}


def table_path(kind: str, shard: str) -> str:
    return f"tables/{shard}/{kind}.zip"


def settings_path(job: str, shard: str) -> str:
    return f"settings/{job}/{shard}.json"


def output_path(job: str, shard: str) -> str:
    return f"computed/{job}/{shard}.zip"


@dataclass
class Layout:
    """What there is in one run: the shards of each kind of table and of each job, and more files.

    `files` has the input tables that are `shown` in the report, those `saved` with the results, and
    so on.
    """

    tables: dict[str, list[str]] = field(default_factory=dict)
    jobs: dict[str, list[str]] = field(default_factory=dict)
    files: dict[str, list[str]] = field(default_factory=dict)

    def inputs(self, job: str, shard: str = WHOLE) -> dict[str, list[str]]:
        """A job's files by name, less the names that have none in this run."""
        sources = SOURCES[job]
        files = self.files | {"settings": [settings_path(job, shard)]}
        found = {name: files.get(name, []) for name in sources.files}
        for kind in sources.tables:
            if shard in self.tables.get(kind, ()):
                found[kind] = [table_path(kind, shard)]
        for earlier in sources.jobs:
            shards = (own for own in self.jobs.get(earlier, ()) if shard in (own, WHOLE))
            found[from_job(earlier)] = [output_path(earlier, own) for own in shards]
        return {name: paths for name, paths in found.items() if paths}

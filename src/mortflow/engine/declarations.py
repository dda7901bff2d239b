"""What each stage declares, in the YAML file beside its code. docs/contributing.md has the keys.

The graph of jobs, the study file's schema and defaults, the kinds of table, the report's sections
and the manual's reference tables all come from these. They are YAML so that reading them imports
no stage.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, NamedTuple

from mortflow.base.paths import PACKAGE
from mortflow.base.yaml_files import read_yaml
from mortflow.engine import declared_keys
from mortflow.engine.declared_keys import DeclarationError, require_known

Entries = dict[str, dict[str, Any]]
SEXES = ("male", "female", "both")
# Each has a rule, whose job runs the theme's stages. A stage takes only from its own or earlier.
THEMES = ("children", "ages", "adults", "deaths", "life_tables", "best_estimate", "areas")
# This theme has one job for the whole study. The others have one for each shard of regions.
POOLED = "areas"
# Every stage writes these, and may declare the others under `writes`.
ALWAYS_WRITTEN = ("estimates", "life_tables", "findings")
ALSO_WRITTEN = (
    "links",
    "points",
    "life_tables_single",
    "trends",
    "evidence",
    "comparisons",
    "projections",
)


class Output(NamedTuple):
    stage: str
    name: str

    def __str__(self) -> str:
        return f"{self.stage}.{self.name}"


class Needs(tuple[tuple[str, ...], ...]):
    """Conditions that a study must all meet, each by having any one of its terms.

    A term is a table, a table `twice` (in two rounds of a region), or a setting that is not at its
    default. `points` stands for the tables of every method that offers some.
    """

    @classmethod
    def parse(cls, conditions: list[str]) -> "Needs":
        return cls(tuple(condition.split(" or ")) for condition in conditions)

    def unmet(self, had: Collection[str]) -> tuple[str, ...]:
        """The terms of the first condition that is not met; none if all are."""
        for condition in self:
            terms = POINT_TABLES if condition == ("points",) else condition
            if not any(term in had for term in terms):
                return terms
        return ()


@dataclass(frozen=True)
class Declaration:
    """`declared_keys.STAGE` says what each key holds."""

    theme: str = ""
    needs: Needs = field(default_factory=Needs)
    reads: list[str] = field(default_factory=list)
    takes: list[str] = field(default_factory=list)
    writes: list[str] = field(default_factory=list)
    batch_size: int = 0
    shared_settings: list[str] = field(default_factory=list)
    shared_methods: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    errors: list[dict[str, Any]] = field(default_factory=list)
    tables: Entries = field(default_factory=dict)
    settings: Entries = field(default_factory=dict)
    methods: Entries = field(default_factory=dict)
    finding_kinds: Entries = field(default_factory=dict)
    indicators: dict[str, tuple[str, int]] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path, keys: declared_keys.Keys = declared_keys.STAGE) -> "Declaration":
        declared_keys.check(given := read_yaml(path), keys, path.name)
        return cls(**given | {"needs": Needs.parse(given.get("needs", []))})

    @property
    def outputs(self) -> list[str]:
        return [*ALWAYS_WRITTEN, *self.writes]

    @property
    def all_settings(self) -> list[str]:
        """With those of the shared steps: replicates, the model family and life tables."""
        common = [name for name in COMMON.settings if name.startswith("uncertainty.")]
        if "family" in self.shared_settings:
            common.append("model_tables")
        if "life_tables_single" in self.writes:
            common += ["life_table.extend_to", "life_table.single_years"]
        return list(dict.fromkeys([*common, *self.shared_settings, *self.settings]))

    def needs_of(self, method: str) -> Needs:
        """What one of its methods needs to give results, which `mortflow check` reports."""
        own = self.methods[method].get("needs")
        return Needs.parse(own) if own else self.needs


COMMON = Declaration.read(PACKAGE / "demography/common.yaml", declared_keys.COMMON)
_DECLARED = {path.stem: Declaration.read(path) for path in sorted(PACKAGE.glob("stages/*.yaml"))}


def _gathered(section: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for declaration in (COMMON, *_DECLARED.values()):
        entries = getattr(declaration, section)
        if twice := found.keys() & entries.keys():
            raise DeclarationError(f"{min(twice)} is among the {section} of two declarations.")
        found |= entries
    return found


TABLES: Entries = _gathered("tables")
SETTINGS: Entries = _gathered("settings")
FINDING_KINDS: Entries = _gathered("finding_kinds")
INDICATORS: dict[str, tuple[str, int]] = _gathered("indicators")
# In the order of the report.
METHODS: Entries = dict(sorted(_gathered("methods").items(), key=lambda item: item[1]["place"]))


def taken(stage: Declaration) -> list[Output]:
    """The earlier stages' outputs that a stage is given. A bare name is of all that write it."""
    found = []
    for writer, _, name in (entry.rpartition(".") for entry in stage.takes):
        writers = [other for other, declared in _DECLARED.items() if name in declared.outputs]
        found += [Output(other, name) for other in ([writer] if writer else writers)]
    return found


def check_names(name: str, stage: Declaration) -> None:
    """Refuse a declaration that names what does not exist, or takes from a later theme."""
    outputs = [str(Output(n, output)) for n, other in _DECLARED.items() for output in other.outputs]
    terms = [*TABLES, *(f"{kind} twice" for kind in TABLES), *SETTINGS, "points"]
    needs = [stage.needs, *map(stage.needs_of, stage.methods)]
    for key, given, known in (
        ("theme", [stage.theme], THEMES),
        ("needs", [term for own in needs for condition in own for term in condition], terms),
        ("reads", stage.reads, TABLES),
        ("takes", stage.takes, [*outputs, *ALSO_WRITTEN]),
        ("writes", stage.writes, ALSO_WRITTEN),
        ("shared_settings", stage.shared_settings, SETTINGS),
        ("shared_methods", stage.shared_methods, METHODS),
        ("findings", stage.findings, FINDING_KINDS),
        ("errors", [row["method"] for row in stage.errors], METHODS),
    ):
        require_known(given, known, f"{name}.yaml, {key}")
    allowed = THEMES[: THEMES.index(stage.theme) + 1]
    for output in taken(stage):
        if (theme := _DECLARED[output.stage].theme) in THEMES and theme not in allowed:
            raise DeclarationError(
                f"{name}.yaml takes {output}, which is of the later theme {theme}. Move one of the "
                "two stages to another theme."
            )


def _in_running_order() -> dict[str, Declaration]:
    for name, stage in _DECLARED.items():
        check_names(name, stage)
    earlier = {name: [own.stage for own in taken(stage)] for name, stage in _DECLARED.items()}
    try:
        order = list(TopologicalSorter(earlier).static_order())
    except CycleError as error:
        raise DeclarationError(f"These stages take from each other: {error.args[1]}.") from None
    order.sort(key=lambda name: THEMES.index(_DECLARED[name].theme))
    return {name: _DECLARED[name] for name in order}


STAGES = _in_running_order()
POINT_TABLES = tuple(
    dict.fromkeys(
        term
        for stage in STAGES.values()
        if "points" in stage.writes
        for term in stage.needs[0]
        if term in stage.reads
    )
)


def stages_of(theme: str) -> dict[str, Declaration]:
    return {name: stage for name, stage in STAGES.items() if stage.theme == theme}

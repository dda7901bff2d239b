"""What each stage declares, in the YAML file beside its code. docs/contributing.md has the keys.

The study file's schema and defaults, the kinds of table, the report's sections and the manual's
reference tables all come from these. They are YAML so that reading them imports no stage.
"""

from dataclasses import dataclass, field
from typing import Any

from mortflow.base.paths import PACKAGE
from mortflow.base.yaml_files import read_yaml

Entries = dict[str, dict[str, Any]]
SEXES = ("male", "female", "both")


@dataclass(frozen=True)
class Declaration:
    # The tables that the stage is given.
    reads: list[str] = field(default_factory=list)
    # What it writes besides estimates, life tables and findings: `links`, `points` and so on.
    writes: list[str] = field(default_factory=list)
    # A job takes one batch of rounds, unless the stage compares a region's rounds.
    across_rounds: bool = False
    # One job takes all of a study's `areas`, in every round, whichever are chosen for the run.
    across_regions: bool = False
    # The rounds of regions in one batch, for a stage whose arrays do not grow with the replicates.
    batch_size: int = 0
    # The tables that it runs on, besides those that its own methods need.
    needs: list[str] = field(default_factory=list)
    # It runs only in a study with one of these: a table, a table `twice`, or a changed setting.
    only_with: list[str] = field(default_factory=list)
    # Those that it uses and another declares.
    shared_settings: list[str] = field(default_factory=list)
    shared_methods: list[str] = field(default_factory=list)
    # The codes of the findings that it can make.
    findings: list[str] = field(default_factory=list)
    # What it brings to the project, by name.
    tables: Entries = field(default_factory=dict)
    settings: Entries = field(default_factory=dict)
    methods: Entries = field(default_factory=dict)
    finding_kinds: Entries = field(default_factory=dict)
    indicators: dict[str, tuple[str, int]] = field(default_factory=dict)

    @property
    def runs_on(self) -> set[str]:
        """It runs wherever there is one of these tables."""
        return {*self.needs, *(k for method in self.methods.values() for k in method["needs"])}

    @property
    def outputs(self) -> list[str]:
        return ["estimates", "life_tables", "findings", *self.writes]

    @property
    def all_settings(self) -> list[str]:
        """With those of the engine's verbs: replicates, the model family and life tables."""
        common = [name for name in COMMON.settings if name.startswith("uncertainty.")]
        if "family" in self.shared_settings:
            common.append("model_tables")
        if "life_tables_single" in self.writes:
            common += ["life_table.extend_to", "life_table.single_years"]
        return list(dict.fromkeys([*common, *self.shared_settings, *self.settings]))


COMMON_FILE = PACKAGE / "engine/common.yaml"
STAGE_FILES = sorted((PACKAGE / "stages").glob("*.yaml"))
COMMON = Declaration(**read_yaml(COMMON_FILE))
STAGES = {path.stem: Declaration(**read_yaml(path)) for path in STAGE_FILES}


def _gathered(section: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for declaration in (COMMON, *STAGES.values()):
        entries = getattr(declaration, section)
        if twice := found.keys() & entries.keys():
            raise ValueError(f"{min(twice)} is among the {section} of two declarations")
        found |= entries
    return found


TABLES: Entries = _gathered("tables")
SETTINGS: Entries = _gathered("settings")
FINDING_KINDS: Entries = _gathered("finding_kinds")
INDICATORS: dict[str, tuple[str, int]] = _gathered("indicators")
# In the order of the report.
METHODS: Entries = dict(sorted(_gathered("methods").items(), key=lambda item: item[1]["place"]))

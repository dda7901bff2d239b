"""What a study's data allow, and what one more table would add."""

from dataclasses import dataclass, field

from mortflow.audit import names
from mortflow.engine.declarations import METHODS
from mortflow.engine.kinds import KINDS
from mortflow.inputs import overview
from mortflow.inputs.data import Data

# The tables that add to other methods, and so are not found from what a method lacks.
_ADDS_TO = {"hiv": "parents", "migration": "deaths"}


@dataclass
class Outlook:
    allowed: list[str] = field(default_factory=list)
    # By kind of table, the methods that it would bring.
    gains: dict[str, list[str]] = field(default_factory=dict)


def of(data: Data) -> Outlook:
    found, had = Outlook(), data.has
    shown = [name for name in METHODS if name != "uncorrected_estimate"]
    allowed = [name for name in shown if not overview.lacks(name, had)]
    found.allowed = list(map(names.title, allowed))
    for kind in (kind for kind in KINDS if not KINDS[kind].is_figures):
        more = had | {f"{kind} twice" if kind in had else kind}
        gained = [name for name in shown if name not in allowed and not overview.lacks(name, more)]
        if kind not in had and _ADDS_TO.get(kind) in had:
            gained = [KINDS[kind].method]
        if gained:
            found.gains[kind] = list(map(names.title, gained))
    return found

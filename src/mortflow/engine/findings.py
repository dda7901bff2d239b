"""Every kind of finding, from the one that matters most to the one that matters least."""

from typing import NamedTuple

from mortflow.engine.declarations import FINDING_KINDS
from mortflow.locale import Message

SEVERITIES = ("error", "warning", "info")


class FindingKind(NamedTuple):
    severity: str
    title: str
    # When it is made, for the manual.
    when: str
    # Whether the finding is the reason that an estimate has no value.
    explains: bool = False
    # Whether it keeps the series that it flags out of the best estimate.
    withholds: bool = False
    # What a warning puts in doubt: the `estimates` of its method and all that is made from them,
    # only that `result` itself, the `data` at large, or `nothing`.
    touches: str = "estimates"


KINDS = {
    code: FindingKind(**entry)
    for code, entry in sorted(
        FINDING_KINDS.items(), key=lambda item: SEVERITIES.index(item[1]["severity"])
    )
}
RANK = {code: rank for rank, code in enumerate(KINDS)}
EXPLAINING = {code for code, kind in KINDS.items() if kind.explains}
WITHHOLDING = {code for code, kind in KINDS.items() if kind.withholds}
FEW_DEATHS = 10


class Finding(NamedTuple):
    """A row of findings.csv, before the audit words it."""

    region: str
    round: str
    method: str
    sex: str
    age: int | None
    code: str
    message: Message
    variant: str = ""

"""Which table is being read, and where each step reports how it read it."""

from collections.abc import Sequence
from dataclasses import dataclass

from mortflow.engine.kinds import Kind
from mortflow.inputs.log import Log
from mortflow.inputs.study.specs import TableSpec
from mortflow.locale import Message


@dataclass(frozen=True)
class Source:
    """`name` is the file's, with the sheet's once that is chosen."""

    name: str
    kind: Kind
    spec: TableSpec
    log: Log
    # The labels of the study's rounds, which may head columns or blocks.
    rounds: Sequence[str] = ()

    def say(self, how: str | Message) -> None:
        self.log.read(self.name, how)

    def inferred(self, message: Message) -> None:
        self.log.inferred(self.name, self.kind.method, message)

    def doubt(self, message: Message) -> None:
        self.log.doubt(self.name, self.kind.method, message)

"""A shard's estimates, with the questions that the audit asks of them."""

from dataclasses import dataclass

import numpy as np

from mortflow.engine import grouping
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.findings import BIT
from mortflow.methods.arrays import Array


@dataclass(frozen=True)
class Estimates:
    columns: dict[str, Array]
    labels: Labels

    def __len__(self) -> int:
        return len(self.columns["value"])

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def take(self, rows: Array) -> "Estimates":
        return Estimates(grouping.rows(self.columns, rows), self.labels)

    def is_(self, **texts: str | tuple[str, ...]) -> Array:
        """Whether each row has these labels, or one of several."""
        found = np.ones(len(self), bool)
        for name, wanted in texts.items():
            wanted = (wanted,) if isinstance(wanted, str) else wanted
            found &= self.labels.translate(self[name], dict.fromkeys(wanted, 1)) > 0
        return found

    def flagged(self, *codes: str) -> Array:
        return self["flags"] & sum(BIT[code] for code in codes) != 0

    def summaries(self) -> "Estimates":
        return self.take((self["age"] == NO_AGE) & np.isfinite(self["value"]))

    def text(self, name: str, at: int) -> str:
        return self.labels.texts[self[name][at]]

"""A few thousand rows, with the little querying that the report needs.

pandas would take longer to import than these take to sort through.
"""

from collections.abc import Iterable
from typing import Any

from mortflow.engine import columns

Row = dict[str, Any]


class Rows(list[Row]):
    @classmethod
    def read(cls, paths: Iterable[str]) -> "Rows":
        return cls(row for path in paths for row in columns.to_rows(columns.read_table(path)))

    def where(self, **wanted: object) -> "Rows":
        """The rows with these values; a tuple stands for any of several."""
        rows: Iterable[Row] = self
        for name, value in wanted.items():
            options = value if isinstance(value, tuple) else (value,)
            rows = [row for row in rows if row[name] in options]
        return Rows(rows)

    def having(self, *names: str) -> "Rows":
        return Rows(row for row in self if all(row[name] is not None for name in names))

    def by(self, *names: str) -> dict[Any, "Rows"]:
        """Groups, in the order met, by one value or by a tuple of several."""
        groups: dict[Any, Rows] = {}
        for row in self:
            key = row[names[0]] if len(names) == 1 else tuple(row[name] for name in names)
            groups.setdefault(key, Rows()).append(row)
        return groups

    def column(self, name: str) -> list[Any]:
        return [row.get(name) for row in self]

    def value(self, **wanted: object) -> Any:
        return next((row["value"] for row in self.where(**wanted)), None)

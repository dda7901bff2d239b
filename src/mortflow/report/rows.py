"""A few thousand rows, with the little querying that the report needs.

pandas would take longer to import than these take to sort through.
"""

from collections.abc import Iterable
from typing import Any

import pyarrow.compute as pc

from mortflow.engine import columns

Row = dict[str, Any]


class Rows(list[Row]):
    @classmethod
    def read(cls, paths: Iterable[str], regions: list[str] | None = None) -> "Rows":
        found = cls()
        for table in map(columns.read_table, paths):
            if regions is not None:
                table = table.filter(pc.is_in(table["region"], columns.strings(regions)))
            found += columns.to_rows(table)
        return found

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

"""The kinds of table, and the columns that each takes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mortflow.engine.declarations import TABLES

PLACE = ("region", "round", "date")


class Kind(NamedTuple):
    name: str
    # The method under which findings about the table are filed.
    method: str
    labels: Sequence[str]
    # Each is a set of numeric columns that is enough.
    forms: Sequence[Sequence[str]]
    about: str = ""
    # The first and last five-year groups that the methods use. A kind without them takes all ages.
    ages: Sequence[int] | None = None
    optional_numbers: Sequence[str] = ()
    # Whether the first of those groups is used only where it is whole, and is never missed.
    spare_first_group: bool = False
    # Whom the rows are about, if no column says.
    sex: str = "both"
    # Whether it counts children, so that the women in its title are their mothers.
    of_children: bool = False
    # Whether a row that is absent counts nobody.
    sparse: bool = False
    # A table with no round is a series over the years, which a region's areas share.
    place: Sequence[str] = PLACE

    @property
    def numbers(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys([c for form in (*self.forms, self.optional_numbers) for c in form])
        )

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.place, *self.labels, *self.numbers)

    @property
    def sex_column(self) -> str | None:
        """The column that the sexes in a wide table's headers stand for."""
        return next((name for name in ("sex", "respondent_sex") if name in self.labels), None)

    @property
    def is_figures(self) -> bool:
        """Whether it holds figures to compare with, whose labels may be empty, and not data."""
        return "source" in self.labels

    @property
    def required_labels(self) -> tuple[str, ...]:
        if self.is_figures:
            return ("method" if "method" in self.labels else "date", "indicator")
        return tuple(c for c in self.labels if c not in ("sex", "respondent_sex", "parent"))


def _kind(name: str, entry: dict[str, Any]) -> Kind:
    given = {
        key: value for key, value in entry.items() if key not in ("method", "stored", "example")
    }
    return Kind(name, entry.get("method", ""), **given)


# The tables that a study can name. The others are made from records, or by ingest.
_NAMED = [_kind(name, entry) for name, entry in TABLES.items() if "forms" in entry]
KINDS = {kind.name: kind for kind in sorted(_NAMED, key=lambda kind: kind.is_figures)}
ROUNDLESS = tuple(name for name, kind in KINDS.items() if "round" not in kind.place)
STANDARD = Kind("standard", "", ("age",), (("lx",),))
INDICES = ("1q0", "5q0", "45q15", "e0", "35q15", "neonatal")
INQUIRIES = ("census", "dhs", "mics", "survey", "register")
SHARES = ("proportion_alive", "proportion_dead", "qx", "prevalence", "art", "pmtct")
# The numeric columns that are not counts, and so cannot be added up.
NOT_COUNTS = (*SHARES, "rate", "mean_age", "value", "lower_limit", "upper_limit", "lx", "ex")
# The `parity` of the women who gave none.
NOT_STATED = "not stated"
# In a wide table, the only figures that one column can give for both sexes.
SHARED = ("women", "respondents", "mean_age")

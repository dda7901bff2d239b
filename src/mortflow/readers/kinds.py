"""The kinds of table, and the columns that each takes."""

from typing import NamedTuple


class Kind(NamedTuple):
    labels: tuple[str, ...]
    # Each is a set of numeric columns that is enough.
    forms: tuple[tuple[str, ...], ...]
    method: str
    # The first and last five-year groups that the methods use. A kind without them takes all ages.
    ages: tuple[int, int] | None = None
    optional_numbers: tuple[str, ...] = ()

    @property
    def numbers(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys([c for form in (*self.forms, self.optional_numbers) for c in form])
        )

    @property
    def columns(self) -> tuple[str, ...]:
        return (*PLACE, *self.labels, *self.numbers)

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


PLACE = ("region", "round", "date")
_BY_AGE = ("sex", "age")
_ALIVE = (("alive", "dead"), ("proportion_alive",))
KINDS = {
    "population": Kind(_BY_AGE, (("population",),), "age_quality"),
    "deaths": Kind(_BY_AGE, (("deaths",),), "death_distribution"),
    "migration": Kind(_BY_AGE, (("net_migrants",),), "death_distribution"),
    "rates": Kind(_BY_AGE, (("rate",),), "life_table"),
    "children": Kind(
        _BY_AGE,
        (("women", "ever_born", "dead"), ("women", "ever_born", "surviving")),
        "child_mortality",
        (15, 45),
    ),
    "births": Kind(("age",), (("women", "ever_born", "births"),), "pf_ratio", (15, 45)),
    "parents": Kind(
        ("parent", "respondent_sex", "age"), _ALIVE, "orphanhood", (5, 60), ("mean_age",)
    ),
    "siblings": Kind(("sex", "respondent_sex", "age"), _ALIVE, "siblings", (20, 45)),
    "sisters": Kind(
        ("age",), (("respondents", "sisters", "maternal_deaths"),), "sisterhood", (15, 60)
    ),
    "differentials": Kind(("variable", "group"), (("ever_born", "dead"),), "differentials"),
    "indices": Kind(("sex", "indicator"), (("value",),), "life_table"),
    "published": Kind(
        ("method", "variant", "sex", "group", "age", "indicator", "source"), (("value",),), ""
    ),
    "reference": Kind(("sex", "indicator", "source"), (("value",),), ""),
}
STANDARD = Kind(("age",), (("lx",),), "")
INDICES = ("1q0", "5q0", "45q15", "e0")
# The numeric columns that are not counts, and so cannot be added up.
NOT_COUNTS = ("rate", "proportion_alive", "mean_age", "value", "lx")
# In a wide table, the only figures that one column can give for both sexes.
SHARED = ("women", "mean_age")

"""Series: the rows of a table that differ only in age, and how to match them between tables."""

from dataclasses import dataclass, fields, replace

import numpy as np

from mortflow.engine import grouping
from mortflow.engine.schemas import UNIT
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array

UNIT_AND_SEX = ("region", "round", "sex")


@dataclass(frozen=True)
class Keys:
    """What each series is of. Text is held as codes in the job's labels; `date` is the round's."""

    region: Array
    round: Array
    date: Array
    variant: Array
    sex: Array
    group: Array

    def __len__(self) -> int:
        return len(self.region)

    def __getitem__(self, index: Array) -> "Keys":
        return Keys(**{name: values[index] for name, values in self.columns().items()})

    def __add__(self, other: "Keys") -> "Keys":
        both = zip(self.columns().values(), other.columns().values(), strict=True)
        return Keys(*(np.concatenate(pair) for pair in both))

    def columns(self) -> dict[str, Array]:
        return dict(vars(self))

    def but(self, **changes: Array | float) -> "Keys":
        return replace(self, **{k: np.broadcast_to(v, len(self)) for k, v in changes.items()})

    def identity(self, on: tuple[str, ...]) -> Array:
        return grouping.identity(self.columns(), on)

    def find(self, wanted: "Keys", on: tuple[str, ...] = UNIT_AND_SEX) -> Array:
        """The place here of the first series that matches each one wanted, or -1."""
        return grouping.find(self.columns(), wanted.columns(), on)

    def first(self, on: tuple[str, ...]) -> Array:
        """The place of the first series of each combination."""
        return np.sort(np.unique(self.identity(on), return_index=True)[1])

    def families(self, on: tuple[str, ...]) -> Array:
        """The places of the series that agree in these fields: a row each, by date, then -1."""
        identity = self.identity(on)
        order = np.lexsort((self.date, identity))
        _, starts, row = np.unique(identity[order], return_index=True, return_inverse=True)
        column = np.arange(len(self)) - starts[row]
        places = np.full((len(starts), column.max(initial=0) + 1), -1)
        places[row, column] = order
        return places

    def sex_pairs(self, field: str = "sex") -> tuple[Array, Array]:
        """The places of the male series that have a female one beside them, and of those."""
        male = np.flatnonzero(getattr(self, field) == MALE)
        female = self.find(self[male].but(**{field: FEMALE}), EVERY_FIELD)
        return male[female >= 0], female[female >= 0]

    def lacking_both(self, field: str = "sex") -> tuple[Array, Array]:
        """As `sex_pairs`, where the table has no series for both sexes."""
        male, female = self.sex_pairs(field)
        absent = self.find(self[male].but(**{field: BOTH}), EVERY_FIELD) < 0
        return male[absent], female[absent]


EVERY_FIELD = (*UNIT, "variant", "sex", "group")


def take(values: Array, places: Array, axis: int = 0) -> Array:
    """The series at these places, and NaN for -1."""
    shape = (*values.shape[:axis], *places.shape, *values.shape[axis + 1 :])
    if not values.shape[axis]:
        return np.full(shape, np.nan)
    taken = values[(slice(None),) * axis + (places,)].astype(float, copy=False)
    taken[(slice(None),) * axis + (places < 0,)] = np.nan
    return taken


def as_point(values: Array) -> Array:
    """Blank in place the replicates of what has no estimate, so all average the same ages."""
    values[1:, np.isnan(values[0])] = np.nan
    return values


def unless_given(given: Array, estimated: Array) -> Array:
    """Each series' given value, else its estimate. Given values alone need no replicates."""
    lacking = np.isnan(given)
    return np.where(
        lacking, estimated if np.isfinite(estimated[0][lacking]).any() else np.nan, given[None]
    )


def layouts(*features: Array, where: Array) -> list[tuple[Array, list[int]]]:
    """The places of the series that share each combination of whole-number features."""
    places = np.flatnonzero(where)
    rows = np.stack([feature[places] for feature in features], axis=-1).astype(int)
    kinds, kind = np.unique(rows, axis=0, return_inverse=True)
    return [(places[kind == number], row.tolist()) for number, row in enumerate(kinds)]


@dataclass(frozen=True)
class Rows:
    """A table in long form: the series' keys, and for each row its series and its values."""

    kind: str
    keys: Keys
    series: Array
    columns: dict[str, Array]

    @classmethod
    def of(cls, kind: str, columns: dict[str, Array]) -> "Rows":
        """From columns in which each series' rows are together."""
        keys = Keys(**{field.name: columns[field.name] for field in fields(Keys)})
        starts = grouping.starts(keys.identity(EVERY_FIELD))
        return cls(kind, keys[starts], np.cumsum(starts) - 1, columns)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]


@dataclass(frozen=True)
class Grid:
    """A table's totals as arrays of series by age, with NaN where it has no row."""

    rows: Rows
    ages: Array

    @property
    def keys(self) -> Keys:
        return self.rows.keys

    def cells(self) -> Array:
        """Each row's place among the flattened cells, or -1 at an age that the grid lacks."""
        age = self.rows["age"]
        column = np.minimum(np.searchsorted(self.ages, age), len(self.ages) - 1)
        fits = (self.ages[column] == age) | np.isnan(age)
        return np.where(fits, self.rows.series * len(self.ages) + column, -1)

    def __getitem__(self, name: str) -> Array:
        cells, values = self.cells(), self.rows[name]
        used = (cells >= 0) & (self.rows.columns.get("cluster", -1) < 0)
        grid = np.full((len(self.keys) * len(self.ages), *values.shape[1:]), np.nan)
        grid[cells[used]] = values[used]
        return grid.reshape(len(self.keys), len(self.ages), *values.shape[1:])


# The ages of a table that has none.
AGELESS = np.zeros(1)

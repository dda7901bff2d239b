"""Grouping and matching rows by their labels."""

from collections.abc import Mapping, Sequence

import numpy as np

from mortflow.methods.arrays import Array

# A table, as an array for each column.
Columns = dict[str, Array]


def identity(columns: Mapping[str, Array], names: Sequence[str]) -> Array:
    """One number for each combination of these whole-number columns, which sorts as they do."""
    total, size = np.zeros(len(columns[names[0]]), np.int64), 1
    for name in names:
        codes = columns[name]
        low = int(codes.min()) if len(codes) else 0
        span = int(codes.max(initial=low)) - low + 1
        if size * span >= 2**62:
            total = np.unique(total, return_inverse=True)[1]
            size = len(total)
        total *= span
        total += codes
        total -= low
        size *= span
    return total


def find(among: Mapping[str, Array], wanted: Mapping[str, Array], names: Sequence[str]) -> Array:
    """The place among the first rows of the first that matches each one wanted, or -1."""
    count = len(among[names[0]])
    if not count:
        return np.full(len(wanted[names[0]]), -1)
    both = {name: np.concatenate([among[name], wanted[name]]) for name in names}
    own, other = np.split(identity(both, names), [count])
    order = np.argsort(own, kind="stable")
    at = order[np.minimum(np.searchsorted(own[order], other), count - 1)]
    return np.where(own[at] == other, at, -1)


def starts(values: Array) -> Array:
    """Whether each element begins a run of equal ones."""
    return np.append(True, values[1:] != values[:-1])[: len(values)]


def rows(columns: Mapping[str, Array], which: Array | slice) -> dict[str, Array]:
    return {name: values[which] for name, values in columns.items()}


def padded(places: Array, rows: Array, count: int) -> Array:
    """A row for each of `count` groups with its places, then -1. `rows` numbers their groups."""
    order = np.argsort(rows, kind="stable")
    column = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order])
    found = np.full((count, column.max(initial=0) + 1), -1)
    found[rows[order], column] = places[order]
    return found

"""Reads the variables of a standard format, whose names and codes are known."""

import math
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortflow.errors import refuse
from mortflow.inputs.records import codes
from mortflow.inputs.records.record_file import Chunk
from mortflow.inputs.records.sample import Sample, distinct
from mortflow.locale import N_, tr
from mortflow.methods.arrays import FEMALE, MALE, Array

UNKNOWN = dict.fromkeys((7, 8, 9, 97, 98, 99), math.nan)
SEX = codes.Coding(codes.sex_of, {1: MALE, 2: FEMALE} | UNKNOWN)
# The variables that make up the strata, and the clusters: each from the best to the last resort.
Design = tuple[Sequence[Sequence[str]], Sequence[Sequence[str]]]


def design_variables(design: Design) -> list[str]:
    return [name for ways in design for way in ways for name in way]


class Variables:
    """A chunk of records. `codings` is by a variable's name, less any number after `_`."""

    def __init__(self, sample: Sample, chunk: Chunk, codings: Mapping[str, codes.Coding]) -> None:
        self.sample, self.chunk, self.codings, self.file = sample, chunk, codings, sample.file

    def __contains__(self, name: str) -> bool:
        return name in self.chunk

    def __getitem__(self, name: str) -> Array:
        """A variable's numbers, or what its codes stand for; NaN where there is no answer."""
        column, coding = self.chunk[name], self.codings.get(name.split("_")[0])
        if column.type == pa.string():
            # A file exported as text has its labels in place of its codes.
            texts, which = distinct(column)
            if coding and not all(text.isdecimal() or codes.is_no_answer(text) for text in texts):
                self.file.labels[name] = {str(100 + at): text for at, text in enumerate(texts)}
                return codes.categories(self.file, name, 100.0 + which, coding)
            column = pa.array([None if codes.is_no_answer(t) else t for t in texts], pa.string())
            column = column.take(which)
        try:
            values = column.cast(pa.float64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            cure = tr("Use the Stata or SPSS file as distributed.")
            raise refuse(self.file.spec.file, tr("{name} holds text", name=name), cure) from None
        if coding:
            return codes.categories(self.file, name, values, coding)
        return codes.numbers(self.file, name, values)

    def get(self, name: str, default: Array | float = math.nan) -> Array | float:
        return self[name] if name in self.chunk else default

    def blank(self, name: str) -> Array:
        return self.chunk[name].is_null().to_numpy(zero_copy_only=False)

    def place(self, weight: Array, design: Design, counts: bool = True) -> Array:
        """Each record's domain."""
        found = []
        for ways, part in zip(design, (N_("strata"), N_("clusters")), strict=True):
            filled = (
                w for w in ways if all(v in self and any(distinct(self.chunk[v])[0]) for v in w)
            )
            way = next(filled, ())
            if way != ways[0]:
                instead = N_("{names} stands in for it", names=" by ".join(way))
                message = N_(
                    "{usual} is empty or absent; for the {part}, {instead}.",
                    usual=ways[0][0],
                    part=part,
                    instead=instead if way else N_("nothing can stand in for it"),
                )
                self.sample.note("", "assumed_value", message)
            columns = [self.chunk[name] for name in way]
            if len(way) > 1:
                columns = [
                    pc.binary_join_element_wise(*(c.cast(pa.string()) for c in columns), " ")
                ]
            found.append(columns[0] if way else None)
        return self.sample.place(self.chunk, weight, found[0], found[1], counts)

"""Fertility in the fifteen years before a census, from the children whom it counts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mortflow.methods.arrays import Array, join, ratio
from mortflow.methods.life_table import LifeTable


class Period(NamedTuple):
    births: Array
    gfr: Array
    tfr: Array


def _five_year_lived(table: LifeTable) -> Array:
    return join(table.Lx[..., :2].sum(axis=-1, keepdims=True), table.Lx[..., 2:])


def _five_years_earlier(people: Array, lived: Array) -> Array:
    count = people.shape[-1]
    return people[..., 1:] * lived[..., : count - 1] / lived[..., 1:count]


def periods(
    children: Array, women: Array, tables: Sequence[tuple[LifeTable, LifeTable]], shares: Array
) -> Iterator[Period]:
    """Each five years, the latest first, given its life tables for both sexes and for females.

    `children` are 0-4 to 10-14, `women` 15-19 to 60-64, and `shares` is the part of a lifetime's
    births in each group from 15-19 to 45-49.
    """
    for both, female in tables:
        lived = _five_year_lived(both)
        births = children[..., 0] / lived[..., 0]
        earlier = _five_years_earlier(women, _five_year_lived(female)[..., 3:])
        exposed = (women[..., :7] + earlier[..., :7]) / 2
        weighted = (exposed * shares).sum(axis=-1) / 5
        yield Period(births, ratio(births, exposed.sum(axis=-1)), ratio(births, weighted))
        children, women = _five_years_earlier(children, lived), earlier

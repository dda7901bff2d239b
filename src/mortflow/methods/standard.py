"""Brass's relational logit system: standards, and the lines fitted against them."""

from dataclasses import dataclass

import numpy as np

from mortflow.methods import model_tables
from mortflow.methods.arrays import Array, logit, mean, only, probability, ratio, unlogit
from mortflow.methods.model_tables import ModelFamily

# Orphanhood needs ages 32.5 and 37.5, so the logits are kept for every half year.
_HALF_YEARS = np.arange(0, 131, 0.5)
GRADUATION_AGES = np.array([2, 3, 5])


@dataclass(frozen=True)
class Standard:
    """Logits of l(x) for each sex and half year of age; NaN outside the standard's ages."""

    logits: Array

    @classmethod
    def from_logits(cls, ages: Array, logits: Array) -> "Standard":
        """Interpolate logits, given once or for each sex, linearly in age."""
        rows = np.broadcast_to(logits, (3, len(ages)))
        return cls(np.stack([np.interp(_HALF_YEARS, ages, r, np.nan, np.nan) for r in rows]))

    @classmethod
    def from_family(cls, family: ModelFamily, e0: float = 60) -> "Standard":
        sexes = np.arange(3)
        level = family.level_of_e0(sexes, np.full(3, e0))
        lx = np.concatenate(
            [family.childhood(sexes, level)[:, :3], family.table(sexes, level).lx[:, 2:]], axis=-1
        )
        return cls.from_logits(np.array([1, 2, 3, *model_tables.AGES[2:]]), logit(lx))

    def at(self, sex: Array, ages: Array) -> Array:
        """The logits at these ages (the last axis), for each element of `sex`."""
        return self.logits[sex[..., None], np.nan_to_num(2 * ages).astype(np.intp)]

    @property
    def last_age(self) -> float:
        return float(_HALF_YEARS[np.isfinite(self.logits[0])][-1])


def child_point(child_lx: Array, standard_logits: Array) -> tuple[Array, Array]:
    """The mean logit of l(2), l(3) and l(5), and the standard's mean over the same ages."""
    logits = logit(child_lx)
    return mean(logits), mean(only(standard_logits, np.isfinite(logits)))


def alpha_from_survival(survival: Array, from_logit: Array, to_logit: Array) -> Array:
    """The level, with beta 1, at which the standard has this survival between two ages."""
    survival = probability(survival)
    odds = ratio(1 - survival, survival * np.exp(2 * to_logit) - np.exp(2 * from_logit))
    return 0.5 * np.log(odds)


def dying_between(alpha: Array, from_logit: Array, to_logit: Array) -> Array:
    return 1 - unlogit(alpha + to_logit) / unlogit(alpha + from_logit)


def link(
    child: tuple[Array, Array], survival: Array, from_logit: Array, to_logit: Array
) -> tuple[Array, Array]:
    """Alpha and beta of the line through the child point and the adult ratios (Manual X).

    A line that does not settle, or that falls with age, is NaN.
    """
    shape = np.broadcast_shapes((*child[0].shape, 1), survival.shape, to_logit.shape)
    y, x, survival, near, far = (
        np.broadcast_to(values, (*shape[:-1], values.shape[-1])).reshape(-1, values.shape[-1])
        for values in (child[0][..., None], child[1][..., None], survival, from_logit, to_logit)
    )
    beta = np.ones(len(y))
    # Each line stops once it has settled, so that it does not depend on its neighbours.
    moving = np.arange(len(y))
    near, far, origin = near - x, far - x, y
    for _ in range(200):
        lx = survival * unlogit(origin + beta[moving, None] * near)
        slope = mean((logit(lx) - origin) / far)
        unsettled = np.abs(slope - beta[moving]) > 1e-7
        beta[moving] = slope
        if not unsettled.all():
            moving, origin, survival, near, far = (
                values[unsettled] for values in (moving, origin, survival, near, far)
            )
        if not len(moving):
            break
    beta[moving] = np.nan
    beta = only(beta, beta > 0)
    return (y[:, 0] - beta * x[:, 0]).reshape(shape[:-1]), beta.reshape(shape[:-1])

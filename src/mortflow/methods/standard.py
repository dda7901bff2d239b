"""Brass's relational logit system: standards, and the lines fitted against them."""

from dataclasses import dataclass

import numpy as np

from mortflow.methods import model_tables
from mortflow.methods.arrays import Array, logit, mean, only, ratio, unlogit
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
        return cls.at_level(family, family.level_of_e0(np.arange(3), np.full(3, e0)))

    @classmethod
    def at_level(cls, family: ModelFamily, level: Array) -> "Standard":
        """`level` is by sex."""
        sexes = np.arange(3)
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


def adult_dying(survival: Array, from_logit: Array, to_logit: Array, span: Array) -> Array:
    """The 45q15 at the level, with beta 1, that has this survival between two ages.

    `span` holds the standard's logits at 15 and 60. The level is found as exp(2 alpha).
    """
    odds = ratio(1 - survival, survival * np.exp(2 * to_logit) - np.exp(2 * from_logit))
    at_15, at_60 = np.exp(2 * span[..., :1]), np.exp(2 * span[..., 1:])
    return odds * (at_60 - at_15) / (1 + odds * at_60)


def pooled_survival(survival: Array, from_logit: Array, to_logit: Array, answers: Array) -> Array:
    """The ratios at the one level, with beta 1, that gives the same deaths as all these together.

    A group with no deaths has a ratio of 1 or more, and no level of its own, but it counts here.
    """
    near, far = np.exp(2 * from_logit), np.exp(2 * to_logit)
    weights = np.where(np.isfinite(survival + near + far), np.nan_to_num(answers, nan=1), 0)
    wanted = np.maximum(mean(1 - survival, weights), 0)
    odds = np.zeros((*wanted.shape, 1))
    shares = ratio(weights, weights.sum(axis=-1, keepdims=True))
    gap, end = (np.where(weights > 0, x, 0) for x in (shares * (far - near), far))
    for _ in range(8):
        rise = gap / (divisor := 1 + odds * end)
        miss = wanted - odds[..., 0] * rise.sum(axis=-1)
        odds = odds + (miss / (rise / divisor).sum(axis=-1))[..., None]
    return only(
        (1 + odds * near) / (1 + odds * far), (weights > 0) & (np.abs(miss) < 1e-6)[..., None]
    )


def link(
    child: tuple[Array, Array], survival: Array, from_logit: Array, to_logit: Array
) -> tuple[Array, Array]:
    """Alpha and beta of the line through the child point and the adult ratios (Manual X).

    The ratios all start from one age, so `from_logit` has no age axis. A line that does not settle,
    or that falls with age, is NaN.
    """
    y, x = child
    lever = 1 / (to_logit - x[..., None])

    def next_beta(beta: Array) -> Array:
        lx = survival * unlogit(y + beta * (from_logit - x))[..., None]
        return mean((logit(lx) - y[..., None]) * lever)

    # Secant steps reach the fixed point of Manual X's iteration in a third of its rounds.
    beta, moving = next_beta(np.ones(1)), np.ones(1, bool)
    step = miss = beta - 1
    for _ in range(30):
        earlier, miss = miss, next_beta(beta) - beta
        # Each line stops once it has settled, so that it does not depend on its neighbours.
        moving = moving & (np.abs(miss) > 1e-6)
        if not moving.any():
            break
        step = np.where(moving, step * miss / (earlier - miss), 0)
        beta = beta + step
    beta = only(beta, ~moving & (beta > 0))
    return y - beta * x, beta

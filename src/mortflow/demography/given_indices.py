"""The points that the `indices` table offers to the best estimate."""

import numpy as np

from mortflow.demography import models
from mortflow.demography.life_table_sheets import METHOD
from mortflow.engine.batch import Batch
from mortflow.engine.kinds import INDICES
from mortflow.engine.series import UNIT_AND_SEX, take
from mortflow.methods import neonatal
from mortflow.methods.arrays import Array, log_odds, only
from mortflow.methods.best_table import LIMITS_APART
from mortflow.methods.model_tables import ModelFamily


def offer(batch: Batch) -> None:
    keys = batch.rows("indices").keys
    keys = keys[keys.first(UNIT_AND_SEX)]
    value, error = {}, {}
    for name in INDICES:
        grid = batch.grid("indices", variant=name)
        value[name], lower, upper = (
            take(grid[column][:, 0], grid.keys.find(keys))
            for column in ("value", "lower_limit", "upper_limit")
        )
        error[name] = _error(name, value[name], lower, upper)

    def offer_point(variant: str, name: str, values: Array, errors: Array) -> None:
        precision = errors**-2.0
        trials = precision if name == "e0" else precision / (values * (1 - values))
        batch.sheet(METHOD, variant, keys).point(name, values[None], keys.date, trials)

    for name in INDICES:
        offer_point("indices", name, value[name], error[name])

    # Where 5q0 or 45q15 is not given, the nearest index that is given stands in for it.
    family = models.family(batch)
    stand_ins = [
        ("1q0", "5q0", carried(family, keys.sex, value["1q0"], (0, 1), 5)),
        (
            "neonatal",
            "5q0",
            only(neonatal.under_five_for(value["neonatal"]), np.isnan(value["1q0"])),
        ),
        ("35q15", "45q15", carried(family, keys.sex, value["35q15"], (15, 50), 60)),
    ]
    for given, name, values in stand_ins:
        offer_point(f"from_{given}", name, only(values, np.isnan(value[name])), error[given])


def _error(name: str, value: Array, lower: Array, upper: Array) -> Array:
    """The standard error, in log odds or in years, that the limits imply; 0 without any."""
    if name == "e0":
        return np.nan_to_num(upper - lower) / LIMITS_APART
    # A lower limit of 0 has no log odds, so the upper one has to do for both.
    lower = np.where(lower == 0, 2 * log_odds(value) - log_odds(upper), log_odds(lower))
    return np.nan_to_num(log_odds(upper) - lower) / LIMITS_APART


def carried(
    family: ModelFamily, sex: Array, dying: Array, ages: tuple[int, int], end: int
) -> Array:
    """A probability of dying between two ages, carried on to `end` by the nearest model table."""
    level = family.level_of_dying(*ages, sex, dying, nearest=True)
    at_start, at_given, at_end = (
        family.survivors(age, sex, level) if age else 1.0 for age in (*ages, end)
    )
    return 1 - (1 - dying) ** (np.log(at_end / at_start) / np.log(at_given / at_start))

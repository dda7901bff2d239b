"""The model pattern by age that a study's `family` or `standard` asks for."""

import numpy as np

from mortflow.demography import constants, models
from mortflow.engine.batch import Batch
from mortflow.methods.arrays import BOTH, Array, logit, unlogit
from mortflow.methods.best_table import AGES, Model
from mortflow.methods.standard import Standard

# Patterns are compared at this 5q0 and 45q15, which are in the middle of the model tables.
CHILD, ADULT = 0.10, 0.27
# They say little of the oldest ages, so their difference fades out between these.
FADING_AGES = (70, 90)
_SLOPES = np.linspace(0.3, 3, 271)


def model(batch: Batch) -> Model:
    """The built-in one, changed as the study's pattern differs from the West family's."""
    west = Standard.from_family(constants.family("west", batch.settings["model_tables"]))
    difference = _log_hazards(models.standard(batch)) - _log_hazards(west)
    shift = np.nan_to_num(difference, posinf=0, neginf=0) * np.interp(AGES, FADING_AGES, (1, 0))
    # The AIDS standard has the epidemic in it already.
    return constants.best_table_model().like(shift, with_hiv=models.standard_name(batch) != "aids")


def _log_hazards(standard: Standard) -> Array:
    """Of the Brass logit table on this standard that has CHILD and ADULT, for each sex."""
    logs = np.full((BOTH, len(AGES)), np.nan)
    at_5, at_15, at_60 = np.searchsorted(AGES[1:], [5, 15, 60])
    for sex in range(BOTH):
        logits = standard.at(np.array(sex), AGES[1:])
        lx = unlogit(logit(np.array(1 - CHILD)) + _SLOPES[:, None] * (logits - logits[at_5]))
        miss = np.abs(1 - lx[:, at_60] / lx[:, at_15] - ADULT)
        if np.isfinite(miss).all():
            logs[sex, :-1] = np.log(-np.diff(np.log(np.append(1, lx[miss.argmin()]))))
    return logs

"""The model pattern by age that a study's `family` or `standard` asks for."""

import numpy as np

from mortflow.demography import constants, models
from mortflow.engine.batch import Batch
from mortflow.methods.arrays import BOTH, Array, logit, unlogit
from mortflow.methods.best_table import AGES, Model
from mortflow.methods.model_tables import ModelFamily
from mortflow.methods.standard import Standard

# Patterns are compared at this 5q0 and 45q15, which are in the middle of the model tables.
CHILD, ADULT = 0.10, 0.27
# They say little of the oldest ages, so their difference fades out between these.
FADING_AGES = (70, 90)
_SLOPES = np.linspace(0.3, 3, 271)
_AT_5, _AT_15, _AT_60 = np.searchsorted(AGES[1:], [5, 15, 60])


def model(batch: Batch) -> Model:
    """The built-in one, changed as the study's pattern differs from the West family's."""
    west = _at_the_middle(constants.family("west", batch.settings["model_tables"]))
    has_standard = batch.settings["standard"] is not None
    own = models.standard(batch) if has_standard else _at_the_middle(models.family(batch))
    difference = np.array([_difference(own, west, sex) for sex in range(BOTH)])
    shift = np.nan_to_num(difference, posinf=0, neginf=0) * np.interp(AGES, FADING_AGES, (1, 0))
    # The AIDS standard has the epidemic in it already.
    return constants.best_table_model().like(shift, with_hiv=models.standard_name(batch) != "aids")


def _at_the_middle(family: ModelFamily) -> Standard:
    """Its table with a 5q0 of CHILD, since the infants' share of deaths changes with the level."""
    return Standard.at_level(family, family.level_of_dying(0, 5, np.arange(3), np.full(3, CHILD)))


def _difference(standard: Standard, west: Standard, sex: int) -> Array:
    """In log hazards. NaN at the ages that the standard lacks, and at all if it lacks 15 to 60."""
    logits, west_logits = (each.at(np.array(sex), AGES[1:]) for each in (standard, west))
    # The two are joined at the first age from 5 that both have.
    first = np.isfinite(logits[_AT_5:]).argmax() + _AT_5
    usual = _survivors(west_logits, _AT_5, 1 - CHILD)
    own = (
        _survivors(logits, first, usual[first])
        if np.isfinite(logits[[_AT_15, _AT_60]]).all()
        else np.nan * usual
    )
    own, usual = (np.log(-np.diff(np.log(np.append(1, lx)))) for lx in (own, usual))
    return np.append(own - usual, np.nan)


def _survivors(logits: Array, place: int, alive: float) -> Array:
    """The Brass logit table on these logits with so many `alive` at one age, and ADULT.

    The slope that gives ADULT applies only from that age, so it leaves childhood's pattern alone.
    """
    slopes = np.where(np.arange(len(logits)) > place, _SLOPES[:, None], 1)
    lx = unlogit(logit(np.array(alive)) + slopes * (logits - logits[place]))
    return lx[np.abs(1 - lx[:, _AT_60] / lx[:, _AT_15] - ADULT).argmin()]

"""The usual share of under-five deaths that fall in the first month (Alexander and Alkema 2018)."""

import numpy as np

from mortflow.methods.arrays import Array, expit, log_odds

# Up to this 5q0 the share is constant. Above it, the odds of the share go as this power of 5q0.
CONSTANT_UP_TO, CONSTANT_SHARE, POWER = 0.034, 0.54, -0.6
# Wider than any population's 5q0, and fine enough to invert the relation within 0.01%.
_UNDER_FIVE = np.geomspace(1e-4, 0.9, 2000)


def usual_share(under_five: Array) -> Array:
    above = np.log(np.maximum(under_five / CONSTANT_UP_TO, 1))
    return expit(log_odds(np.array(CONSTANT_SHARE)) + POWER * above)


def under_five_for(neonatal: Array) -> Array:
    """The 5q0 that usually goes with this neonatal mortality; NaN if none does."""
    return np.interp(neonatal, _UNDER_FIVE * usual_share(_UNDER_FIVE), _UNDER_FIVE, np.nan, np.nan)


def elasticity(under_five: Array) -> Array:
    """The change in the log of neonatal mortality, for a unit change in the log of 5q0."""
    return 1 + POWER * (1 - usual_share(under_five)) * (under_five > CONSTANT_UP_TO)

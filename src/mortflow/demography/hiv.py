"""Each region's HIV epidemic, from the `hiv` table."""

import numpy as np

from mortflow.engine.batch import Batch
from mortflow.methods import hiv_burden
from mortflow.methods.adjusted_orphanhood import Epidemic
from mortflow.methods.arrays import Array

# With the regions this many years apart on one axis, all are interpolated at once.
_REGIONS_APART = 10_000.0


class Hiv:
    """Linear in time: nothing before a region's first year, and constant after its last."""

    def __init__(self, batch: Batch) -> None:
        rows = batch.columns("hiv")
        order = np.argsort(axis := rows["region"] * _REGIONS_APART + rows["date"])
        self._axis = axis[order]
        self._values = [np.nan_to_num(rows[name][order]) for name in Epidemic._fields]
        # By the code of each region.
        self.first, self.last = np.full((2, len(batch.labels.texts)), np.nan)
        np.fmin.at(self.first, rows["region"], rows["date"])
        np.fmax.at(self.last, rows["region"], rows["date"])
        self._gives_treatment = np.zeros(len(self.first), bool)
        self._gives_treatment[rows["region"][np.isfinite(rows["art"])]] = True

    def covers(self, regions: Array) -> Array:
        return np.isfinite(self.first[regions])

    def at(self, regions: Array, dates: Array) -> Epidemic:
        """`dates` has a value, or a row of them, for each of `regions`."""
        place = regions * _REGIONS_APART + np.minimum(dates.T, self.last[regions])
        begun = self.first[regions] <= dates.T
        return Epidemic(*((np.interp(place, self._axis, v) * begun).T for v in self._values))

    def burden(self, regions: Array, dates: Array) -> Array:
        """The best estimate's covariate, which is 0 for a region with no epidemic."""
        if not len(self._axis):
            return np.zeros(dates.shape)
        given, usual = self.at(regions, dates).art, hiv_burden.usual_treatment(dates)
        treated = np.where(self._gives_treatment[regions], given.T, usual.T).T
        prevalence = self.at(regions, dates - hiv_burden.LAG).prevalence
        return np.nan_to_num(hiv_burden.burden(prevalence, treated))

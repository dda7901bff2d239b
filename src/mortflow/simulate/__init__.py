"""Simulated populations whose mortality and fertility are known.

Nothing here uses the estimators or the model life tables, so it can serve to test them.
"""

from mortflow.simulate.scenario import Scenario
from mortflow.simulate.tables import tables, truth, write_study
from mortflow.simulate.women import dhs_women

__all__ = ["Scenario", "dhs_women", "tables", "truth", "write_study"]

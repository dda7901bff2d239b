"""Mortality estimates, life tables and a report from census and survey tables.

The names here, and those of `mortflow.simulate`, are the public interface.
"""

from mortflow.api import check, estimate, read_results, read_tables, run
from mortflow.errors import InputError
from mortflow.results import Results
from mortflow.version import FORMAT_VERSION, __version__

__all__ = [
    "FORMAT_VERSION",
    "InputError",
    "Results",
    "__version__",
    "check",
    "estimate",
    "read_results",
    "read_tables",
    "run",
]

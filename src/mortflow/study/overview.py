"""What `mortflow check` says of a sound study: what was read, how, and what will run."""

from collections import defaultdict

import numpy as np

from mortflow.errors import listed
from mortflow.findings import KINDS
from mortflow.study.data import Data
from mortflow.study.study import Study
from mortflow.text import natural

# (method, the tables that each suffice for it)
METHODS = (
    ("age_quality, age_adjustment", ("population",)),
    ("child_mortality, child_graduation, mortality_level, child_trend", ("children",)),
    ("orphanhood", ("parents",)),
    ("siblings", ("siblings",)),
    ("pf_ratio", ("births",)),
    ("sisterhood", ("sisters",)),
    ("birth_history", ("birth_history",)),
    ("sibling_history", ("sibling_history",)),
    ("differentials", ("differentials",)),
    ("life_table", ("children", "rates", "indices", "deaths")),
)
SHOWN_FINDINGS = 10


def describe(study: Study, data: Data) -> str:
    lines = [f"{study.name}: the inputs are sound.", ""]
    for column in ("region", "round"):
        names = sorted(data.names(column), key=natural)
        lines.append(f"{column.title()}s ({len(names):,}): {listed(names)}")
    for file, readings in data.log.readings.items():
        lines += ["", file, *(f"  {reading}" for reading in dict.fromkeys(readings))]

    messages = defaultdict(list)
    for finding in dict.fromkeys(data.log.findings):
        messages[finding.code].append(finding.message)
    for code in (code for code in KINDS if code in messages and code != "read_as"):
        lines += [
            "",
            f"{KINDS[code].title} ({code})",
            *(f"  {m}" for m in messages[code][:SHOWN_FINDINGS]),
        ]
        if (more := len(messages[code]) - SHOWN_FINDINGS) > 0:
            lines.append(f"  and {more:,} more, which a run lists in findings.csv")

    will = [method for method, kinds in METHODS if data.tables.keys() & set(kinds)]
    wont = [
        f"{method}: needs {' or '.join(kinds)}" for method, kinds in METHODS if method not in will
    ]
    if (
        "deaths" in data.tables
        and np.bincount(data.units("population")["region"], minlength=1).max() > 1
    ):
        will.append("death_distribution")
    else:
        wont.append("death_distribution: needs deaths, and population at two censuses")
    lines += ["", "Will run:", *(f"  {method}" for method in will)]
    return "\n".join(
        lines + (["Will not run:", *(f"  {method}" for method in wont)] if wont else [])
    )

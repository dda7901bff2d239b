"""A study's own table of errors for the best estimate, laid out as the built-in one is."""

import math

from mortflow.base.text import suggestion
from mortflow.demography.best import error_table
from mortflow.demography.best.error_table import COLUMNS, REQUIRED, SIZES
from mortflow.engine.declarations import SEXES
from mortflow.engine.kinds import INQUIRIES
from mortflow.errors import InputError, Problem, listed, quoted, refuse
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import named_rows
from mortflow.locale import tr

# In log odds: a factor of over a hundred. The columns that are not log odds have their own ranges.
LARGEST = 5
RANGES = {
    "failure": (0, 1),
    "lowest": (0, 1),
    "shortfall": (0, LARGEST),
    "failure_by_youth": (-50, 50),
}
SET_LABELS = {"sex": SEXES, "inquiry": INQUIRIES}


def read(spec: TableSpec) -> list[dict[str, str]]:
    names, given, _ = named_rows.read(spec, dict.fromkeys(COLUMNS, ()))
    if lacking := [name for name in REQUIRED if name not in names]:
        cure = tr("Start from a copy of resources/constants/best_estimate_errors.csv.")
        raise refuse(
            spec.file,
            tr("its first row lacks the columns {lacking}", lacking=listed(lacking)),
            cure,
        )
    known, rows, problems = error_table.rows(), [], []
    for number, cells in given.items():
        row = {name: cells.get(name, "") for name in COLUMNS}
        for name in ("method", "indicator", "sex", "inquiry"):
            options = {"", *SET_LABELS.get(name, (other[name] for other in known))}
            if row[name] not in options:
                what, cure = (
                    tr("{row} is no {name}", row=quoted(row[name]), name=name),
                    suggestion(row[name], sorted(options)[1:]),
                )
                problems.append(Problem(spec.file, what, cure, number, name))
        for name in ("age", "rank", *SIZES):
            row[name] = row[name].replace(",", ".")
            if not _is_size(row[name], name):
                cure = tr(
                    "Give an age, a probability, or log odds up to {largest} either way; "
                    "`own` cannot be 0.",
                    largest=LARGEST,
                )
                problems.append(
                    Problem(
                        spec.file,
                        tr("{row} cannot be used", row=quoted(row[name])),
                        cure,
                        number,
                        name,
                    )
                )
        rows.append(row)
    if problems or not rows:
        raise InputError(problems or [Problem(spec.file, tr("it has no rows"), tr("Add some."))])
    return rows


def _is_size(text: str, name: str) -> bool:
    if name in ("age", "rank"):
        return not text or text.isdecimal()
    try:
        value = float(text or 0)
    except ValueError:
        value = math.nan
    lowest, highest = RANGES.get(name, (-LARGEST, LARGEST))
    return lowest <= value <= highest and (name != "own" or value != 0)

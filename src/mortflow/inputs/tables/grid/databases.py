"""The fixed layouts of the Human Mortality Database and of the WHO Mortality Database."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortflow.errors import listed, refuse
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid.cells import Cells, from_rows
from mortflow.locale import tr

# The lower age of WHO's columns 2 to 25. Column 1 is their total, and 26 is of unknown age.
WHO_AGES = (0, 1, 2, 3, 4, *range(5, 100, 5))
# All causes together, in each of WHO's lists of causes.
ALL_CAUSES = {"AAA", "1000", "A000", "B00", "C001", "CH00", "S000"}
WHO_SEXES = {"1": "male", "2": "female", "9": "unknown"}


def human_mortality_database(text: bytes, spec: TableSpec) -> Cells | None:
    """A title, an empty line, and columns lined up with spaces."""
    if not re.match(rb"[^\n]*Last modified:[^\n]*\n\s*\n +Year +Age\b", text[:1000]):
        return None
    title, *lines = text.decode("latin-1").splitlines()
    rows = [[], *(line.split() for line in lines)]
    # In the year of a change of territory, the row marked with a minus is for the old one.
    numbers = [at for at, row in enumerate(rows) if not (row and row[0].endswith("-"))]
    for row in filter(None, rows[1:]):
        row[0] = row[0].removesuffix("+")
    cells = Cells(spec.file, from_rows(rows, max(map(len, rows))), "the Human Mortality Database")
    return replace(cells, titles=[title.partition("Last modified")[0].strip()]).rearranged(
        np.array(numbers)
    )


def is_who(data: bytes) -> bool:
    return bool(re.match(rb"\W*Country,[^\n]*,Sex,Frmat,[^\n]*,(Pop|Deaths)26\b", data[:1000]))


def who_mortality_database(cells: Cells, spec: TableSpec) -> Cells:
    """A row for each age. An empty column is part of the age group before it."""
    columns = {column[0].as_py(): column[1:] for column in cells.columns}
    stem, name = ("Pop", "population") if "Pop26" in columns else ("Deaths", "deaths")
    wanted = {"Cause": ALL_CAUSES} if "Cause" in columns else {}
    wanted |= {key: set(values) for key, values in spec.where.items() if key in columns}
    kept = np.ones(len(cells) - 1, bool)
    for key, values in wanted.items():
        kept &= pc.is_in(columns[key], pa.array(sorted(values))).to_numpy(zero_copy_only=False)
    if not kept.any():
        what = tr(
            "no row of this WHO Mortality Database file has the {names} wanted",
            names=listed(wanted),
        )
        raise refuse(
            spec.file, what, tr("It needs the rows for all causes. `where:` can name others.")
        )
    labels = [key for key in ("Country", "Admin1", "SubDiv") if key in columns]
    extra = [key for key in spec.where if key in columns]
    rows, numbers = [["region", "round", "sex", "age", name, *extra]], [0]
    records = pa.table(columns).filter(kept).to_pylist()
    for number, record in zip(np.flatnonzero(kept) + 1, records, strict=True):
        counts = {age: record[f"{stem}{at}"].strip() for at, age in enumerate(WHO_AGES, 2)}
        starts = [age for age, count in counts.items() if count]
        groups = {f"{a}-{b - 1}": counts[a] for a, b in pairwise(starts)}
        groups |= {f"{age}+": counts[age] for age in starts[-1:]}
        groups |= {"total": record[f"{stem}1"]}
        if record[f"{stem}26"].strip("0. "):
            groups["unknown"] = record[f"{stem}26"]
        region = " ".join(filter(None, (record[key] for key in labels)))
        series = [region, record["Year"], WHO_SEXES.get(record["Sex"], record["Sex"])]
        rows += [
            [*series, age, count, *(record[key] for key in extra)] for age, count in groups.items()
        ]
        numbers += [int(number)] * len(groups)
    found = cells.rearranged(np.array(numbers), from_rows(rows, len(rows[0])))
    return replace(found, how="the WHO Mortality Database")

"""What a demographer would not believe in a life table that is to be published."""

from collections.abc import Iterator

import numpy as np

from mortflow.engine import grouping
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.findings import Finding
from mortflow.engine.grouping import Columns
from mortflow.locale import N_, Message

TABLE = ("region", "round", "variant", "sex")
# The tables to publish, and those that the user gave. The other variants are working.
CHECKED = ("best", "area", "rates", "given")
# From 50, even the worst epidemics of AIDS leave rates that rise, to within this factor.
RISING_FROM, LEAST_RISE = 50, 0.9
# From 25, rates at most double from one group to the next. A factor of three either way is a step.
STEPS_FROM, MOST_STEP = 25, 3
# Rates are too erratic to judge from here on.
OLDEST = 95
# The years left at 80 are 4 to 13 in all countries with reliable data.
OLD_AGE, YEARS_LEFT = 80, (2.5, 14)


def findings(rows: Columns, labels: Labels) -> Iterator[Finding]:
    """`rows` has each table's ages together and in order. A table gets one finding of each kind."""
    is_checked = np.isin(rows["variant"], labels.codes(CHECKED))
    rows = {name: rows[name][is_checked] for name in (*TABLE, "age", "n", "mx", "ex")}
    age, rate, years_left = rows["age"], rows["mx"], rows["ex"]
    table = np.cumsum(grouping.starts(grouping.identity(rows, TABLE)))
    with np.errstate(all="ignore"):
        change = np.roll(rate, -1) / rate
    has_next = (rows["n"] != NO_AGE) & (np.roll(rows["n"], -1) != NO_AGE) & (age < OLDEST)
    has_next &= rate > 0
    step = has_next & (age >= STEPS_FROM) & ((change > MOST_STEP) | (change < 1 / MOST_STEP))
    falls = has_next & (age >= RISING_FROM) & (change < LEAST_RISE) & ~step
    too_long = (age == OLD_AGE) & ((years_left < YEARS_LEFT[0]) | (years_left > YEARS_LEFT[1]))
    messages = [
        N_(
            "In the {table} life table the death rate changes by a factor of {change:.2g} at age "
            "{next}. Real populations have no such step. Check the data at those ages."
        ),
        N_(
            "In the {table} life table the death rate falls at age {next}, to {change:.0%} of that "
            "before it. It should rise from middle age on. Check the data at those ages."
        ),
        N_(
            "In the {table} life table those who reach {age} live {years:.1f} more years, which no "
            "population with reliable data does. Check the deaths and the ages of the old."
        ),
    ]
    for faulty, message in zip((step, falls, too_long), messages, strict=True):
        places = np.flatnonzero(faulty)
        for row in places[grouping.starts(table[places])].tolist():
            region, round_, variant, sex = (labels.texts[rows[n][row]] for n in TABLE)
            figures = {"table": variant, "age": int(age[row]), "next": int(age[row]) + 5}
            figures |= {"change": float(change[row]), "years": float(years_left[row])}
            said = Message(message.text, figures)
            yield Finding(region, round_, "life_table", sex, None, "unlikely_table", said, variant)

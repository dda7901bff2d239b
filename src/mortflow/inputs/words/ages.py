"""Ages and age groups, as they are printed in four languages and as Excel spoils them."""

import math
import re
from typing import NamedTuple

from mortflow.base.text import plain, western_digits, words
from mortflow.inputs.words import dates
from mortflow.inputs.words.vocabulary import TOTAL, UNKNOWN

OLDEST = 130
# Where the last month of the first year is taken to end, so that it is known for a part of it.
END_OF_INFANCY = 0.999


class Age(NamedTuple):
    """From `lower` to just under `upper`, which is NaN for a bare number and infinite if open."""

    lower: float
    upper: float


ALL_AGES, UNKNOWN_AGE = Age(-1, -1), Age(-2, -2)
# All who are older than the table's other groups.
THE_REST = Age(OLDEST + 1, math.inf)
_CODES = {"t": ALL_AGES, "tl": ALL_AGES, "unk": UNKNOWN_AGE, "y open": THE_REST}
_NOISE = r"\b(years?|yrs?|ans?|anos?|aged?|ages|old|of|de|des|edad|idade|completed|revolus)\b|\bd'"
_N = r"([0-9]{1,3})"
_MORE = r"(\+|over|above|older|more|up|plus|mas|mais|mayores)"
_AND_OVER = rf"(-|>|(and|&|or|et|ou|y|o|e)? ?{_MORE})"
_UNDER = "under|below|less than|moins|menos|menor(?:es)?"
_SHORT_UNITS = {"months?|mois|mes|meses": 12, "days?|jours?|dias?": 365}
# Marks that stand for the word above.
_DITTO = r'(>>|[»″”“"]+)\s*$|(?<=[0-9] )(>>|[»″”"]+)'
# The groups that a spreadsheet takes for a day and a month, or a month and a year.
_SPOILED = {(1, 4), (5, 9), (10, 14)}


def parse_age(text: str) -> Age | None:
    """None if the text is not an age."""
    text = western_digits(text)
    name = words(text)
    if name in _CODES:
        return _CODES[name]
    if name in TOTAL:
        return ALL_AGES
    if name in UNKNOWN or re.sub(r"\b(age|edad|idade)\b", "", name).strip() in UNKNOWN:
        return UNKNOWN_AGE
    age = _in_months(name) or _written(text) or _from_date(text)
    return age if age and age.lower <= OLDEST and not age.upper <= age.lower else None


def _in_months(name: str) -> Age | None:
    """Days or months: whole years, as 12-59 months are, or else a part of the first year."""
    units = "|".join(_SHORT_UNITS)
    if not (
        found := re.fullmatch(rf"([a-z ]*?)(\d+) ?({units})?(?: [a-z ]*?(\d+) ?)?({units})", name)
    ):
        return None
    first, last = (
        next(n for words_, n in _SHORT_UNITS.items() if re.fullmatch(words_, unit))
        for unit in (found[3] or found[5], found[5])
    )
    start, end = int(found[2]) / first, (int(found[4] or found[2]) + 1) / last
    if re.search(_UNDER, found[1]):
        start, end = 0, start
    if start % 1 == end % 1 == 0:
        return Age(start, end)
    return Age(start, min(end, END_OF_INFANCY)) if end <= 1 else None


def _written(text: str) -> Age | None:
    text = re.sub(_DITTO, " ", text)
    text = re.sub(r"[‐-―−~_]", "-", plain(text).replace("’", "'").replace("≥", ">="))
    text = re.sub(r"(?<=[0-9])(?=[a-z])|(?<=[a-z])(?=[0-9])", " ", text)
    # The codes of statistical databases: Y_LT1, Y15T19, Y_GE85, AGE_85_PLUS.
    text = re.sub(r"^(age|y|a)-? ?(?=(lt|ge)? ?[0-9])", "", text)
    text = (
        re.sub(r"^lt ?", "<", re.sub(r"^ge ?(?=[0-9])", ">=", text))
        .replace(" t ", "-")
        .replace("-plus", "+")
    )
    text = re.sub(r"\b(one|un|um)\b", "1", re.sub(_NOISE, " ", text))
    text = " ".join(text.split()).strip("'.*")
    if found := re.fullmatch(rf"{_N}([.,]0+)?", text):
        return Age(int(found[1]), math.nan)
    if found := re.fullmatch(rf"(?:from )?{_N} ?(?:-+|to|a|au|ate|through) ?{_N}", text):
        return Age(int(found[1]), int(found[2]) + 1)
    if found := re.fullmatch(rf"{_N} ?{_AND_OVER}", text) or re.fullmatch(
        rf"(?:>=|\+) ?{_N}", text
    ):
        return Age(int(found[1]), math.inf)
    if found := re.fullmatch(rf"(?:>|over|above|plus|mas|mais|more than) ?{_N}", text):
        # "Over 84" and "over 85" both head the group that starts at 85.
        return Age(int(found[1]) + (int(found[1]) % 5 == 4), math.inf)
    if found := re.fullmatch(rf"(?:<|{_UNDER}) ?{_N}", text):
        return Age(0, int(found[1]))
    return None


def _from_date(text: str) -> Age | None:
    parts = dates.tokens(dates.from_serial(text))
    numbers = [
        int(p) if p.isdecimal() and len(p) <= 4 else dates.month_named(p) or 0 for p in parts
    ]
    if len(parts) == 2 and not all(map(str.isdecimal, parts)):
        pairs = [(numbers[0] % 100, numbers[1] % 100)]
    elif len(parts) == 3:
        year = numbers.pop(0 if numbers[0] > 31 else 2) % 100
        pairs = [(numbers[0], numbers[1])] + [(max(numbers), year)] * (1 in numbers)
    else:
        return None
    for low, high in map(sorted, pairs):
        if (low, high) in _SPOILED:
            return Age(low, high + 1)
    return None


def describe(lower: float, upper: float) -> str:
    if math.isinf(upper):
        return f"{lower:.0f}+"
    return f"{lower:.0f}-{upper - 1:.0f}" if upper > lower + 1 else f"{lower:.0f}"

"""Numbers of children ever born, as they head a row or a column."""

import math
import re

from mortflow.base.text import plain, words
from mortflow.engine.kinds import NOT_STATED
from mortflow.inputs.words.ages import ALL_AGES, UNKNOWN_AGE, parse_age

ALL_PARITIES = "total"
_NONE = {"none", "no", "childless", "aucun", "sans", "ninguno", "sin", "nenhum", "sem"}
_NOISE = r"\b(child(ren)?|parity|ceb|enfants?|hij[oa]s?|filh[oa]s?)(\b|(?=[_0-9]))_?"


def parse_parity(text: str) -> str | None:
    """As 3, 10+, NOT_STATED or ALL_PARITIES; None if the text is not a parity."""
    text = re.sub(_NOISE, " ", plain(text)).strip()
    if words(text) in _NONE:
        return "0"
    # A parity is written as an age is.
    if (span := parse_age(text)) is None:
        return None
    if span in (ALL_AGES, UNKNOWN_AGE):
        return ALL_PARITIES if span == ALL_AGES else NOT_STATED
    if math.isnan(span.upper):
        return f"{span.lower:.0f}"
    return f"{span.lower:.0f}+" if math.isinf(span.upper) and span.lower > 0 else None

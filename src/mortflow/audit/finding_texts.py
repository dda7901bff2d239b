"""Words the findings, each distinct one once."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from mortflow import locale
from mortflow.audit import names
from mortflow.engine import schemas
from mortflow.engine.findings import KINDS
from mortflow.locale import Message

# All that a finding's words depend on.
_PARTS = ["message", "figures", "method", "variant", "group", "age"]


def _measures(codes: str) -> str:
    return ", ".join(names.indicator(code)[0] for code in codes.split(", "))


# A message's figure with one of these names is a code, and readers get its name.
_CODES: dict[str, Callable[[str], str]] = {
    "method": lambda code: names.within_sentence(names.source(code, "")),
    "table": names.variant_in_sentence,
    "family": names.variant,
    "formula": names.variant_in_sentence,
    "subject": names.subject,
    "measure": _measures,
    "sex": lambda code: names.sex(code).lower(),
}


def worded(found: pd.DataFrame) -> pd.DataFrame:
    """From rows of `schemas.STAGE_FINDINGS`, with what each `touches`, to distinct findings."""
    number = found.groupby(_PARTS, sort=False, dropna=False).ngroup()
    distinct = found.loc[~number.duplicated(), _PARTS]
    texts = np.array([_words(*row) for row in distinct.to_numpy().tolist()], object)
    found = found.assign(
        message=pd.Series(texts[number.to_numpy()], found.index, dtype=object),
        severity=found.code.map({code: kind.severity for code, kind in KINDS.items()}),
    )
    # Several variants may give the same words, and only one of them touch a figure.
    found = found[schemas.FINDINGS.names].sort_values("touches", ascending=False, kind="stable")
    return found.drop_duplicates(found.columns.drop("touches"))


def _with_names(message: Message) -> Message:
    figures = dict(message.figures)
    for name, figure in figures.items():
        if isinstance(figure, Message):
            figures[name] = _with_names(figure)
        elif name in _CODES and isinstance(figure, str):
            figures[name] = _CODES[name](figure)
    return Message(message.text, figures)


def _words(text: str, figures: str, method: str, variant: str, group: str, age: float) -> str:
    if method != names.OF_THE_USER:
        variant, group = names.variant_in_sentence(variant), names.respondents(group)
    inside = ", ".join(filter(None, (variant, group)))
    return _with_names(Message(text, locale.decode(figures))).worded(
        variant=variant,
        group=group,
        of=f" ({inside})" if inside else "",
        ages="" if math.isnan(age) else f"{age:.0f}-{age + 4:.0f}",
    )

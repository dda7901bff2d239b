"""Words the findings, each distinct one once."""

import numpy as np

from mortflow import locale
from mortflow.engine import grouping, schemas
from mortflow.engine.columns import NO_AGE, Labels
from mortflow.engine.findings import KINDS
from mortflow.engine.grouping import Columns
from mortflow.locale import N_, Message

_PARTS = ("message", "figures", "variant", "group", "age")
RESPONDENTS = {
    "male": N_("male respondents"),
    "female": N_("female respondents"),
    "both": N_("all respondents"),
}


def worded(found: Columns, labels: Labels) -> Columns:
    """From rows of `schemas.STAGE_FINDINGS` to those of `schemas.FINDINGS`."""
    identity = grouping.identity(found, _PARTS)
    _, first, which = np.unique(identity, return_index=True, return_inverse=True)
    texts = []
    for *codes, age in zip(*(found[name][first].tolist() for name in _PARTS), strict=True):
        text, figures, variant, group = (labels.texts[code] for code in codes)
        whose = str(RESPONDENTS[group]) if group in RESPONDENTS else group
        inside = ", ".join(filter(None, (variant, whose)))
        texts.append(
            Message(text, locale.decode(figures)).worded(
                variant=variant,
                group=whose,
                of=f" ({inside})" if inside else "",
                ages="" if age == NO_AGE else f"{age}-{age + 4}",
            )
        )
    severities = {code: labels.code(kind.severity) for code, kind in KINDS.items()}
    rows = found | {
        "message": labels.codes(texts)[which],
        "severity": labels.translate(found["code"], severities),
    }
    return {name: rows[name] for name in schemas.FINDINGS.names}

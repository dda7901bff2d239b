"""Each round's kind of inquiry, as far as the study, a record file or the round's label says."""

import re
from collections.abc import Collection
from typing import NamedTuple

from mortflow.base.text import mentions, suggestion, words
from mortflow.errors import Problem, quoted
from mortflow.inputs.study.study import Study
from mortflow.inputs.words.vocabulary import INQUIRY_WORDS
from mortflow.locale import tr

KIND_OF_FORMAT = {"dhs": "dhs", "mics": "mics", "ipums": "census"}


class Known(NamedTuple):
    kind: str
    known_from: str


UNKNOWN = Known("", "")


def of_label(label: str) -> Known:
    # Digits part words, as in DHS2015, and a country's initial may lead, as in MDHS.
    text = re.sub(r"\b[a-z]{1,2}(dhs|mics)\b", r"\1", words(re.sub(r"\d", " ", label)))
    kinds = (kind for kind, phrases in INQUIRY_WORDS.items() if mentions(text, phrases))
    return next((Known(kind, "label") for kind in kinds), UNKNOWN)


def of_records(file_format: str, label: str) -> Known:
    if file_format in KIND_OF_FORMAT:
        return Known(KIND_OF_FORMAT[file_format], "format")
    return of_label(label)


def add_stated(study: Study, rounds: Collection[str], known: dict[str, Known]) -> list[Problem]:
    """Complete `known`, which has the kinds of the record files, from the study and the labels."""
    known |= {label: of_label(label) for label in rounds if label not in known}
    known |= {label: Known(kind, "study") for label, kind in study.inquiries.items()}
    return [
        study.document.problem(
            ("inquiries", label),
            tr("no table has the round {label}", label=quoted(label)),
            suggestion(label, rounds),
        )
        for label in study.inquiries
        if label not in rounds and label not in study.rounds
    ]

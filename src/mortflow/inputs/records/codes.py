"""What a record file's codes mean. Its value labels outrank the codes that a format expects."""

import math
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from mortflow.base.text import mentions, words
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs.records.record_file import RecordFile, code_text
from mortflow.inputs.words.ages import parse_age
from mortflow.inputs.words.sexes import parse_sexes
from mortflow.inputs.words.vocabulary import HEADERS, NO_ANSWER
from mortflow.locale import tr
from mortflow.methods.arrays import FEMALE, MALE, Array

YES, NO = {"yes", "oui", "si", "sim", "true"}, {"no", "non", "nao", "false"}
ALIVE, DEAD = HEADERS["alive"] | {"still alive"}, HEADERS["dead"] | {"not alive"}
_NEGATIONS = ("not", "never", "unrelated", "non", "pas", "jamais", "no", "nunca", "nao")
_MATERNAL = r"pregnan|deliver|birth|enceinte|grossesse|accouch|embaraz|parto|gravid"


def is_no_answer(label: str) -> bool:
    parts = (label, *re.split(r"[/(,]", label))
    return not label.strip(". ") or any(words(part) in NO_ANSWER for part in parts)


def sex_of(label: str) -> int | None:
    code = parse_sexes([label], {})[0] if len(words(label)) > 1 else None
    return code if code in (MALE, FEMALE) else None


def is_alive(label: str) -> bool | None:
    return True if words(label) in ALIVE | YES else False if words(label) in DEAD | NO else None


def is_maternal(label: str) -> bool | None:
    if mentions(label, _NEGATIONS):
        return False
    return True if re.search(_MATERNAL, words(label)) else None


class Coding(NamedTuple):
    """A variable of a standard format: what its labels and its usual codes stand for."""

    from_label: Callable[[str], float | None]
    usual: Mapping[int, float]
    # Whether labels that contradict the usual codes stop the run, or are followed.
    strict: bool = False


def number_of(label: str) -> float | None:
    """The number that a label such as "3 children" or "Less than 1 year" stands for."""
    if words(label) in ("none", "no children", "aucun", "ninguno", "nenhum"):
        return 0
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", label.strip()):
        return float(label)
    age = parse_age(re.sub(r"(?i)\b(child|children|births?|months?)\b", "", label))
    return age.lower if age and age.lower >= 0 and not 1 < age.upper - age.lower < np.inf else None


def _recoded(values: Array, meanings: Mapping[float, float]) -> Array:
    codes = np.array(sorted(meanings))
    at = np.minimum(np.searchsorted(codes, values), len(codes) - 1)
    return np.where(codes[at] == values, np.array([meanings[c] for c in codes])[at], values)


def _labels(file: RecordFile, variable: str) -> dict[float, str]:
    labels = file.labels.get(variable, {}).items()
    return {float(code): text for code, text in labels if re.fullmatch(r"-?[0-9.]+", code)}


def numbers(file: RecordFile, variable: str, values: Array) -> Array:
    """A numeric variable, with NaN for no answer. R's factors keep the numbers in their labels."""
    labels = _labels(file, variable)
    meanings = {code: math.nan for code, label in labels.items() if is_no_answer(label)}
    stated = {c: n for c, label in labels.items() if (n := number_of(label)) is not None}
    grouped = [
        code
        for code, label in labels.items()
        if (age := parse_age(label)) and 1 < age.upper - age.lower < np.inf and code < age.lower
    ]
    # A top code such as 95 for "96+" is not a renumbering.
    if len(grouped) > 2 or 2 * sum(code != n for code, n in stated.items()) > max(len(stated), 2):
        meanings |= stated
        unknown = np.setdiff1d(values[np.isfinite(values)], list(meanings))
        if len(unknown):
            label = quoted(labels.get(unknown[0], tr("no label")))
            what = tr(
                "the codes of {variable} are not the numbers that they stand for, and code "
                "{unknown} ({label}) is not one number",
                variable=variable,
                unknown=code_text(unknown[0]),
                label=label,
            )
            raise refuse(
                file.spec.file, what, tr("Use a variable that holds the numbers themselves.")
            )
    return _recoded(values, meanings) if meanings else values


def categories(file: RecordFile, variable: str, values: Array, coding: Coding) -> Array:
    """What each code stands for, with NaN for no answer."""
    labels = _labels(file, variable)
    labelled = {
        code: math.nan if is_no_answer(label) else coding.from_label(label)
        for code, label in labels.items()
    }
    # Labels that are only numbers are the codes that the variable had before it was renumbered.
    labelled |= {c: coding.usual.get(int(t)) for c, t in labels.items() if t.strip().isdecimal()}
    known = {code: float(meaning) for code, meaning in labelled.items() if meaning is not None}
    usual = {float(code): meaning for code, meaning in coding.usual.items()}
    agrees = all(usual.get(code) == m for code, m in known.items() if not math.isnan(m))
    if coding.strict and not agrees:
        given = listed(f"{code_text(code)} {quoted(text)}" for code, text in labels.items())
        what = tr(
            "the labels of {variable} ({given}) contradict its standard codes",
            variable=variable,
            given=given,
        )
        raise refuse(file.spec.file, what, tr("Use the file as it was distributed."))
    meanings = (usual if agrees else {}) | known
    unknown = np.setdiff1d(values[np.isfinite(values)], list(meanings))
    if len(unknown):
        what = tr(
            "{variable} has the code {unknown}, which neither its labels nor the standard "
            "codes explain",
            variable=variable,
            unknown=code_text(unknown[0]),
        )
        raise refuse(
            file.spec.file, what, tr("Use the file as it was distributed, with its labels.")
        )
    return _recoded(values, meanings)

"""Sexes and parents, from words, letters and codes."""

from collections.abc import Iterable, Mapping, Sequence

from mortflow.base.text import mentions, round_label, words
from mortflow.engine.declarations import SEXES
from mortflow.inputs.words.vocabulary import (
    ABOUT_PEOPLE,
    HEADERS,
    PARENT_WORDS,
    SEX_CODES,
    SEX_WORDS,
    TOTAL,
    UNKNOWN,
)
from mortflow.locale import N_
from mortflow.methods.arrays import FEMALE, MALE

# Codes beyond the places in SEXES.
ALL_SEXES, UNKNOWN_SEX, UNREADABLE, AMBIGUOUS = 3, 4, -1, -2
SAY_WHICH = N_("Say which with, for example, `sexes: {male: H, female: M}` for this table.")
_SEXES = {word: SEXES.index(sex) for sex, known in SEX_WORDS.items() for word in known}
_SEXES |= dict.fromkeys(TOTAL | {"t"}, ALL_SEXES) | dict.fromkeys(UNKNOWN, UNKNOWN_SEX)
_BESIDE_A_SEX = {"number", "nombre", "numero", "total", "of", "de", "do", "du", "d"}
_BESIDE_A_SEX |= HEADERS["sex"] | HEADERS["population"] | HEADERS["deaths"]
_IN_ANY_LABEL = {
    MALE: ABOUT_PEOPLE["male"],
    FEMALE: ABOUT_PEOPLE["female"],
    ALL_SEXES: TOTAL | SEX_WORDS["both"],
}
_PARENTS = {word: SEXES.index(sex) for sex, known in PARENT_WORDS.items() for word in known}


def parse_sexes(texts: Sequence[str], own: Mapping[str, str]) -> list[int]:
    """The code of each of a column's labels. `own` is the study's label for some of the sexes."""
    given = {words(label): SEXES.index(sex) for sex, label in own.items()}
    names = [words(round_label(text)) for text in texts]
    known = _SEXES | {code: SEXES.index(sex) for code, sex in SEX_CODES.items()}
    if "h" in names:
        # Hombres and mujeres, or homens and mulheres; but M is also masculin.
        known["m"] = AMBIGUOUS
    if "0" in names and "2" not in names:
        known["1"] = AMBIGUOUS
    known = {words(text): code for text, code in in_two_languages(texts).items()} | known
    return [(known | given).get(name, _among_other_words(name)) for name in names]


def in_two_languages(texts: Iterable[str]) -> dict[str, int]:
    """The codes of a whole set of labels such as "Laki-laki / Male", or none.

    Each must name one sex or their total among its other words, and no two the same.
    """
    codes: dict[str, int] = {}
    for text in filter(None, dict.fromkeys(texts)):
        named = [code for code, phrases in _IN_ANY_LABEL.items() if mentions(text, phrases)]
        if len(named) != 1 or named[0] in codes.values():
            return {}
        codes[text] = named[0]
    return codes if {MALE, FEMALE} <= set(codes.values()) else {}


def _among_other_words(name: str) -> int:
    """As in "Sexe masculin", "Varón/Masculino" and "Number of men"."""
    codes = {_SEXES.get(word, UNREADABLE) for word in name.split() if word not in _BESIDE_A_SEX}
    return codes.pop() if len(codes) == 1 and codes <= {MALE, FEMALE} else UNREADABLE


def parse_parents(texts: Sequence[str]) -> list[int]:
    return [_PARENTS.get(words(text), UNREADABLE) for text in texts]


def is_sex_word(text: str) -> bool:
    return _SEXES.get(words(text), ALL_SEXES) < ALL_SEXES

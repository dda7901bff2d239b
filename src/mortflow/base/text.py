"""Comparing and ordering names as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from mortflow.errors import listed
from mortflow.locale import tr


def tidy(text: str) -> str:
    """As typed, less differences that cannot be seen: in spacing, or in how accents are encoded."""
    return " ".join(unicodedata.normalize("NFC", text).strip("\ufeff\u200b").split())


def plain(text: str) -> str:
    """In lower case, with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


def words(text: str) -> str:
    """The plain words and numbers, with single spaces between."""
    return " ".join(re.findall(r"[^\W_]+", plain(text)))


def natural(name: str) -> tuple[bool, list[str], str]:
    """A sort key that puts All first, and District 2 before District 10."""
    parts = re.split(r"([0-9]+)", plain(name))
    parts[1::2] = [number.zfill(20) for number in parts[1::2]]
    return name != "All", parts, name


def _year_in_any_script(text: str) -> str:
    return western_digits(text) if text.isdecimal() else text


def round_label(text: str) -> str:
    """2006, "2006" and 2006.0 are one round."""
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", _year_in_any_script(tidy(text)))


def suggestion(given: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else all of them."""
    by_words = {words(name) or name: name for name in known}
    name = words(str(given))[:100]
    near = get_close_matches(name, by_words, n=3)
    # Among the close ones, a slip of one letter is likelier than a name of another length.
    near.sort(key=lambda other: abs(len(other) - len(name)) > 1)
    return (
        tr("Did you mean {by_words}?", by_words=by_words[near[0]])
        if near
        else tr("Use one of: {by_words}.", by_words=listed(by_words.values(), 20))
    )


def mentions(text: str, phrases: Iterable[str]) -> bool:
    """Whether any of these plain phrases stands in the text, as whole words."""
    spaced = f" {words(re.sub(r'(?<=[a-z])(?=[A-Z0-9])', ' ', text))} "
    return any(f" {phrase} " in spaced for phrase in phrases)


def western_digits(text: str) -> str:
    """With the digits and separators of Arabic, Bengali, Chinese and other scripts as 0 to 9."""
    if text.isascii():
        return text
    marks = {"٫": ".", "٬": " ", "．": ".", "，": ",", "٪": "%", "％": "%"}
    return "".join(str(unicodedata.decimal(c, marks.get(c, c))) for c in text)

"""Finds installed fonts for the letters that the charts' own font lacks."""

import unicodedata
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from mortflow.errors import listed
from mortflow.locale import tr

USUAL = "DejaVu Sans"
NOTE = "missing-fonts.txt"
# Unicode's first word for a letter, where it is not its script's name in Noto's fonts.
_SCRIPTS = {"Cjk": "CJK", "Hiragana": "CJK", "Katakana": "CJK", "Hangul": "CJK"}


@cache
def _has(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, FT2Font(path).get_charmap()))
    except (OSError, RuntimeError, ValueError):
        return frozenset()


@cache
def _installed() -> list[str]:
    """Asked of the system, since matplotlib's own list misses any font installed after it."""
    paths = font_manager.findSystemFonts()
    return sorted(paths, key=lambda path: ("Sans" not in path, "Regular" not in path, path))


def families(texts: Iterable[str]) -> tuple[list[str], set[str]]:
    """The families that between them draw these texts, and the letters that none has."""
    lacking = {c for text in texts for c in text if c.isprintable() and not c.isascii()}
    found, lacking = [USUAL], lacking - _has(font_manager.findfont(USUAL)) if lacking else lacking
    for path in _installed() if lacking else ():
        if lacking and (covered := lacking & _has(path)) and FT2Font(path).scalable:
            font_manager.fontManager.addfont(path)
            found.append(FT2Font(path).family_name)
            lacking -= covered
    return found, lacking


def advice(letters: set[str]) -> str:
    scripts = {unicodedata.name(letter, "Symbols").split()[0].title() for letter in letters}
    names = sorted({f"Noto Sans {_SCRIPTS.get(script, script)}" for script in scripts})
    return bool(names) * tr(
        "Some names have letters that no font here can draw, so they are boxes in the PNG figures. "
        "Install {fonts}, then delete the figures folder and run again.",
        fonts=listed(names),
    )

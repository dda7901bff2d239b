"""From a file's bytes to UTF-8, within the limits on size."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from mortflow.base.text import suggestion
from mortflow.errors import InputError, Problem, quoted, refuse
from mortflow.inputs import limits
from mortflow.locale import tr

UNREADABLE = (OSError, EOFError, zlib.error)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What English, French, Spanish and Portuguese tables hold beyond ASCII.
_WESTERN = set("àáâãçèéêëíîïñòóôõùúûüœÀÁÂÃÇÈÉÊËÍÎÏÑÓÔÕÚÜ\xa0–—’°ºª«»…‰")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "cp850", "mac_roman"]


def require_file(path: Path, name: str) -> None:
    if not path.is_file():
        beside = [other.name for other in path.parent.glob("*") if other.is_file()]
        hint = suggestion(path.name, beside) if beside else ""
        cure = tr("Paths are relative to the study file. {hint}", hint=hint).strip()
        raise refuse(name, tr("there is no such file in {parent}", parent=path.parent), cure)


def too_large(name: str, what: str, limit: int) -> InputError:
    cure = tr(
        "Check that it is the right file. Split a large table into several, listed under its kind."
    )
    return refuse(
        name,
        tr("{what} more than the limit of {limit:,} MB", what=what, limit=limit // limits.MB),
        cure,
    )


def read_bytes(path: Path, limit: int, name: str | None = None) -> bytes:
    """A file's content, unpacked if it is gzipped."""
    name = name or str(path)
    require_file(path, name)
    if path.stat().st_size > limit:
        raise too_large(name, tr("it holds"), limit)
    try:
        data = path.read_bytes()
        if not data.startswith(b"\x1f\x8b"):
            return data
        limit = min(limit, limits.UNPACKED_TABLE_BYTES)
        with gzip.open(path) as file:
            # Seeking measures the content without holding it.
            if file.seek(limit + 1) > limit:
                raise too_large(name, tr("it unpacks to"), limit)
        return gzip.decompress(data)
    except UNREADABLE as error:
        cure = tr("Close it in other programs, or copy it again.")
        raise refuse(
            name,
            tr("it cannot be read ({error})", error=getattr(error, "strerror", None) or error),
            cure,
        ) from None


def detect(data: bytes) -> str:
    """The encoding of some text; an empty name if it cannot be told."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4000]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        if not data.isascii():
            codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return code_page(data)
    return "utf-8"


def code_page(data: bytes) -> str:
    accented = set(re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*", data[:20_000_000]))
    sample = b" ".join(sorted(accented)[:2000])
    # A few accents are too little for a detector, so the likeliest pages are tried first.
    for name in ("cp1252", "cp850", "mac_roman"):
        text = sample.decode(name, "replace")
        inside_word = re.search(r"[a-z][À-Ý]|[^\x00-\x7f\xa0]{3}", text)
        if {c for c in text if not c.isascii()} <= _WESTERN and not inside_word:
            return name
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5).best()
    return best.encoding if best else ""


def to_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, str]:
    """The text in UTF-8 with no mark, and the encoding that it was in."""
    encoding = encoding or detect(data) or "utf-8"
    cure = tr("Save it as UTF-8, or give the table's `encoding:` in the study file.")
    try:
        text = data if encoding == "utf-8" and data.isascii() else data.decode(encoding).encode()
    except LookupError:
        raise refuse(
            name,
            tr("there is no encoding {encoding}", encoding=quoted(encoding)),
            tr("Try cp1252."),
        ) from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            [Problem(name, tr("this is not text in {encoding}", encoding=encoding), cure, row)]
        ) from None
    if b"\0" in text:
        raise refuse(name, tr("it is not a text file, or it is damaged"), cure)
    return text.removeprefix(codecs.BOM_UTF8), encoding

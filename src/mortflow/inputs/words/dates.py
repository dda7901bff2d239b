"""Dates, in their usual spellings, as decimal years."""

import calendar
import datetime
import re

from mortflow.base.text import plain
from mortflow.locale import tr

_MONTHS = (
    "january janvier enero janeiro",
    "february fevrier febrero fevereiro",
    "march mars marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho",
    "july juillet julio julho",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre octubre outubro",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro",
)
_FILLERS = {"de", "of", "st", "nd", "rd", "th", "er", "o"}
YEARS = (1800, 2200)


class AmbiguousDateError(ValueError):
    """The day and the month could be either way round."""


def month_named(word: str) -> int | None:
    """The month of a name in English, French, Spanish or Portuguese, or of its first letters."""
    found = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def tokens(text: str) -> list[str]:
    """The numbers and words of a date, less any time of day."""
    text = re.sub(r"[t ]\d\d?:\d\d.*$", "", plain(text).strip())
    return [token for token in re.findall(r"[0-9]+|[^\W\d_]+", text) if token not in _FILLERS]


def from_serial(text: str) -> str:
    """A spreadsheet's count of days, from 1927 to 2064, as a date; any other text as it is."""
    if re.fullmatch(r"[1-5][0-9]{4}", text):
        return str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text)))
    return text


def order_shown(text: str) -> bool | None:
    """Whether a date such as 21/03/2006 has the day first; None if it does not show."""
    parts = tokens(text)
    if len(parts) == 3 and all(map(str.isdecimal, parts)) and len(parts[0]) <= 2:
        return True if int(parts[0]) > 12 else False if int(parts[1]) > 12 else None
    return None


def parse_date(text: str, day_first: bool | None = None) -> float:
    """A day is dated at its middle, and so is a month. Raises ValueError with the reason."""
    if re.fullmatch(r"[0-9]{4}([.,][0-9]+)?", text):
        return _in_range(float(text.replace(",", ".")))
    text = from_serial(text)
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = tokens(text)
    years = [part for part in parts if len(part) == 4 and part.isdecimal()]
    if len(years) != 1 or len(parts) not in (2, 3):
        raise ValueError(tr("is not a date with a four-digit year"))
    year, rest = int(years[0]), [part for part in parts if part != years[0]]
    month_first = parts[0] == years[0] or not rest[0].isdecimal()
    if len(rest) == 2 and not month_first:
        shown = True if not rest[1].isdecimal() else order_shown(text)
        if shown is None and day_first is None and int(rest[0]) != int(rest[1]):
            raise AmbiguousDateError(tr("could have the day or the month first"))
        if day_first if shown is None else shown:
            rest.reverse()
    try:
        month = int(rest[0]) if rest[0].isdecimal() else month_named(rest[0]) or 0
        day = datetime.date(year, month, int(rest[1]) if rest[1:] else 1).timetuple().tm_yday
    except (ValueError, OverflowError):
        raise ValueError(tr("is not a date in the calendar")) from None
    length = 1 if rest[1:] else calendar.monthrange(year, month)[1]
    return _in_range(year + (day - 1 + length / 2) / (365 + calendar.isleap(year)))


def _in_range(year: float) -> float:
    if not YEARS[0] <= year <= YEARS[1]:
        raise ValueError(tr("is not between {years} and {other}", years=YEARS[0], other=YEARS[1]))
    return year

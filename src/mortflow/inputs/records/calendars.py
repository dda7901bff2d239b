"""The date of a DHS survey, whose century months may be in the country's own calendar."""

import re

from mortflow.locale import N_, Message

# Months to add for the Gregorian century month. Durations are the same in every calendar.
SHIFTS = {"ET": ("Ethiopian", 92.0), "NP": ("Nepali", -680.5), "AF": ("Afghan", 255.0)}
# The years in which each phase's surveys were made, generously bounded.
PHASES = {
    "3": (1992, 2000),
    "4": (1997, 2007),
    "5": (2003, 2011),
    "6": (2008, 2016),
    "7": (2013, 2023),
}
ANY_PHASE = (1984, 2060)


def survey_date(
    code: str, mean_month: float, mean_day: float, years: tuple[int, int] = ANY_PHASE
) -> tuple[float | None, Message | None]:
    """The decimal year, or None if it is not credible, and a note on how it was found.

    `code` is v000, and the means are of v008 and v008a (NaN where the file has no days).
    """
    calendar, shift = SHIFTS.get(code[:2].upper(), ("", 0.0))
    if calendar == "Nepali" and mean_month < 1200:
        # The earliest Nepali survey wrote its years with two digits.
        mean_month += 1200
    date = 1900 + (mean_month + shift - 0.5) / 12
    phase = re.sub(r"\D", "", code)[:1]
    first, last = PHASES.get(phase, ANY_PHASE) if calendar else years
    if not first <= date <= last:
        return None, N_("its interviews would fall in {year:.0f}", year=date)
    if calendar:
        return date, N_("its dates are in the {name} calendar, and were converted", name=calendar)
    # Century days count as Excel does, from 1 on 1 January 1900 and with a 29 February that year.
    by_days = 1900 + (mean_day - 1.5) / 365.2425
    if abs(by_days - date) < 1 / 12:
        return by_days, N_(
            "its date is from the days of interview (v008a); periods are whole months"
        )
    return date, None

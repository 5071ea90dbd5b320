"""Dates as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import date

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"[t ]+(\d\d?):(\d\d)(?::(\d\d))?.*$")
_THREE_PARTS = re.compile(
    r"(\d+|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d+|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d+)"
)
_COMPACT = re.compile(r"(\d{4})(?:-?(\d\d)(\d\d)?)?")
_LAST_SHORT_YEAR = 40  # "40" is 2040, and "41" is 1941.


def day_numbers(texts: Sequence[str]) -> list[float]:
    """Each lower-case text's day, or NaN. The day comes before the month unless that reads fewer dates."""
    readings = ([_day_number(text, month_first) for text in texts] for month_first in (False, True))
    return min(readings, key=lambda days: sum(map(math.isnan, days)))


def _day_number(text: str, month_first: bool) -> float:
    fraction = 0.0
    if time := _TIME.search(text):
        hours, minutes, seconds = map(int, time.groups("0"))
        text, fraction = text[: time.start()], (hours + minutes / 60 + seconds / 3600) / 24
    if found := _COMPACT.fullmatch(text):
        year, month, day = found[1], found[2] or "7", found[3] or ("15" if found[2] else "1")
    elif not (found := _THREE_PARTS.fullmatch(text)):
        return math.nan
    elif len(found[1]) == 4 and found[1].isdecimal():
        year, month, day = found.groups()
    elif found[1].isalpha() or (month_first and found[2].isdecimal()):
        month, day, year = found.groups()
    else:
        day, month, year = found.groups()
    if len(year) not in (2, 4):
        return math.nan
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
        month_number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return date(century + int(year), month_number, int(day)).toordinal() + fraction
    except (ValueError, OverflowError):
        return math.nan

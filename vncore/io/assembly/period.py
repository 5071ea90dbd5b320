"""Reads a column of times, and keeps the rows of one period."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges
from vncore.io.reading import Reading, quote
from vncore.io.tables.numbers import EARLIEST_TIMESTAMP, looks_like_date, to_number

_LATEST_TIMESTAMP = 1e11  # Larger numbers count milliseconds, or smaller units still.
_CLOCK = r"(?:[ T,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _CLOCK, re.I | re.A)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})" + _CLOCK, re.I | re.A)
_YEAR_OR_MONTH = re.compile(r"([12]\d{3})(?:-(\d\d))?", re.A)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile(
    rf"(?:(\d\d?)[ -])?({'|'.join(_MONTHS)})[a-z]*\.?[ -](?:(\d\d?),? )?(\d{{4}})" + _CLOCK, re.I | re.A
)
_PACKED_DATE = re.compile(r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d", re.A)


def holds_times(column: EdgeColumn) -> bool:
    sample = column.sample(30)
    if not sample:
        return False
    if vocabulary.is_time(column.title):
        return any(
            looks_like_date(text) or _MONTH_NAME.match(text) or not math.isnan(to_number(text))
            for text in sample
        )
    if all(map(looks_like_date, sample)):
        return True
    # Under any other title, large numbers are more often identifiers.
    return not column.title and all(to_number(text) >= EARLIEST_TIMESTAMP for text in sample)


def within_period(raw: RawEdges, reading: Reading) -> tuple[RawEdges, int]:
    """The rows of the chosen period with the vertices that they name, and how many rows lie outside it."""
    options = reading.options
    if options.from_ is None and options.until is None:
        if options.time is not None:
            reading.note(
                f"Times are in {raw.column(options.time, 'time').label}; no period was chosen, so every row "
                "is read."
            )
        return raw, 0
    column = _time_column(raw, reading)
    times, start, end = _on_one_scale(column, reading)
    if start >= end:
        raise InputError('The period ends before it starts. Check the import options "from" and "until".')
    expected = "a number" if _holds_numbers(column, reading) else "a date like 2024-03-31"
    for row in np.flatnonzero(np.isnan(times)).tolist():
        text = column.texts[column.codes[row]]
        fault = f"has no time in {column.label}"
        if text:
            fault = f"has the time {quote(text)} in {column.label}, which is not {expected}"
        reading.refuse(row + 1 if raw.lines is None else raw.lines[row], fault)
    inside, readable = (times >= start) & (times < end), ~np.isnan(times)
    if readable.any() and not inside.any() and not reading.partial:
        first, last = (
            quote(column.texts[column.codes[row]]) for row in (np.nanargmin(times), np.nanargmax(times))
        )
        raise InputError(
            f"No row lies in the period; the times run from {first} to {last}. Change the import options "
            '"from" and "until".'
        )
    bounds = (
        f"{word} {bound}"
        for word, bound in (("at or after", options.from_), ("before", options.until))
        if bound
    )
    reading.note(f"Read the rows whose time in {column.label} is {' and '.join(bounds)}.")
    stays = np.ones(len(raw.names), dtype=bool)
    stays[raw.sources] = stays[raw.targets] = False
    raw = raw.take(inside)
    stays[raw.sources] = stays[raw.targets] = True
    names = [raw.names[vertex] for vertex in np.flatnonzero(stays).tolist()]
    return raw.renumbered(names, np.where(stays, np.cumsum(stays) - 1, -1)), int((readable & ~inside).sum())


def _time_column(raw: RawEdges, reading: Reading) -> EdgeColumn:
    if reading.options.time is not None:
        return raw.column(reading.options.time, "time")
    found = list(filter(holds_times, raw.columns))
    if len(found) != 1:
        raise InputError(
            f"A period needs a column of times, and {'several' if found else 'none'} could be it. Set the "
            'import option "time".'
        )
    reading.resolve(time=found[0].number or found[0].title)
    return found[0]


def _holds_numbers(column: EdgeColumn, reading: Reading) -> bool:
    values = [to_number(text, reading.options.decimal or ".") for text in column.sample()]
    return 2 * sum(map(math.isfinite, values)) > len(values)


def _on_one_scale(column: EdgeColumn, reading: Reading) -> tuple[np.ndarray, float, float]:
    """Each row's time, NaN if it is unreadable, and the period's start and end."""
    texts = [column.texts[code] for code in column.distinct.tolist()]
    bounds = {"from": reading.options.from_, "until": reading.options.until}
    decimal, sample = reading.options.decimal or ".", column.sample()
    numeric = _holds_numbers(column, reading)
    dated = not numeric or any(bound and math.isnan(to_number(bound)) for bound in bounds.values())
    if numeric and dated and not any(math.isfinite(_seconds(text)) for text in sample):
        raise InputError(
            f"The times in {column.label} are plain numbers, such as {quote(sample[0])}. Give numbers for "
            'the import options "from" and "until".'
        )
    day_first = None if numeric else _is_day_first(texts, column, reading)
    values = [
        _seconds(text, day_first) if dated else to_number(text, decimal)
        for batch in reading.batches(texts, 0.85, 0.85)
        for text in batch
    ]
    limits = {"from": -math.inf, "until": math.inf}
    for option, bound in bounds.items():
        if bound is not None:
            limits[option] = _seconds(bound, day_first) if dated else to_number(bound)
            if math.isnan(limits[option]):
                raise InputError(
                    f'The import option "{option}" is {quote(bound)}. Give a date like 2024-03-31 or '
                    "2024-03-31 14:00."
                )
    if numeric and not dated:
        _check_no_year_among_timestamps(np.array(values), limits)
    return np.array(values)[np.searchsorted(column.distinct, column.codes)], limits["from"], limits["until"]


def _check_no_year_among_timestamps(values: np.ndarray, limits: dict[str, float]) -> None:
    for option, bound in limits.items():
        if 1900 <= bound < 2200 and np.nanmin(values) >= EARLIEST_TIMESTAMP:
            raise InputError(
                f'The times count seconds since 1970, so write the import option "{option}" as '
                f"{bound:.0f}-01-01."
            )


def _is_day_first(texts: Sequence[str], column: EdgeColumn, reading: Reading) -> bool | None:
    """Which way dates like 03/04/2024 run. None if there are none."""
    dates = [
        date
        for batch in reading.batches(texts, 0.85, 0.85)
        for text in batch
        if (date := _YEAR_LAST.fullmatch(text))
    ]
    if not dates:
        return None
    days, months = (any(int(date[part]) > 12 for date in dates) for part in (1, 3))
    if days != months:
        return days
    if dates[0][2] == "." or reading.partial:
        return True
    raise InputError(
        f"The dates in {column.label}, such as {quote(dates[0][0])}, could start with the day or the month. "
        "Write them like 2024-03-31."
    )


def _seconds(text: str, day_first: bool | None = None) -> float:
    """Seconds since 1970, or NaN. A time without a zone is taken as UTC."""
    try:
        if found := _YEAR_OR_MONTH.fullmatch(text):
            return _moment(found[1], found[2] or "1", "1")
        if (
            text[4:5] == "-" and text[7:8] == "-" and text[-1] not in "Mm" and text[12:13] != ":"
        ) or _PACKED_DATE.fullmatch(text):
            moment = datetime.fromisoformat(text.removesuffix(" UTC"))
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        if found := _YEAR_FIRST.fullmatch(text):
            return _moment(*found.groups())
        if found := _MONTH_NAME.fullmatch(text):
            month = str(1 + _MONTHS.index(found[2].lower()))
            return _moment(found[4], month, found[1] or found[3] or "1", *found.groups()[4:])
        if day_first is not None and (found := _YEAR_LAST.fullmatch(text)):
            day, month = (found[1], found[3]) if day_first else (found[3], found[1])
            return _moment(found[4], month, day, *found.groups()[4:])
    except (ValueError, OverflowError):
        return math.nan
    count = to_number(text)
    while count >= _LATEST_TIMESTAMP:
        count /= 1000
    return count if count >= EARLIEST_TIMESTAMP else math.nan


def _moment(
    year: str, month: str, day: str, hour: str = "", minute: str = "", second: str = "", half: str = ""
) -> float:
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour or 0)
    start = datetime(int(year), int(month), int(day), hours, int(minute or 0), tzinfo=UTC)
    return start.timestamp() + float(second or 0)

"""A single date as a person types it. Columns of dates are read by lazaretto.data, which has the other rows to go by."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress

from .clock import UNITS, Calendar, TimeUnit
from .errors import InputError, quoted
from .text import COUNTS, MONTHS, date, typed_number

_ISO = re.compile(r"(\d{4})([-/.])(\d{1,2})\2(\d{1,2})(?:[T ]00:00(?::00)?Z?)?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4})")
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})"
_GAP = r"[-/.,\s]+"
_NAMED = [re.compile(rf"{a}{_GAP}{b}{_GAP}(?P<year>\d{{4}})") for a, b in ((_DAY, _MONTH), (_MONTH, _DAY))]
_LEAP_GAP = 9  # years within which every date comes round


def looks_like_date(text: str) -> bool:
    """Whether the text is meant as a date and not as a number of days."""
    return bool(re.search(r"\d[-/.]\d+[-/.]\d|\d/\d|[a-z]{3}.*\d{4}", text, re.IGNORECASE))


def typed_date(text: str) -> datetime.date:
    """Read 2020-03-15, 15/03/2020, 03/15/2020 or 15 March 2020. One that reads two ways, as 03/04/2020, is refused."""
    possible = set()
    readings = _readings(text.strip()[:60])
    for year, month, day in readings:
        try:
            possible.add(datetime.date(year, month, day))
        except ValueError:
            continue
    if len(possible) == 1:
        return possible.pop()
    if possible:
        first, second = sorted(possible)
        raise InputError(f"{quoted(text)} could mean {date(first)} or {date(second)}; write {first} or {second}")
    if readings:
        raise InputError(f"{quoted(text)} is not a day of the calendar")
    raise InputError(f"{quoted(text)} is not a date; write it like 2020-03-15 or 15 March 2020")


def _readings(text: str) -> list[tuple[int, int, int]]:
    """Each (year, month, day) that the text may stand for."""
    if found := _ISO.fullmatch(text):
        return [(int(found[1]), int(found[3]), int(found[4]))]
    if found := _COMPACT.fullmatch(text):
        return [(int(found[1]), int(found[2]), int(found[3]))]
    if found := _YEAR_LAST.fullmatch(text):
        year = int(found[4])
        day_first = (year, int(found[3]), int(found[1]))
        month_first = (year, int(found[1]), int(found[3]))
        # No country writes the month first with dots.
        return [day_first] if found[2] == "." else [day_first, month_first]
    for pattern in _NAMED:
        if found := pattern.fullmatch(text.lower()):
            months = [number for number, name in enumerate(MONTHS, 1) if name.lower().startswith(found["month"])]
            return [(int(found["year"]), month, int(found["day"])) for month in months]
    return []


def typed_day(
    text: str,
    calendar: Calendar | None,
    remedy: str = "give it one with --start-date",
    read_number: Callable[[str], float] = typed_number,
) -> float:
    """A number of days, or a date. "1 February" is the first such day from day 0 on."""
    lacks_year = re.fullmatch(rf"{_DAY}{_GAP}[a-z]{{3,9}}|{_MONTH}{_GAP}\d\d?(?:st|nd|rd|th)?", text.strip().lower())
    if not lacks_year and not looks_like_date(text):
        return read_number(text)
    if calendar is None:
        raise InputError(f"{quoted(text)} is a date, but the run has no calendar; {remedy}")
    if not lacks_year:
        return calendar.time_of(typed_date(text))
    for year in range(calendar.start.year, calendar.start.year + _LEAP_GAP):
        with suppress(InputError):
            if (found := typed_date(f"{text.strip()} {year}")) >= calendar.start:
                return calendar.time_of(found)
    raise InputError(f"{quoted(text)} is not a day of the calendar")


def typed_length(text: str, unit: TimeUnit, read_number: Callable[[str], float] = typed_number) -> float:
    """In the model's unit: 42, "42 days", "6 weeks" or "six weeks". A month is no fixed number of days."""
    found = re.fullmatch(r"(.+?)\s*(?:(hour|day|week|month|year)s?)?", text.strip().lower())
    count, typed_unit = found.groups(unit.name) if found else (text, unit.name)
    if typed_unit in ("month", "year") and unit.name not in ("month", "year"):
        raise InputError(f"write {quoted(text)} in days or weeks")
    number = COUNTS.index(count) + 1 if count in COUNTS else read_number(count)
    return float(f"{number * UNITS[typed_unit].days / unit.days:.12g}") if typed_unit != unit.name else float(number)


def date_if_text(value: object) -> object:
    """For a field of a record: text is read as a date, and anything else is left to the field's own check."""
    return typed_date(value) if isinstance(value, str) else value

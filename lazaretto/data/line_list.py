"""Line lists, which have a row for each case. Only the number of rows for each date leaves this module."""

import datetime
import re
from collections import Counter

import numpy as np

from .. import limits
from ..errors import InputError, quoted
from . import words
from .choices import Choices, Guess, Guesses, Question
from .picking import Filter, Picked, cell_at, is_identifier, value_columns
from .table import Layout
from .time_columns import date_columns
from .timeline import Timeline

_OF_A_PERSON = re.compile(
    r"\b(age|alter|edad|idade|[aâ]ge|eta|sexe?|sexo|gender|geschlecht|(sur|first|last)?name|nombre|onset|outcome|birth|dob"
    r"|weight|height|wt|ht|bmi|ct|temp(erature)?|zip|postcode|lat(itude)?|lon(gitude)?|lng|generation|infector)\b",
    re.I,
)
_OF_A_COUNT = re.compile(
    r"cases|deaths|count\b|total|\bnew\b|^n$|^value$|anzahl|f[äa]lle|casos|\bcas\b|casi\b|incidence|admissions|tests",
    re.I,
)
_BIRTH = re.compile(r"birth|\bdob\b|geburt|naissance|nacimiento|nascimento", re.I)
_ONSET = re.compile(r"onset|sympt|s[ií]ntoma|erkrank", re.I)


def _rows_per_time(layout: Layout) -> set[int]:
    return set(Counter(tuple(cell_at(row, index) for index in layout.time) for row in layout.body).values())


def has_repeated_times(layout: Layout) -> bool:
    return bool(layout.time) and max(_rows_per_time(layout), default=0) > 1


def looks_like_line_list(layout: Layout) -> bool:
    """Dates that repeat or rows that describe people, and no column that could be a count."""
    if layout.dates_across or not layout.time:
        return False
    repeats = has_repeated_times(layout)
    likely, others = value_columns(layout)
    if any(_OF_A_COUNT.search(words.spaced(name)) for name in likely + others):
        return False
    personal = [
        name
        for index, name in enumerate(layout.names[:200])
        if _OF_A_PERSON.search(words.spaced(name)) or is_identifier(layout, index)
    ]
    if set(likely) <= set(personal):
        return (repeats and not others) or (bool(personal) and (repeats or len(personal) > 1))
    # A table by age has as many rows for one date as for another, but for its first and its last.
    return repeats and len(personal) > (0 if len(_rows_per_time(layout)) > 3 else 2)


def rows_of(layout: Layout, choices: Choices, guesses: Guesses) -> Picked:
    """The date of each row, and nothing else of it."""
    if not layout.time:
        raise InputError("no column holds dates or day numbers; name one with --date-column")
    dates = [layout.names[index] for index in date_columns(layout) if not _BIRTH.search(layout.names[index])]
    dates.sort(key=lambda name: not _ONSET.search(name))
    if len(layout.time) == 1 and not choices.date_column and dates:
        if len(dates) > 1:
            raise Question("the file has several columns of dates", "date_column", dates)
        layout.time = [layout.index_of(dates[0])]
    heading = " ".join(layout.names[index] for index in layout.time)
    if len(layout.time) == 1:
        guesses["date_column"] = Guess(heading, dates or layout.names[:200])
    layout.merged = []  # a blank date is unknown, and not that of the row above
    only = Filter(layout, choices.where, guesses)
    picked = Picked("cases", heading)
    for number, row in layout.sheet.rows():
        if number > layout.header_row and only.passes(row) and any(cell_at(row, it) != "" for it in range(len(row))):
            time = tuple(cell_at(row, index) for index in layout.time)
            picked.add(number, time, 1.0)
            picked.everywhere.add(time[0])
    return picked


def counted(line: Timeline, rows: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Every day, week, month or year from the first row's to the last, and the number of rows in it."""
    days = np.floor(line.days[np.isfinite(line.days)]).astype(np.int64)
    if not len(days):
        raise InputError("no row has a date")
    first, last = int(days.min()), int(days.max())
    if last - first > limits.DAYS:
        ends = [str(datetime.date.fromordinal(it) if line.dated else it) for it in (first, last)]
        furthest = rows[int(np.nanargmax(np.abs(line.days - np.median(days))))]
        raise InputError(
            f"the rows run from {quoted(ends[0])} to {quoted(ends[1])}; correct the date in row {furthest}"
        )
    periods = np.arange(first, last + 1)
    if line.kind in ("week", "mmwr"):
        periods = periods[::7]
    elif line.kind in ("month", "year"):
        dates = map(datetime.date.fromordinal, periods.tolist())
        periods = periods[[it.day == 1 and (line.kind == "month" or it.month == 1) for it in dates]]
    counts = np.bincount(np.searchsorted(periods, days, "right") - 1, minlength=len(periods))
    return periods.astype(float), counts.astype(float)

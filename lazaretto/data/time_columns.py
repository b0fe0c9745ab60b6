"""Finding the columns that say when each row is."""

import re
from collections import Counter
from itertools import pairwise

from ..errors import InputError
from . import words
from .choices import Cell
from .dates import are_bands, shape_of
from .numbers import any_number, number_in
from .table import SERIALS, Layout, month_in, text_of


def date_columns(layout: Layout) -> list[int]:
    """Those that hold dates, the ones that vary first."""
    distinct = {}
    for index in range(min(len(layout.names), 200)):
        cells = layout.column(index)
        if are_bands(cell for cell in cells if shape_of(cell)):
            continue
        dates = [shape for cell in cells if (shape := shape_of(cell))]
        # "10-19" is an age group as easily as a day, and 20200301 could be a count.
        weak = all(not it.year for it in dates) and all(it.kind == "either" for it in dates)
        if dates and (len(dates) >= 0.5 * len(cells) or (len(dates) > 1 and not layout.is_numeric(index))):
            distinct[index] = len(set(dates)) / (1000 if weak else 1)
    return sorted(distinct, key=lambda index: distinct[index] < 0.5 * max(distinct.values()))


def time_columns(layout: Layout) -> list[int]:
    def whole(pattern: re.Pattern[str], low: float, high: float) -> list[int]:
        found = []
        for index, name in enumerate(layout.names[:200]):
            if pattern.search(words.spaced(name)) and layout.is_numeric(index):
                values = [value for cell in layout.column(index) if (value := any_number(cell)) is not None]
                found += [index] * bool(values and low <= min(values) and max(values) <= high)
        return found[:1]

    dates, year = date_columns(layout), whole(words.YEAR, 1000, 2999)
    varies = dates and len(set(layout.column(dates[0]))) > 1
    first = next(filter(None, map(shape_of, layout.column(dates[0]))), None) if dates else None
    if year and first and not first.year and first.kind in ("week", "date"):
        return year + dates[:1]
    if varies:
        return dates[:1]
    week, day = whole(words.WEEK, 0, 53), whole(words.DAY, 1, 31)
    month = (
        whole(words.MONTH, 1, 12)
        or [
            index
            for index, name in enumerate(layout.names[:200])
            if words.MONTH.search(name) and any(map(month_in, layout.column(index)))
        ][:1]
    )
    if month and day and (year or not _runs_on(layout, month[0], day[0])):
        return year + month + day
    if year and (quarter := whole(words.QUARTER, 1, 4)) and not (month or week):
        return year + quarter
    if year and week:
        return year + week
    counter = whole(words.DAY, -1e6, 1e6)
    stamped = whole(words.DATE, *SERIALS) or whole(words.WEEK, 190_001, 299_953) or whole(words.DATE, 190_001, 209_953)
    if counter and stamped and layout.names[stamped[0]].lower() == "data":
        stamped = []  # beside a day number, this is the English word and not the Italian for "date"
    named = stamped or counter or week or dates[:1]
    if year and named and named == whole(words.DAY, 1, 366) and not _runs_on(layout, year[0], named[0]):
        raise InputError("the days are counted anew in each year; add a column of dates")
    if named or year:
        return named or year + month
    filled = [index for index in range(len(layout.names)) if layout.column(index)]
    if len(filled) == 1:
        return []
    if len(filled) > 2 and is_row_number(layout, 0) and counts_days(layout.column(filled[1])):
        return filled[1:2]
    if filled and filled[:1] != month and counts_days(layout.column(filled[0])):
        return filled[:1]
    raise InputError("no column holds dates or day numbers; name one with --date-column")


def _runs_on(layout: Layout, period: int, day: int) -> bool:
    """Whether the day keeps counting where a new month or year begins."""
    rows = [row for row in layout.body if len(row) > max(period, day)]
    pairs = [(month_in(row[period]) or any_number(row[period]), any_number(row[day])) for row in rows]
    days = [day for _, day in sorted({(period, day) for period, day in pairs if period and day})]
    return days == sorted(days)


def is_row_number(layout: Layout, index: int) -> bool:
    """The unnamed first column that R and pandas write."""
    if index or not layout.header_row or layout.names[0] not in ("column 1", "row", "Unnamed: 0"):
        return False
    cells = layout.column(0)
    return len(set(cells)) == len(cells) and all(text_of(cell).isdigit() for cell in cells)


def counts_days(cells: list[Cell]) -> bool:
    values = sorted({value for cell in cells if (value := number_in(cell, ".")) is not None})
    steps = Counter(round(b - a, 6) for a, b in pairwise(values))
    return bool(steps) and 2 * len(values) >= len(set(cells)) and 2 * steps.most_common(1)[0][1] >= len(values) - 1

"""Finding the table in a sheet: long, with a date in each row, or wide, with dates as its headings."""

from collections import Counter
from itertools import pairwise

from ..errors import InputError
from . import words
from .choices import Cell, Choices, Row
from .dates import are_bands, shape_of
from .headings import with_header
from .numbers import is_number, number_in
from .sheets import Sheet
from .table import SERIALS, YEARS, Layout, count_filled, text_of
from .time_columns import counts_days, time_columns


def _dates_in(row: list[Cell]) -> list[int]:
    found = [index for index, cell in enumerate(row) if shape_of(cell)]
    return [] if are_bands(row[index] for index in found) else found


def layout_of(sheet: Sheet, choices: Choices) -> Layout:
    head = sheet.head
    if not head:
        raise InputError("the file is empty")
    dated = [_dates_in(row) for _, row in head]
    down = Counter(index for indices in dated for index in indices)
    top = max(range(min(len(head), 30)), key=lambda at: len(dated[at]))
    # A wide table can have a column of dates too, such as that of the last update.
    wide = len(dated[top]) > max([1, *down.values()]) or sum(down[index] == 1 for index in dated[top]) >= 5
    across = dated[top] if wide else []
    if not down:
        top, across = next(((at, it) for at, (_, row) in enumerate(head[:30]) if (it := _serials_across(row))), (0, []))
        if not across and _days_across(head):
            across = list(range(1, count_filled(head[0][1])))
    if not across and max(down.values(), default=0) < 2:  # a title may have a date
        top, across = _years_across(head)
    if across and not (choices.date_column or choices.count):
        return Layout(
            sheet, head[top][0], [text_of(cell) or f"column {i + 1}" for i, cell in enumerate(head[top][1])], [], across
        )
    layout = with_header(sheet, choices.header_row)
    layout.time = [layout.index_of(choices.date_column)] if choices.date_column else time_columns(layout)
    return layout


def _serials_across(row: list[Cell]) -> list[int]:
    days = {
        index: day for index, cell in enumerate(row) if SERIALS[0] < (day := number_in(cell, ".") or 0) < SERIALS[1]
    }
    return list(days) if len(days) >= 4 and {b - a for a, b in pairwise(days.values())} in ({1}, {7}) else []


def _years_across(head: list[Row]) -> tuple[int, list[int]]:
    """The first row with several numbers, if they are years in turn, and its columns."""
    for at, (_, row) in enumerate(head[:30]):
        years = {index: year for index, cell in enumerate(row) if (year := number_in(cell, ".")) is not None}
        if len(years) > 1:
            is_in_turn = {b - a for a, b in pairwise(years.values())} in ({1}, {-1})
            are_years = len(years) > 2 and all(YEARS[0] <= year <= YEARS[1] for year in years.values())
            return at, list(years) if is_in_turn and are_years else []
    return 0, []


def _days_across(head: list[Row]) -> bool:
    """A first row such as "day, 0, 1, 2", above rows that each start with a name."""
    label, *cells = head[0][1]
    return (
        bool(words.DAY.search(text_of(label)) or words.WEEK.search(text_of(label)))
        and len(cells) > 3
        and counts_days(cells)
        and not any(is_number(row[0]) for _, row in head)
    )

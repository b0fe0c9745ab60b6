"""Tables with a row for each year and a column for each month or quarter, as R prints a time series."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from .choices import Cell, Row
from .numbers import any_number
from .sheets import Sheet, trim
from .table import YEARS, month_in, text_of

_QUARTER = re.compile(r"(?:q|qtr|quarter) ?([1-4])", re.I)
_FEWEST_COLUMNS = 4


def _first_month(cell: Cell) -> int | None:
    quarter = _QUARTER.fullmatch(text_of(cell))
    return 3 * int(quarter[1]) - 2 if quarter else month_in(cell)


def _year_of(cells: list[Cell]) -> int | None:
    year = any_number(cells[0]) if cells else None
    return int(year) if year and YEARS[0] <= year <= YEARS[1] and not year % 1 else None


def _is_printed(sheet: Sheet) -> bool:
    return sheet.separator in ("gaps", "spaces")


def _cells(sheet: Sheet, row: list[Cell]) -> list[Cell]:
    return [*" ".join(map(text_of, row)).split()] if _is_printed(sheet) else list(map(trim, row))


def _long_rows(sheet: Sheet, heading_row: int, months: list[int]) -> Iterator[Row]:
    yield heading_row, ["month", "value"]
    is_first = True
    for number, row in sheet.rows():
        cells = _cells(sheet, row)
        if number > heading_row and (year := _year_of(cells)):
            values = cells[1 : len(months) + 1]
            # In print, the blanks of a first year that starts late leave no cells.
            own = months[len(months) - len(values) :] if is_first and _is_printed(sheet) else months
            yield from ((number, [f"{year}-{month:02}", value]) for month, value in zip(own, values, strict=False))
            is_first = False


def unfolded(sheet: Sheet) -> Sheet:
    """As one column of values; any other sheet as it is."""
    for (heading_row, heading), (_, first) in zip(sheet.head[:30], sheet.head[1:], strict=False):
        headings = [_first_month(cell) for cell in _cells(sheet, heading)]
        months = [month for month in headings if month]
        start = headings.index(months[0]) if months else 0
        is_grid = len(months) >= _FEWEST_COLUMNS and months == sorted(set(months)) and start <= 1
        if is_grid and all(headings[start : start + len(months)]) and _year_of(_cells(sheet, first)):
            return replace(sheet, rows=partial(_long_rows, sheet, heading_row, months), separator="")
    return sheet

"""A table within a sheet: its headings, and its cells by column."""

from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import unknown
from ..lazy import cached_property
from ..text import exact
from . import words
from .choices import Cell
from .numbers import is_missing, is_number
from .sheets import Sheet

SERIALS = (20_000, 80_000)
"""Excel's numbers for the days from 1954 to 2119."""
YEARS = (1500, 2100)
"""Times between these are years, unless their heading says that they are days."""


@dataclass
class Layout:
    sheet: Sheet
    header_row: int
    """0 where there is none."""
    names: list[str]
    time: list[int] = field(default_factory=list)
    """One column; or the parts of a date, from the year down. None: the rows are days in turn."""
    dates_across: list[int] = field(default_factory=list)

    @cached_property
    def body(self) -> list[list[Cell]]:
        return [row for number, row in self.sheet.head if number > self.header_row]

    @cached_property
    def merged(self) -> list[int]:
        """Leading columns that name a year, date or group only in the first of its rows."""
        rows = [row for row in self.body if count_filled(row) > 1 or any(map(is_number, row))]
        found = []
        for index in range(min(max(self.time, default=-1) + 1, 20) if len(rows) > 3 else 0):
            cells = [row[index] if index < len(row) else "" for row in rows]
            named = [cell for cell in cells if cell != ""]
            # A label that comes again after a blank belongs to its own row alone.
            once = index in self.time or all(a != b for a, b in pairwise(named))
            # Blanks that come only at the end of several times are rows without one.
            between = len(named) == 1 or "" in cells[: len(named)]
            if cells[0] != "" and 2 * len(named) <= len(cells) + 1 and once and between:
                found.append(index)
        return found

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.body if index < len(row) and not is_missing(row[index])]

    def is_numeric(self, index: int) -> bool:
        cells = self.column(index)
        return 2 * sum(map(is_number, cells)) > len(cells)

    def index_of(self, name: str) -> int:
        for same in (str.__eq__, lambda a, b: loose(a) == loose(b)):
            if found := [index for index, own in enumerate(self.names) if same(own, name)]:
                return found[0]
        raise unknown("column", name, self.names)


def text_of(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else exact(cell)


def loose(text: str) -> str:
    return " ".join(words.folded(text).replace("’", "'").split())


def month_in(cell: Cell) -> int | None:
    return words.MONTHS.get(words.folded(cell).rstrip(".")) if isinstance(cell, str) else None


def count_filled(row: list[Cell]) -> int:
    return sum(cell != "" for cell in row)

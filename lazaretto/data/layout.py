"""Finding the table in a sheet: its heading row, and where the dates are."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import InputError, unknown
from ..text import exact
from . import words
from .choices import Cell, Choices
from .dates import shape_of
from .numbers import is_missing, is_number, number_in
from .sheets import Row, Sheet

SERIALS = (20_000, 80_000)
"""Excel's numbers for the days from 1954 to 2119."""


@dataclass
class Layout:
    sheet: Sheet
    header_row: int
    """0 where there is none."""
    names: list[str]
    time: list[int] = field(default_factory=list)
    """One column; or those of year and week; or of year, month and day. None: the rows are days in turn."""
    dates_across: list[int] = field(default_factory=list)

    @property
    def body(self) -> list[list[Cell]]:
        return [row for number, row in self.sheet.head if number > self.header_row]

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
    return " ".join(words.folded(text).split())


def layout_of(sheet: Sheet, choices: Choices) -> Layout:
    head = sheet.head
    if not head:
        raise InputError("the file is empty")
    dated = [[index for index, cell in enumerate(row) if shape_of(cell)] for _, row in head]
    down = Counter(index for indices in dated for index in indices)
    top = max(range(min(len(head), 30)), key=lambda at: len(dated[at]))
    across = dated[top] if len(dated[top]) >= 2 and len(dated[top]) > max(down.values()) else []
    if not down:
        top, across = next(((at, it) for at, (_, row) in enumerate(head[:30]) if (it := _serials_across(row))), (0, []))
    if across and not choices.date_column:
        return Layout(
            sheet, head[top][0], [text_of(cell) or f"column {i + 1}" for i, cell in enumerate(head[top][1])], [], across
        )
    layout = _with_header(sheet, choices.header_row)
    layout.time = [layout.index_of(choices.date_column)] if choices.date_column else _time_columns(layout)
    return layout


def _serials_across(row: list[Cell]) -> list[int]:
    days = {
        index: day for index, cell in enumerate(row) if SERIALS[0] < (day := number_in(cell, ".") or 0) < SERIALS[1]
    }
    return list(days) if len(days) >= 4 and {b - a for a, b in pairwise(days.values())} in ({1}, {7}) else []


def _filled(row: list[Cell]) -> int:
    return sum(cell != "" for cell in row)


def _is_data(row: list[Cell], width: int) -> bool:
    """A time and a number, with few enough words that it is not a heading."""
    dates = sum(bool(shape_of(cell)) for cell in row)
    numbers = sum(is_number(cell) and not shape_of(cell) for cell in row)
    return bool(dates and numbers) or numbers >= min(2, width)


def _with_header(sheet: Sheet, chosen: int | None) -> Layout:
    head = sheet.head
    width = Counter(_filled(row) for _, row in head if any(map(is_number, row))).most_common(1) or [(1, 0)]
    rows = [at for at, (_, row) in enumerate(head) if _is_data(row, width[0][0])]
    if not rows:
        raise InputError("no row has both a date and a number")
    # Titles and headings can hold numbers too: the data starts where rows become like most of the others.
    kinds = {at: _kinds(head[at][1]) for at in rows}
    usual = [Counter(it).most_common(1)[0][0] for it in zip(*(kind.ljust(40) for kind in kinds.values()), strict=False)]
    first = next(
        (at for at in rows if all(a == b or " " in (a, b) for a, b in zip(kinds[at], usual, strict=False))), rows[0]
    )
    above = [(number, row) for number, row in head[:first] if _may_head(row)]
    header = max(above[::-1], key=lambda it: _heading_score(it[1], width[0][0]), default=None)
    if header and _filled(header[1]) < min(2, width[0][0] - 1):
        header = None
    if chosen is not None:
        header = next(((number, row) for number, row in head if number == chosen), None)
    if not header:
        count = max(len(head[at][1]) for at in rows)
        return Layout(sheet, chosen or 0, [f"column {index + 1}" for index in range(count)])
    return Layout(sheet, header[0], _names(header, head, head[first][1]))


def _kinds(row: list[Cell]) -> str:
    return "".join("d" if shape_of(it) else " " if is_missing(it) else "n" if is_number(it) else "w" for it in row[:40])


def _may_head(row: list[Cell]) -> bool:
    kinds = _kinds(row)
    total = any(words.TOTAL.match(cell) for cell in row[:2] if isinstance(cell, str)) and "n" in kinds
    return (
        "w" in kinds
        and "d" not in kinds
        and not total
        and kinds.count("n") <= 3 * kinds.count("w") + 30 * _names_time(row)
    )


def _names_time(row: list[Cell]) -> bool:
    patterns = (words.DATE, words.DAY, words.WEEK)
    return any(
        it.search(words.spaced(cell))
        for cell in row
        if isinstance(cell, str) and cell[:1] not in "#(["
        for it in patterns
    )


def _heading_score(row: list[Cell], width: int) -> tuple[bool, bool, int]:
    """A row of units or tags under the heading is as wide, but names no date."""
    return (
        _filled(row) >= max(width - 1, min(width, 2)),
        _names_time(row) and "n" not in _kinds(row)[:1],
        min(_filled(row), width),
    )


def _names(header: Row, head: list[Row], first: list[Cell]) -> list[str]:
    names = [text_of(cell) for cell in header[1]]
    names[0] = names[0].lstrip("# ")
    if len(first) == len(names) - 1 and not names[0] and names[-1]:
        names = names[1:]  # "# day cases", split at its spaces
    if len(first) == len(names) + 1 and first[0] in ("0", "1") and shape_of(first[1]):
        names = ["row", *names]  # R leaves its row numbers without a heading
    upper = next((row for number, row in head if number == header[0] - 1), [])
    if any(count > 1 for name, count in Counter(names).items() if name) and _filled(upper) > 1:
        group = ""
        for index, name in enumerate(names):  # merged cells above repeated headings
            group = text_of(upper[index]) or group if index < len(upper) else group
            names[index] = f"{group} {name}".strip()
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        names[index] = f"column {index + 1}" if not name else name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


def date_columns(layout: Layout) -> list[int]:
    """Those that hold dates, the ones that vary first."""
    distinct = {}
    for index in range(min(len(layout.names), 200)):
        cells = layout.column(index)
        dates = [shape for cell in cells if (shape := shape_of(cell))]
        # "10-19" is an age group as easily as a day, and 20200301 could be a count.
        weak = all(not it.year for it in dates) and all(it.kind == "either" for it in dates)
        if dates and (len(dates) >= 0.5 * len(cells) or (len(dates) > 1 and not layout.is_numeric(index))):
            distinct[index] = len(set(dates)) / (1000 if weak else 1)
    return sorted(distinct, key=lambda index: distinct[index] < 0.5 * max(distinct.values()))


def _time_columns(layout: Layout) -> list[int]:
    def whole(pattern: re.Pattern[str], low: float, high: float) -> list[int]:
        found = []
        for index, name in enumerate(layout.names[:200]):
            if pattern.search(words.spaced(name)) and layout.is_numeric(index):
                values = [value for cell in layout.column(index) if (value := number_in(cell, ".")) is not None]
                found += [index] * bool(values and low <= min(values) and max(values) <= high)
        return found[:1]

    dates, year = date_columns(layout), whole(words.YEAR, 1000, 2999)
    varies = dates and len(set(layout.column(dates[0]))) > 1
    week = whole(words.WEEK, 0, 53) or [
        it for it in dates[:1] if (shape := shape_of(layout.column(it)[0])) and shape[:2] == ("week", 0)
    ]
    if varies and not (year and week == dates[:1]):
        return dates[:1]
    month, day = whole(words.MONTH, 1, 12), whole(words.DAY, 1, 31)
    if year and month and day:
        return year + month + day
    if year and week:
        return year + week
    named = (
        whole(words.DATE, *SERIALS)
        or whole(words.WEEK, 190_001, 299_953)
        or whole(words.DAY, -1e6, 1e6)
        or week
        or dates[:1]
    )
    if named or (year and month):
        return named or year + month
    filled = [index for index in range(len(layout.names)) if layout.column(index)]
    if len(filled) == 1:
        return []
    if filled and filled[:1] not in (year, month) and _counts_days(layout.column(filled[0])):
        return filled[:1]
    raise InputError("no column holds dates or day numbers; name one with --date-column")


def _counts_days(cells: list[Cell]) -> bool:
    values = sorted({value for cell in cells if (value := number_in(cell, ".")) is not None})
    steps = Counter(round(b - a, 6) for a, b in pairwise(values))
    return bool(steps) and 2 * len(values) >= len(set(cells)) and 2 * steps.most_common(1)[0][1] >= len(values) - 1

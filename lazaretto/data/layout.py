"""Finding the table in a sheet: its heading row, and where the dates are."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from ..errors import InputError, unknown
from ..lazy import cached_property
from ..text import exact
from . import words
from .choices import Cell, Choices
from .dates import are_bands, shape_of
from .numbers import any_number, is_missing, is_number, number_in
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
    """One column; or the parts of a date, from the year down. None: the rows are days in turn."""
    dates_across: list[int] = field(default_factory=list)

    @cached_property
    def body(self) -> list[list[Cell]]:
        return [row for number, row in self.sheet.head if number > self.header_row]

    @cached_property
    def merged(self) -> list[int]:
        """Leading columns that name a year, date or group only in the first of its rows."""
        rows = [row for row in self.body if _filled(row) > 1 or any(map(is_number, row))]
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
            across = list(range(1, _filled(head[0][1])))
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


def _days_across(head: list[Row]) -> bool:
    """A first row such as "day, 0, 1, 2", above rows that each start with a name."""
    label, *cells = head[0][1]
    return (
        bool(words.DAY.search(text_of(label)) or words.WEEK.search(text_of(label)))
        and len(cells) > 3
        and _counts_days(cells)
        and not any(is_number(row[0]) for _, row in head)
    )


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
    if header:
        header = next((it for it in above if it[0] == header[0] + 1 and _continues(header[1], it[1])), header)
    if chosen is not None:
        header = next(((number, row) for number, row in head if number == chosen), None)
    if not header:
        count = max(len(head[at][1]) for at in rows)
        return Layout(sheet, chosen or 0, [f"column {index + 1}" for index in range(count)])
    return Layout(sheet, header[0], _names(header, head, head[first][1]))


def _kinds(row: list[Cell]) -> str:
    return "".join("d" if shape_of(it) else " " if is_missing(it) else "n" if is_number(it) else "w" for it in row[:40])


def _continues(upper: list[Cell], lower: list[Cell]) -> bool:
    """Whether two rows are one heading: the time is named above alone, and some column below alone."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    return (
        min(_filled(upper), _filled(lower)) > 1
        and _names_time([above for above, below in pairs if below == ""])
        and any(above == "" != below for above, below in pairs)
    )


def _may_head(row: list[Cell]) -> bool:
    kinds = _kinds(row)
    totals = [cell for cell in row[:2] if isinstance(cell, str) and words.TOTAL.match(cell)]
    # Beside the word for the time, 0-17 is an age group and "Total" a heading.
    if _names_time([cell for cell in row if cell not in totals]):
        return not any(it.year or it.kind != "either" for it in map(shape_of, row[:40]) if it)
    return (
        "w" in kinds and "d" not in kinds and not (totals and "n" in kinds) and kinds.count("n") <= 3 * kinds.count("w")
    )


def _names_time(row: list[Cell]) -> bool:
    patterns = (words.DATE, words.DAY, words.WEEK)
    return any(
        it.search(words.spaced(cell))
        for cell in row
        if isinstance(cell, str) and cell[:1] not in "#(["
        for it in patterns
    )


def _heading_score(row: list[Cell], width: int) -> tuple[bool, bool, int, bool]:
    """A row of units or tags under the heading is as wide, but names no date."""
    return (
        _filled(row) >= max(width - 1, min(width, 2)),
        _names_time(row) and "n" not in _kinds(row)[:1],
        min(_filled(row), width),
        "n" not in _kinds(row),
    )


def _names(header: Row, head: list[Row], first: list[Cell]) -> list[str]:
    names = [text_of(cell) for cell in header[1]]
    names[0] = names[0].lstrip("# ")
    if len(first) == len(names) - 1 and not names[0] and names[-1]:
        names = names[1:]  # "# day cases", split at its spaces
    if len(first) == len(names) + 1 and first[0] in ("0", "1") and shape_of(first[1]):
        names = ["row", *names]  # R leaves its row numbers without a heading
    upper = next((row for number, row in head if number == header[0] - 1), [])
    repeated = any(count > 1 for name, count in Counter(names).items() if name)
    if (repeated and _filled(upper) > 1) or _continues(upper, header[1]):
        group = ""
        for index, name in enumerate(names):  # merged cells above the headings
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
        if are_bands(cell for cell in cells if shape_of(cell)):
            continue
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
    if year and week:
        return year + week
    counter = whole(words.DAY, -1e6, 1e6)
    stamped = whole(words.DATE, *SERIALS) or whole(words.WEEK, 190_001, 299_953) or whole(words.DATE, 190_001, 209_953)
    if counter and stamped and layout.names[stamped[0]].lower() == "data":
        stamped = []  # beside a day number, this is the English word and not the Italian for "date"
    named = stamped or counter or week or dates[:1]
    if year and named and named == whole(words.DAY, 1, 366) and not _runs_on(layout, year[0], named[0]):
        raise InputError("the days are counted anew in each year; add a column of dates")
    if named or (year and month):
        return named or year + month
    filled = [index for index in range(len(layout.names)) if layout.column(index)]
    if len(filled) == 1:
        return []
    if len(filled) > 2 and is_row_number(layout, 0) and _counts_days(layout.column(filled[1])):
        return filled[1:2]
    if filled and filled[:1] not in (year, month) and _counts_days(layout.column(filled[0])):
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


def _counts_days(cells: list[Cell]) -> bool:
    values = sorted({value for cell in cells if (value := number_in(cell, ".")) is not None})
    steps = Counter(round(b - a, 6) for a, b in pairwise(values))
    return bool(steps) and 2 * len(values) >= len(set(cells)) and 2 * steps.most_common(1)[0][1] >= len(values) - 1

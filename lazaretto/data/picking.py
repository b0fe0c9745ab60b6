"""Picking one series out of a table: a column of a long one, or a row of a wide one. Groups are never mixed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import InputError, quoted, unknown
from . import words
from .choices import Cell, Choices, Guess, Guesses, Question, Row
from .dates import shape_of
from .numbers import any_number, is_missing, is_number
from .sheets import trim
from .table import Layout, loose, text_of
from .time_columns import date_columns, is_row_number

_MOST_OPTIONS = 5000
_IDENTIFIER = re.compile(
    r"\b(id|uid|objectid|fid|caseid)\b|^#$|^(case|patient|record|row|serial)( ?(no|nr|number|#)\.?)?$|^(no|nr)\.?$",
    re.I,
)


@dataclass
class Picked:
    name: str
    heading: str
    """Of the time column."""
    rows: list[int] = field(default_factory=list)
    times: list[tuple[Cell, ...]] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    everywhere: set[Cell] = field(default_factory=set)
    left_out: list[tuple[int, str]] = field(default_factory=list)

    def add(self, row: int, time: tuple[Cell, ...], cell: Cell) -> None:
        self.rows.append(row)
        self.times.append(time)
        self.cells.append(cell)


def cell_at(row: list[Cell], index: int) -> Cell:
    return trim(row[index]) if index < len(row) else ""


def _body(layout: Layout) -> Iterator[Row]:
    above: dict[int, Cell] = {}
    for number, row in layout.sheet.rows():
        if number <= layout.header_row:
            continue
        if layout.merged and any(cell_at(row, index) != "" for index in range(layout.merged[-1] + 1, len(row))):
            row = row.copy()
            for index in layout.merged:
                above[index] = row[index] = above.get(index, "") if cell_at(row, index) == "" else row[index]
        yield number, row


class Filter:
    """The `where` choices, matched without regard to case or accents where nothing matches exactly."""

    def __init__(self, layout: Layout, where: dict[str, str], guesses: Guesses) -> None:
        self.layout = layout
        self.wanted: dict[int, str] = {}
        self.texts: dict[Cell, str] = {}  # a group's name recurs on most rows, and is cleaned once
        for name, value in where.items():
            index = layout.index_of(name)
            options = self.options(index, most=None)
            found = [it for it in options if it == value] or [it for it in options if loose(it) == loose(value)]
            guesses[f"where:{name}"] = Guess(found[0] if found else None, options[:_MOST_OPTIONS])
            if not found:
                raise unknown(layout.names[index], value, options[:_MOST_OPTIONS])
            self.wanted[index] = found[0]

    def passes(self, row: list[Cell]) -> bool:
        for index, value in self.wanted.items():
            raw = row[index] if index < len(row) else ""
            if (text := self.texts.get(raw)) is None:
                text = self.texts[raw] = text_of(trim(raw))
            if text != value:
                return False
        return True

    def options(self, index: int, most: int | None = _MOST_OPTIONS) -> list[str]:
        rows = (row for _, row in _body(self.layout) if len(row) - row.count("") > 1 and self.passes(row))
        raw = dict.fromkeys(row[index] if index < len(row) else "" for row in rows)
        return list(dict.fromkeys(text_of(trim(cell)) for cell in raw))[:most]

    def ask(self, columns: list[int]) -> Question:
        """About the column that tells most rows apart while being seldom blank."""
        options = {index: self.options(index) for index in columns[:8]}
        index = min(options, key=lambda index: "" in options[index])
        name = self.layout.names[index]
        return Question(f"the file has a series for each {quoted(name)}", f"where:{name}", options[index])


def is_identifier(layout: Layout, index: int) -> bool:
    """Whether the column names its rows, in numbers that mean nothing when they are added up."""
    name = words.spaced(layout.names[index]).strip()
    if _IDENTIFIER.search(name):
        return True
    numbers = [any_number(cell) for cell in layout.column(index)]
    return len(numbers) > 3 and numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))


def value_columns(layout: Layout) -> tuple[list[str], list[str]]:
    """Those likely to hold a series, and the other numeric ones: constant codes, day counters and columns that start empty."""
    times = [*layout.time, *date_columns(layout)]
    likely: list[str] = []
    others: list[str] = []
    for index, name in enumerate(layout.names):
        cells = layout.column(index)
        if index not in times and (layout.is_numeric(index) or not (cells or name.startswith("column "))):
            counter = (
                words.DAY.fullmatch(name)
                or words.JUST_CALENDAR.fullmatch(words.spaced(name))
                or is_row_number(layout, index)
            )
            (likely if len(set(cells)) > 1 and not counter else others).append(name)
    return sorted(
        likely, key=lambda name: len(set(cells := layout.column(layout.names.index(name)))) < 0.02 * len(cells)
    ), others


def pick_column(layout: Layout, choices: Choices, guesses: Guesses) -> Picked:
    if len(layout.time) == 1:
        guesses["date_column"] = Guess(layout.names[layout.time[0]], layout.names[:200])
    only = Filter(layout, choices.where, guesses)
    likely, others = (
        [name for name in names if layout.index_of(name) not in only.wanted] for names in value_columns(layout)
    )
    options = likely + others
    if not options and choices.column is None:
        raise InputError("no column holds numbers")
    guesses["column"] = Guess(None, options)
    if choices.column is None and len(likely or others) > 1:
        raise Question("the file has several columns of numbers", "column", options)
    column = layout.index_of(options[0] if choices.column is None else choices.column)
    guesses["column"] = Guess(layout.names[column], options)
    if choices.repeats == "sum" and _IDENTIFIER.search(words.spaced(layout.names[column])):
        raise InputError(
            f"{quoted(layout.names[column])} holds IDs, which are never added up; use --count to count rows"
        )
    if len(layout.time) == 1 and not choices.date_column:
        layout.time = [_time_for(layout, column, guesses)]
    picked = Picked(layout.names[column], " ".join(layout.names[index] for index in layout.time))
    labels = [i for i in range(len(layout.names)) if i != column and i not in layout.time and i not in only.wanted]
    first_seen: dict[tuple[Cell, ...], list[Cell]] = {}
    differing: set[int] = set()
    header = next((row for number, row in layout.sheet.head if number == layout.header_row), [])
    headings = tuple(cell_at(header, index) for index in layout.time)
    other_table = False
    for number, row in _body(layout):
        # In a bare column, an empty row is a day without a value.
        time = tuple([cell_at(row, index) for index in layout.time]) or (
            float(number - next(iter(picked.rows), number)),
        )
        if time == headings and any(headings):
            other_table = loose(text_of(cell_at(row, column))) != loose(text_of(cell_at(header, column)))
        picked.everywhere.add(time[0])
        if not only.passes(row) or not any(cell != "" for cell in map(trim, row)):
            continue
        if other_table:
            picked.left_out.append((number, "in another table, with other headings"))
            continue
        if problem := _misaligned(layout, row):
            if shape_of(time[0]) or is_number(time[0]):
                raise InputError(f"row {number} {problem}")
            picked.left_out.append((number, "not a row of the table"))
            continue
        picked.add(number, time, cell_at(row, column))
        if (seen := first_seen.setdefault(time, row)) is not row and (shape_of(time[0]) or is_number(time[0])):
            differing.update(i for i in labels[:60] if i not in differing and cell_at(row, i) != cell_at(seen, i))
    if not choices.repeats and (groups := _group_columns(layout, differing, len(picked.rows), len(first_seen), only)):
        raise only.ask(groups)
    # Rows that differ elsewhere are separate records, even where this column is the same in all of them.
    if not choices.repeats and differing and len(picked.rows) >= 1.3 * len(first_seen):
        guesses["repeats"] = Guess(None, ["first", "last", "sum"])
        raise Question("the file has several different rows for one date", "repeats", guesses["repeats"].options)
    return picked


def _time_for(layout: Layout, column: int, guesses: Guesses) -> int:
    """Tables side by side each have their own dates. Within one table, dates of onset and of report are a choice."""
    time, names = layout.time[0], layout.names
    days = {
        index: {it for cell in layout.column(index) if (it := shape_of(cell)) and it.kind in ("date", "either")}
        for index in date_columns(layout)
    }
    own = [
        it
        for it in days
        if time < it < column and (not layout.column(it - 1) or names[it].startswith(f"{names[time]} ("))
    ]
    rivals = [
        it
        for it in days
        if days.get(time)
        and 2 * len(days[it]) > len(days[time])
        and layout.column(it) != layout.column(time)
        and layout.column(it - 1)
        and not words.ENDING.search(words.spaced(names[it]))
    ]
    if own:
        time = max(own)
    elif rivals and layout.header_row and not words.JUST_DATE.fullmatch(names[time]):
        guesses["date_column"] = Guess(None, names[:200])
        raise Question("the file has several columns of dates", "date_column", [names[it] for it in (time, *rivals)])
    guesses["date_column"] = Guess(names[time], names[:200])
    return time


def _misaligned(layout: Layout, row: list[Cell]) -> str:
    """Cells that may have slid under the wrong heading."""
    width = len(layout.names)
    spilled = layout.sheet.separator and len(row) > width and is_number(trim(row[width]))
    # An unquoted 1,020 before an empty last cell pushes only that one out.
    if len(row) > width and layout.sheet.separator == "comma" and len(layout.body[0]) == width:
        spilled = spilled or bool(re.search(r",\d{1,3},\d{3},", ",".join(map(text_of, row))))
    if spilled:
        return f"has {len(row)} cells under {width} headings; a number may have an unquoted {layout.sheet.separator}"
    if layout.sheet.separator in ("gaps", "spaces") and len(row) != width and len(row) > len(layout.time):
        return f"has {len(row)} cells under {width} headings; write NA in empty cells, or separate them with tabs"
    return ""


def _group_columns(layout: Layout, differing: set[int], rows: int, times: int, only: Filter) -> list[int]:
    """Of the columns that differ between rows of one date: those with words, else codes that repeat."""
    worded = [index for index in sorted(differing) if not layout.is_numeric(index)]
    if worded or rows < 1.3 * times:
        return worded
    return [index for index in sorted(differing)[:8] if len(only.options(index)) <= 1.5 * rows / times + 1]


def _measure(layout: Layout, choices: Choices, guesses: Guesses) -> tuple[str, int] | None:
    """Where each date is merged over several columns: the heading of the chosen one, and its distance from the date."""
    first, second = layout.dates_across[:2]
    below = layout.body[0] if layout.body else []
    names = [text_of(cell_at(below, index)) for index in range(first, second)]
    again = [text_of(cell_at(below, index)) for index in range(second, 2 * second - first)]
    if len(names) < 2 or names != again or any(is_number(name) or not name for name in names):
        return None
    guesses["column"] = Guess(None, names)
    if choices.column is None:
        raise Question("each date has several columns of numbers", "column", names)
    for offset, name in enumerate(names):
        if loose(name) == loose(choices.column):
            guesses["column"] = Guess(name, names)
            return name, offset
    raise unknown("column", choices.column, names)


def pick_row(layout: Layout, choices: Choices, guesses: Guesses) -> Picked:
    measure, offset = _measure(layout, choices, guesses) or ("", 0)
    dates = set(layout.dates_across)
    if measure:  # the labels are headed in either row
        dates = set(range(min(dates), len(layout.names)))
        for index, cell in enumerate(layout.body[0][: min(dates)]):
            layout.names[index] = text_of(cell) or layout.names[index]
    only = Filter(layout, choices.where, guesses)
    labels = [index for index in range(len(layout.names)) if index not in dates]
    rows = []
    for number, row in _body(layout):
        if only.passes(row) and any(is_number(cell_at(row, index)) for index in layout.dates_across):
            rows.append((number, row, [text_of(cell_at(row, index)) for index in labels]))
    if choices.column is not None and not measure:  # the rows of a wide table are its series
        named = [row for row in rows if loose(choices.column) in map(loose, row[2])]
        if not named and len(rows) != 1:
            raise unknown(
                "series", choices.column, [label for row in rows for label in row[2] if label and not is_number(label)]
            )
        rows = named or rows
    if not rows:
        raise InputError("no row has numbers under the dates")
    differing = [index for at, index in enumerate(labels) if len({row[2][at] for row in rows}) > 1]
    if len(rows) > 1 and differing and not choices.repeats:
        raise only.ask([index for index in differing if not layout.is_numeric(index)] or differing)
    name = ", ".join(it for it in rows[0][2] if not is_number(it) and not is_missing(it)) if len(rows) == 1 else ""
    heading = " ".join(layout.names[it] for it in labels if words.WEEK.search(words.spaced(layout.names[it])))
    picked = Picked(measure or name or ", ".join(choices.where.values()) or "value", heading)
    picked.everywhere = {layout.names[it] for it in layout.dates_across}
    for number, row, _ in rows:
        if not measure and (problem := _misaligned(layout, row)):
            raise InputError(f"row {number} {problem}")
        for index in layout.dates_across:
            picked.add(number, (layout.names[index],), cell_at(row, index + offset))
    return picked

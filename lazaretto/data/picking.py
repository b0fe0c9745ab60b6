"""Picking one series out of a table: a column of a long one, or a row of a wide one. Groups are never mixed."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import InputError, quoted, unknown
from . import words
from .choices import Cell, Choices, Guess, Guesses, Question
from .dates import shape_of
from .layout import Layout, date_columns, loose, text_of
from .numbers import is_missing, is_number
from .sheets import Row, trim

_MOST_OPTIONS = 5000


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


def _cell(row: list[Cell], index: int) -> Cell:
    return trim(row[index]) if index < len(row) else ""


def _body(layout: Layout) -> Iterator[Row]:
    return (row for row in layout.sheet.rows() if row[0] > layout.header_row)


class _Filter:
    """The `where` choices, matched without regard to case or accents where nothing matches exactly."""

    def __init__(self, layout: Layout, where: dict[str, str], guesses: Guesses) -> None:
        self.layout = layout
        self.wanted: dict[int, str] = {}
        for name, value in where.items():
            index = layout.index_of(name)
            options = self.options(index, most=None)
            found = [it for it in options if it == value] or [it for it in options if loose(it) == loose(value)]
            guesses[f"where:{name}"] = Guess(found[0] if found else None, options[:_MOST_OPTIONS])
            if not found:
                raise unknown(layout.names[index], value, options[:_MOST_OPTIONS])
            self.wanted[index] = found[0]

    def passes(self, row: list[Cell]) -> bool:
        return all(text_of(_cell(row, index)) == value for index, value in self.wanted.items())

    def options(self, index: int, most: int | None = _MOST_OPTIONS) -> list[str]:
        rows = (row for _, row in _body(self.layout) if sum(cell != "" for cell in row[:50]) > 1 and self.passes(row))
        return list(dict.fromkeys(map(text_of, dict.fromkeys(_cell(row, index) for row in rows))))[:most]

    def ask(self, columns: list[int]) -> Question:
        """About the column that tells most rows apart while being seldom blank."""
        options = {index: self.options(index) for index in columns[:8]}
        index = min(options, key=lambda index: "" in options[index])
        name = self.layout.names[index]
        return Question(f"the file has a series for each {quoted(name)}", f"where:{name}", options[index])


def value_columns(layout: Layout) -> tuple[list[str], list[str]]:
    """Those likely to hold a series, and the other numeric ones: constant codes, day counters and columns that start empty."""
    times = [*layout.time, *date_columns(layout)]
    likely: list[str] = []
    others: list[str] = []
    for index, name in enumerate(layout.names):
        cells = layout.column(index)
        if index not in times and (layout.is_numeric(index) or not (cells or name.startswith("column "))):
            (likely if len(set(cells)) > 1 and not words.DAY.fullmatch(name) else others).append(name)
    return sorted(
        likely, key=lambda name: len(set(cells := layout.column(layout.names.index(name)))) < 0.02 * len(cells)
    ), others


def pick_column(layout: Layout, choices: Choices, guesses: Guesses) -> Picked:
    if len(layout.time) == 1:
        guesses["date_column"] = Guess(layout.names[layout.time[0]], layout.names[:200])
    only = _Filter(layout, choices.where, guesses)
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
    picked = Picked(layout.names[column], " ".join(layout.names[index] for index in layout.time))
    labels = [i for i in range(len(layout.names)) if i != column and i not in layout.time and i not in only.wanted]
    first_seen: dict[tuple[Cell, ...], list[Cell]] = {}
    differing: set[int] = set()
    for number, row in _body(layout):
        time = tuple(_cell(row, index) for index in layout.time) or (float(len(picked.rows)),)
        picked.everywhere.add(time[0])
        if not any(cell != "" for cell in map(trim, row)) or not only.passes(row):
            continue
        if problem := _misaligned(layout, row):
            if shape_of(time[0]) or is_number(time[0]):
                raise InputError(f"row {number} {problem}")
            picked.left_out.append((number, "not a row of the table"))
            continue
        picked.add(number, time, _cell(row, column))
        if (seen := first_seen.setdefault(time, row)) is not row and (shape_of(time[0]) or is_number(time[0])):
            differing.update(i for i in labels[:60] if i not in differing and _cell(row, i) != _cell(seen, i))
    if not choices.repeats and (groups := _group_columns(layout, differing, len(picked.rows), len(first_seen), only)):
        raise only.ask(groups)
    return picked


def _misaligned(layout: Layout, row: list[Cell]) -> str:
    """Cells that may have slid under the wrong heading."""
    width = len(layout.names)
    if any(trim(cell) != "" for cell in row[width:]) and layout.sheet.separator and is_number(trim(row[width])):
        return f"has {len(row)} cells under {width} headings; a number may have an unquoted {layout.sheet.separator}"
    if layout.sheet.separator in ("gaps", "spaces") and len(row) != width and len(row) > len(layout.time):
        return f"has {len(row)} cells under {width} headings; write NA in empty cells, or separate them with tabs"
    return ""


def _group_columns(layout: Layout, differing: set[int], rows: int, times: int, only: _Filter) -> list[int]:
    """Of the columns that differ between rows of one date: those with words, else codes that repeat."""
    worded = [index for index in sorted(differing) if not layout.is_numeric(index)]
    if worded or rows < 1.3 * times:
        return worded
    return [index for index in sorted(differing)[:8] if len(only.options(index)) <= 1.5 * rows / times + 1]


def pick_row(layout: Layout, choices: Choices, guesses: Guesses) -> Picked:
    only = _Filter(layout, choices.where, guesses)
    dates = set(layout.dates_across)
    labels = [index for index in range(len(layout.names)) if index not in dates]
    rows = []
    for number, row in _body(layout):
        if only.passes(row) and any(is_number(_cell(row, index)) for index in layout.dates_across):
            rows.append((number, row, [text_of(_cell(row, index)) for index in labels]))
    if choices.column is not None:  # the rows of a wide table are its series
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
    picked = Picked(
        name or ", ".join(choices.where.values()) or "value", "", everywhere={layout.names[it] for it in dates}
    )
    for number, row, _ in rows:
        if problem := _misaligned(layout, row):
            raise InputError(f"row {number} {problem}")
        for index in layout.dates_across:
            picked.add(number, (layout.names[index],), _cell(row, index))
    return picked

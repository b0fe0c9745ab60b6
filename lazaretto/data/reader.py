"""Reading one series from a file. Where the file can be read in two ways, this asks and does not guess."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, quoted, unknown
from ..text import WEEKDAYS, exact
from . import line_list, totals, words
from .choices import Cell, Choices, Guess, Guesses, Question
from .dates import forget_dates
from .languages import with_english_months
from .layout import layout_of
from .numbers import decimal_mark, forget_numbers, is_missing, is_number, number_in
from .picking import Picked, pick_column, pick_row, value_columns
from .sheets import Sheet, sheets_of
from .table import Layout, loose, text_of
from .timeline import Timeline, timeline
from .year_grids import unfolded


@dataclass(frozen=True)
class Series:
    name: str
    days: np.ndarray
    """In order and without repeats: ordinals of dates, or plain day numbers."""
    values: np.ndarray
    dated: bool
    spacing: str
    """What a count of new cases would cover, such as "daily" or "week-ending"; see `observed.Counts`."""
    left_out: list[tuple[int, str]]
    """Rows, each with the reason."""
    kind: str = "date"
    """How the times were written; see Timeline."""
    counted: bool = False
    """From a line list, so that `left_out` has the rows without a date."""

    def when(self, day: float) -> str:
        return str(datetime.date.fromordinal(int(day))) if self.dated else exact(day)

    @property
    def rises(self) -> bool:
        return not self.counted and totals.rises(self.values)

    @property
    def cumulative(self) -> bool:
        return not self.counted and totals.is_running_total(self.name, self.values)

    @property
    def week_start(self) -> str:
        """For weekly values with dates, the weekday on which a week begins."""
        if not self.dated or self.spacing not in ("weekly", "week-ending"):
            return ""
        first = datetime.date.fromordinal(int(self.days[0]) - 6 * (self.spacing == "week-ending"))
        return WEEKDAYS[first.weekday()]


def read_series(content: bytes, choices: Choices, guesses: Guesses | None = None) -> Series:
    """`guesses` is filled with every setting that was used, as far as the reading got."""
    guesses = {} if guesses is None else guesses
    try:
        layout = _chosen_layout(sheets_of(content, choices, guesses), choices, guesses)
        if not layout.dates_across:
            guesses["header_row"] = Guess(str(layout.header_row))
        is_open = choices.count is None and choices.column is None
        if choices.count is not None:
            guesses["count"] = Guess(str(choices.count).lower(), ["true", "false"])
        elif is_open and line_list.looks_like_line_list(layout):
            raise Question("this looks like a line list, with a row for each case", "count", ["true", "false"])
        elif line_list.has_repeated_times(layout):
            guesses["count"] = Guess("false", ["true", "false"])
        return (_counted if choices.count else _picked)(layout, choices, guesses)
    finally:  # the cells may be about people
        forget_dates()
        forget_numbers()


def _timeline(layout: Layout, picked: Picked, choices: Choices, guesses: Guesses) -> Timeline:
    """A title or another heading may be the one that says which weeks are meant."""
    above = [text_of(cell) for number, row in layout.sheet.head if number <= layout.header_row for cell in row[:200]]
    is_mmwr = any(map(words.MMWR.search, above)) and "iso" not in picked.heading.lower()
    return timeline(picked.times, picked.everywhere, picked.heading, choices, guesses, is_mmwr)


def _counted(layout: Layout, choices: Choices, guesses: Guesses) -> Series:
    picked = line_list.rows_of(layout, choices, guesses)
    if not picked.rows:
        raise InputError("the table has no rows")
    line = _timeline(layout, picked, choices, guesses)
    _check_times(picked, line)
    days, counts = line_list.counted(line, picked.rows)
    undated = [(picked.rows[at], "no date") for at in np.flatnonzero(np.isnan(line.days))]
    spacing = spacing_of(days, line.kind, picked.heading)
    return Series(picked.name, days, counts, line.dated, spacing, undated, line.kind, counted=True)


def _picked(layout: Layout, choices: Choices, guesses: Guesses) -> Series:
    picked = (pick_row if layout.dates_across else pick_column)(layout, choices, guesses)
    if not picked.rows:
        raise InputError("the table has no rows")
    line = _timeline(layout, picked, choices, guesses)
    _check_times(picked, line)
    dated = [cell for cell, day in zip(picked.cells, line.days.tolist(), strict=True) if day == day]
    decimal = choices.decimal or decimal_mark(dated, lambda: _other_cells(layout), layout.sheet.separator == "comma")
    if any(isinstance(cell, str) and not cell.isdigit() and number_in(cell, decimal) is not None for cell in dated):
        guesses["decimal"] = Guess(decimal, [".", ","])
    rows, days, values = _readable(picked, line, decimal)
    if not len(days):
        raise InputError(f"{quoted(picked.name)} has no row with both a date and a number")
    series = Series(picked.name, days, values, line.dated, "", picked.left_out)
    days, values = _without_repeats(series, rows, choices, guesses)
    wording = f"{picked.heading} {text_of(picked.times[0][0])}"  # "week ending" can stand in either
    spacing = spacing_of(days, line.kind, wording)
    return Series(picked.name, days, values, line.dated, spacing, sorted(picked.left_out), line.kind)


def _chosen_layout(sheets: list[Sheet], choices: Choices, guesses: Guesses) -> Layout:
    def read(sheet: Sheet) -> Layout:
        return layout_of(with_english_months(unfolded(sheet), choices, guesses), choices)

    if len(sheets) == 1 and choices.sheet is None:
        return read(sheets[0])
    names = [sheet.name for sheet in sheets]
    guesses["sheet"] = Guess(choices.sheet, names)
    if choices.sheet is not None:
        if choices.sheet not in names:
            raise unknown("sheet", choices.sheet, names)
        return read(sheets[names.index(choices.sheet)])
    layouts = []
    for sheet in sheets:
        try:
            layout = read(sheet)
        except Question:
            raise
        except InputError:
            continue
        if (
            layout.dates_across
            or (layout.time and any(value_columns(layout)))
            or line_list.looks_like_line_list(layout)
        ):
            layouts.append(layout)
    wanted = {loose(name) for name in [*choices.where, *filter(None, [choices.column])]}
    fitting = [layout for layout in layouts if wanted <= set(map(loose, layout.names))] or layouts
    if not fitting:
        raise InputError("no sheet has a table of dates and numbers")
    if len(fitting) > 1:
        raise Question("several sheets have dates and numbers", "sheet", [layout.sheet.name for layout in fitting])
    guesses["sheet"] = Guess(fitting[0].sheet.name, names)
    return fitting[0]


def _check_times(picked: Picked, line: Timeline) -> None:
    """A few odd rows are left out. Where many dates cannot be read, the others are probably misread."""
    odd = []
    for at in np.flatnonzero(np.isnan(line.days)):
        written = " ".join(map(text_of, picked.times[at]))
        if is_number(picked.cells[at]) and len(re.findall(r"\d+", written)) > 1 and not words.TOTAL.match(written):
            odd.append((picked.rows[at], written))
    if len(odd) > max(2, np.isfinite(line.days).sum() / 4):
        raise InputError(
            f"{len(odd)} dates cannot be read, such as {quoted(odd[0][1])} in row {odd[0][0]}; write them as 2020-03-31"
        )


def _other_cells(layout: Layout) -> Iterator[Cell]:
    return (cell for row in layout.body for index, cell in enumerate(row) if index not in layout.time)


def _readable(picked: Picked, line: Timeline, decimal: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Row numbers, days and values, in time order. The other rows go to `left_out`."""
    kept = []
    for row, time, cell, day in zip(picked.rows, picked.times, picked.cells, line.days.tolist(), strict=True):
        written = " ".join(map(text_of, time)).strip()
        if day != day:
            picked.left_out.append((row, f"{quoted(written)} is not a date" if written else "no date"))
        elif is_missing(cell):
            picked.left_out.append((row, f"no value for {written}" + f" ({quoted(text_of(cell))})" * (cell != "")))
        elif (value := number_in(cell, decimal)) is None:
            picked.left_out.append((row, f"{quoted(cell)} is not a number"))
        else:
            kept.append((row, day, value))
    table = np.array(kept).reshape(-1, 3)
    rows, days, values = table[np.argsort(table[:, 1], kind="stable")].T
    return rows.astype(int), days, values


def _without_repeats(
    series: Series, rows: np.ndarray, choices: Choices, guesses: Guesses
) -> tuple[np.ndarray, np.ndarray]:
    days, firsts = np.unique(series.days, return_index=True)
    values, again = series.values, np.flatnonzero(np.diff(series.days) == 0) + 1
    if not len(again):
        return days, values
    guesses["repeats"] = Guess(choices.repeats, ["first", "last", "sum"])
    if choices.repeats == "sum":
        return days, np.add.reduceat(values, firsts)
    if not choices.repeats and len(clashes := again[values[again] != values[again - 1]]):
        at = clashes[0]
        cause = f"rows {rows[at - 1]} and {rows[at]} give different values for {series.when(series.days[at])}"
        raise Question(cause, "repeats", guesses["repeats"].options)
    last = choices.repeats == "last"
    series.left_out.extend((int(rows[at]), f"repeats {series.when(series.days[at])}") for at in again - last)
    return days, values[np.r_[firsts[1:], len(values)] - 1 if last else firsts]


def spacing_of(days: np.ndarray, kind: str, heading: str) -> str:
    steps = np.diff(days)
    if kind in ("week", "mmwr") or (len(steps) and not (steps % 7).any() and steps.min() == 7):
        return "week-ending" if words.ENDING.search(words.spaced(heading)) else "weekly"
    if kind == "year" or (len(steps) and 365 <= steps.min() <= 366 and np.median(steps) <= 366):
        return "yearly"
    if len(steps) and 89 <= steps.min() <= 92 and np.median(steps) <= 92:
        return "quarterly"
    if kind in ("month", "twelfth") or (len(steps) and 28 <= steps.min() <= 31 and np.median(steps) <= 31):
        return "monthly"
    return "daily" if not len(steps) or np.median(steps) <= 1 else "since-last"

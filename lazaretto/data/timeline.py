"""From the time cells of the chosen rows to days."""

import datetime
import math
import re
from dataclasses import dataclass
from typing import get_args

import numpy as np

from ..errors import InputError, quoted
from . import dates, words
from .choices import Cell, Choices, DateFormat, Guess, Guesses, Question
from .dates import Shape, shape_of
from .numbers import any_number
from .table import SERIALS, YEARS, month_in, text_of

_EXCEL_ZERO = datetime.date(1899, 12, 30).toordinal()
_UNIX_ZERO = 25_569
"""1 January 1970 as an Excel serial."""


@dataclass(frozen=True)
class Timeline:
    days: np.ndarray
    """Ordinals of dates, or plain day numbers; NaN where a row has neither."""
    dated: bool
    kind: str
    """ "date", "week", "mmwr", "month", "year", or "twelfth" for months that are written as decimal years."""


def _number(cell: Cell) -> float:
    value = any_number(cell)
    return np.nan if value is None else value


def _joined(parts: tuple[Cell, ...], heading: str) -> Shape | None:
    """A year with a week, a month or a date that lacks it; or a month and a day, with or without a year."""
    numbers = [month_in(part) or _number(part) for part in parts]
    if not words.YEAR.search(heading) and numbers[0] <= 12:
        numbers = [0, *numbers]
    elif not 1000 <= numbers[0] < 3000:
        return None
    if len(numbers) == 2 and (shape := shape_of(parts[1])):
        return shape._replace(year=int(numbers[0]))
    if not np.isfinite(numbers).all():
        return None
    if len(numbers) == 2 and words.QUARTER.search(heading):
        numbers[1] = 3 * numbers[1] - 2
    kind = "date" if len(numbers) == 3 else "week" if words.WEEK.search(heading) else "month"
    return Shape(kind, *map(int, numbers))  # type: ignore[arg-type]


def _shape_under(heading: str, cell: Cell) -> Shape | None:
    """Also the dates that look like numbers anywhere but in the time column."""
    text = text_of(cell)
    if unix := re.fullmatch(r"(\d{9,10})(?:\d{3})?", f"{cell:.0f}" if isinstance(cell, float) else text):
        return _of_serial(_UNIX_ZERO + int(unix[1]) / 86_400)
    if words.WEEK.search(heading):
        text = re.sub(r"^(\d{4})\.(\d\d)$|^(\d\d?)\.(\d{4})$", r"\1\3-\2\4", text)
    elif words.MONTH.search(heading):
        text = re.sub(r"^((?:19|20)\d\d)\.?(\d\d)$", r"\1-\2", text)
    elif _names_dates(heading) and isinstance(cell, str):
        text = re.sub(r"^\d\d?\.(0\d|1[012])$", r"\g<0>.", text)
    return shape_of(text)


def _names_dates(heading: str) -> bool:
    return bool(words.DATE.search(heading)) and not words.DAY.search(heading)


def _format_of_numbers(numbers: dict[Cell, float], heading: str) -> DateFormat:
    values = np.array(list(numbers.values()))
    if ((SERIALS[0] < values) & (values < SERIALS[1])).mean() > 0.75:
        return "serial"
    low, high = (1000, 2999) if words.YEAR.search(heading) else YEARS
    if low <= np.median(values) <= high and np.ptp(values) < high - low and not words.JUST_DAYS.search(heading):
        return "years"
    if words.YEAR.search(heading) and not (words.WEEK.search(heading) or words.JUST_DAYS.search(heading)):
        cause = f"the column {quoted(heading)} holds no calendar years, and would be taken for the model's own time"
        raise Question(cause, "date_format", ["days"])
    whole, weekly = not (values % 1).any(), words.WEEK.search(heading)
    # Up to 201253, a year and a week could also be yymmdd.
    stamped = (values > (190_000 if weekly else 201_300)) & (values < 210_000) & (values % 100 <= 53)
    if whole and (stamped.all() or (weekly and values.max() <= 53)):
        return "week"
    if weekly or values.max() >= 100_000 or (_names_dates(heading) and not whole):
        cause = f"times such as {quoted(text_of(max(numbers, key=numbers.__getitem__)))} are no known form of date"
        raise Question(cause, "date_format", ["days", "serial", "week"])
    return "days"


def timeline(
    times: list[tuple[Cell, ...]],
    everywhere: set[Cell],
    heading: str,
    choices: Choices,
    guesses: Guesses,
    is_mmwr: bool,
) -> Timeline:
    """`everywhere` has the time cells of the rows that were not chosen too, which may settle the order of day and month."""
    heading, chosen = words.spaced(heading), choices.date_format

    def of_shapes(shapes: list[Shape | None]) -> Timeline:
        if is_mmwr:
            shapes = [it._replace(kind="mmwr") if it and it.kind == "week" else it for it in shapes]
        return _of_shapes(shapes, choices, guesses)

    if len(times[0]) > 1:
        return of_shapes([_joined(parts, heading) for parts in times])
    cells = [parts[0] for parts in times]
    shapes = {cell: shape for cell in sorted(everywhere, key=text_of) if (shape := _shape_under(heading, cell))}
    numbers = {cell: value for cell in everywhere if cell not in shapes and np.isfinite(value := _number(cell))}
    serial = {cell: value for cell, value in numbers.items() if SERIALS[0] < value < SERIALS[1]}
    if len(shapes) >= len(numbers) - len(serial) and shapes and chosen not in ("serial", "days", "years"):
        guesses["date_format"] = Guess(None, list(get_args(DateFormat)[:5]))
        if order := chosen or dates.format_of(shapes, heading):
            guesses["date_format"] = Guess(order, guesses["date_format"].options)
        else:
            del guesses["date_format"]
        shapes = dates.resolved(shapes, order) | {cell: _of_serial(value) for cell, value in serial.items()}
        return of_shapes([shapes.get(cell) for cell in cells])
    if not numbers:
        raise InputError("the date column holds no dates")
    options = ["days", "serial", "week", "years"]
    guesses["date_format"] = Guess(None, options)
    chosen = chosen or _format_of_numbers(numbers, heading)
    guesses["date_format"] = Guess(chosen, options)
    if chosen == "years":
        return _of_years(np.array([numbers.get(cell, np.nan) for cell in cells]))
    if chosen == "serial":
        shapes = {cell: _of_serial(value) for cell, value in (serial or numbers).items() if 0 < value < 1e6}
    elif chosen == "week":
        weeks = {cell: int(value) for cell, value in numbers.items() if 0 <= value < 100 or 100_000 < value < 300_000}
        shapes = {cell: Shape("week", *divmod(value, 100)) for cell, value in weeks.items()}
    else:
        return Timeline(np.array([numbers.get(cell, np.nan) for cell in cells]), False, "date")
    return of_shapes([shapes.get(cell) for cell in cells])


def _of_years(years: np.ndarray) -> Timeline:
    """A decimal is the share of that year which has passed."""
    years = np.where((years >= 1000) & (years < 3000), years, np.nan)
    days = np.full(len(years), np.nan)
    for index in np.flatnonzero(np.isfinite(years)):
        first, next_first = (datetime.date(int(years[index]) + later, 1, 1).toordinal() for later in (0, 1))
        days[index] = first + math.floor(years[index] % 1 * (next_first - first) + 1e-6)
    known = np.unique(years[np.isfinite(years)])
    months = np.diff(known) * 12
    # Two decimals put a month out by up to 0.06.
    is_monthly = len(months) and (abs(months - months.round()) < 0.13).all() and np.median(months.round()) == 1
    return Timeline(days, True, "year" if not (known % 1).any() else "twelfth" if is_monthly else "date")


def _of_serial(value: float) -> Shape:
    day = datetime.date.fromordinal(_EXCEL_ZERO + int(value))
    return Shape("date", day.year, day.month, day.day)


def _of_shapes(shapes: list[Shape | None], choices: Choices, guesses: Guesses) -> Timeline:
    known = [shape for shape in shapes if shape]
    if any(not shape.year for shape in known):
        guesses["year"] = Guess(str(choices.year or ""))
    days = np.full(len(shapes), np.nan)
    days[[shape is not None for shape in shapes]] = dates.ordinals(known, choices.year)
    return Timeline(days, True, known[0].kind if known else "date")

"""From the time cells of the chosen rows to days."""

import datetime
from dataclasses import dataclass
from typing import get_args

import numpy as np

from ..errors import InputError
from . import dates, words
from .choices import Cell, Choices, DateFormat, Guess, Guesses
from .dates import Shape, shape_of
from .layout import SERIALS, text_of
from .numbers import number_in

_EXCEL_ZERO = datetime.date(1899, 12, 30).toordinal()


@dataclass(frozen=True)
class Timeline:
    days: np.ndarray
    """Ordinals of dates, or plain day numbers; NaN where a row has neither."""
    dated: bool
    kind: str


def _number(cell: Cell) -> float:
    value = number_in(cell, ".")
    value = number_in(cell, ",") if value is None else value
    return np.nan if value is None else value


def _joined(parts: tuple[Cell, ...], heading: str) -> Shape | None:
    """Year and week, year and month, or year, month and day."""
    numbers = [shape.first if (shape := shape_of(part)) else _number(part) for part in parts]
    if not np.isfinite(numbers).all() or not 1000 <= numbers[0] < 3000:
        return None
    kind = (
        "date"
        if len(parts) == 3
        else _week_kind(heading)
        if words.WEEK.search(heading) or shape_of(parts[1])
        else "month"
    )
    return Shape(kind, *map(int, numbers))  # type: ignore[arg-type]


def _week_kind(heading: str) -> str:
    return "mmwr" if "mmwr" in heading.lower() else "week"


def timeline(
    times: list[tuple[Cell, ...]], everywhere: set[Cell], heading: str, choices: Choices, guesses: Guesses
) -> Timeline:
    """`everywhere` has the time cells of the rows that were not chosen too, which may settle the order of day and month."""
    heading, chosen = words.spaced(heading), choices.date_format
    if len(times[0]) > 1:
        return _of_shapes([_joined(parts, heading) for parts in times], choices, guesses)
    cells = [parts[0] for parts in times]
    shapes = {cell: shape for cell in sorted(everywhere, key=text_of) if (shape := shape_of(cell))}
    numbers = {cell: value for cell in everywhere if cell not in shapes and np.isfinite(value := _number(cell))}
    serial = {cell: value for cell, value in numbers.items() if SERIALS[0] < value < SERIALS[1]}
    if len(shapes) >= len(numbers) - len(serial) and shapes and chosen not in ("serial", "days"):
        guesses["date_format"] = Guess(None, list(get_args(DateFormat)[:5]))
        if order := chosen or dates.format_of(shapes, heading):
            guesses["date_format"] = Guess(order, guesses["date_format"].options)
        else:
            del guesses["date_format"]
        shapes = dates.resolved(shapes, order) | {cell: _of_serial(value) for cell, value in serial.items()}
        return _of_shapes([shapes.get(cell) for cell in cells], choices, guesses)
    if not numbers:
        raise InputError("the date column holds no dates")
    chosen = chosen or ("serial" if len(serial) == len(numbers) else "week" if words.WEEK.search(heading) else "days")
    guesses["date_format"] = Guess(chosen, ["days", "serial", "week"])
    if chosen == "serial":
        shapes = {cell: _of_serial(value) for cell, value in numbers.items() if 0 < value < 1e6}
    elif chosen == "week":
        shapes = {cell: Shape(_week_kind(heading), *divmod(int(value), 100)) for cell, value in numbers.items()}
    else:
        return Timeline(np.array([numbers.get(cell, np.nan) for cell in cells]), False, "date")
    return _of_shapes([shapes.get(cell) for cell in cells], choices, guesses)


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

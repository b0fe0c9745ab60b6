"""Dates as they are written in tables. A cell gives its shape; what the shape leaves open, the whole column decides."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError, quoted
from . import words
from .choices import Cell, DateFormat, Question


class Shape(NamedTuple):
    kind: str
    """date: year, month, day. either: year, and day and month in an unknown order. week, mmwr: year, week, weekday.
    month: year, month. pair: year, and a week or a month. An unknown year is 0."""
    year: int
    first: int
    second: int = 1
    dotted: bool = False


_CLOCK = re.compile(
    r"(?:[t\s,]|at\s)+\d{1,2}(?::\d\d){1,2}(?:[.,]\d+)?\s*(?:[ap]\.?m\.?|uhr)?\s*(?:[a-z]{1,4})?\s*(?:[-+]\d\d:?(?:\d\d)?)?$"
)
_WEEK = r"(?:w|kw|wk|cw|s|se|v|week|woche|semaine|semana|vecka)\.?\s*(?P<week>\d\d?)"
_WEEKS = [
    re.compile(rf"(?P<year>\d{{4}})[-/_, ]*{_WEEK}(?:-(?P<day>[1-7]))?"),
    re.compile(rf"{_WEEK}(?:[-/_, ]+(?P<year>\d{{4}}))?"),
]


@lru_cache(maxsize=8192)
def _shape(text: str) -> Shape | None:
    text = _CLOCK.sub("", words.folded(text).rstrip("*† "))
    text = re.sub(r"^x(?=\d+\.\d+\.\d+$)|日.*$", "", re.sub("[年月‐‑–]", "-", text))  # R writes 1/22/20 as X1.22.20
    if found := _WEEKS[0].fullmatch(text) or _WEEKS[1].fullmatch(text):
        return Shape("week", int(found["year"] or 0), int(found["week"]), int(found.groupdict().get("day") or 1))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])", text):
        return Shape("date", int(compact[1]), int(compact[2]), int(compact[3]))
    letters, digits = re.findall(r"[^\W\d_]+", text), re.findall(r"[0-9]+", text)
    if not digits or any(word not in words.MONTHS and word not in words.FILLERS for word in letters):
        return None
    years, rest = [int(it) for it in digits if len(it) == 4], [int(it) for it in digits if len(it) <= 2]
    if len(years) > 1 or len(years) + len(rest) < len(digits) or (years and not 1000 <= years[0] <= 2999):
        return None
    months = [words.MONTHS[word] for word in letters if word in words.MONTHS]
    if months and len(digits) < 4 and len(rest) < 3 - len(years):
        if not rest:
            return Shape("month", years[0], months[-1])
        return Shape("date", years[0] if years else _full_year(rest[1]) if rest[1:] else 0, months[-1], rest[0])
    numeric = re.fullmatch(r"[^\d-]*\d+([-/. ]) ?\d+(?:\1 ?\d+)?(\.?)\D*", text)
    if not numeric or (numeric[1] == " " and len(digits) < 3):
        return None
    if len(digits) == 3:
        if len(digits[0]) == 4:
            return Shape("date", years[0], rest[0], rest[1])
        return (
            None
            if len(digits[1]) == 4
            else Shape("either", years[0] if years else -rest[2] - 1, rest[0], rest[1], numeric[1] == ".")
        )
    if numeric[1] == "." and not numeric[2]:
        return None  # a decimal number
    return Shape("pair", years[0], rest[0]) if years else Shape("either", 0, rest[0], rest[1], numeric[1] == ".")


def shape_of(cell: Cell) -> Shape | None:
    """In an "either", a two-digit year y is kept as -y - 1, because it could also be the day."""
    text = cell if isinstance(cell, str) else f"{cell:.10g}"
    return _shape(text) if 2 <= len(text) <= 60 and (len(text) == 8 or not text.isdigit()) else None


def _full_year(short: int) -> int:
    return short + (2000 if short < 69 else 1900)


def _in_order(shape: Shape, order: str) -> Shape:
    _, year, first, second, _ = shape
    if order == "year-first" and year < 0:
        return Shape("date", _full_year(first), second, -year - 1)
    month, day = (second, first) if order == "day-first" else (first, second)
    return Shape("date", _full_year(-year - 1) if year < 0 else year, month, day)


def _ordinal(shape: Shape, year: int) -> float:
    """NaN for a day that does not exist."""
    with suppress(ValueError):
        if shape.kind == "mmwr":  # weeks from Sunday; the first holds 4 January
            fourth = datetime.date(year, 1, 4)
            return (
                fourth.toordinal() - fourth.isoweekday() % 7 + 7 * (shape.first - 1) if 0 < shape.first < 54 else np.nan
            )
        make = datetime.date.fromisocalendar if shape.kind == "week" else datetime.date
        return make(year, shape.first, shape.second).toordinal()
    return np.nan


def format_of(shapes: dict[Cell, Shape], heading: str) -> DateFormat | None:
    """How to read the cells that can be read in two ways; None if there are none."""
    kinds = Counter(shape.kind for shape in shapes.values())
    if kinds and kinds.most_common(1)[0][0] == "pair":
        if words.WEEK.search(heading) or any(it.first > 12 for it in shapes.values() if it.kind == "pair"):
            return "week"
        if words.MONTH.search(heading):
            return "month"
        raise Question(f"{quoted(next(iter(shapes)))} could be a week or a month", "date_format", ["week", "month"])
    open_ = {cell: shape for cell, shape in shapes.items() if shape.kind == "either"}
    return _order_of(open_) if open_ else None


def _order_of(shapes: dict[Cell, Shape]) -> DateFormat:
    orders: list[DateFormat] = ["day-first", "month-first"]
    orders += ["year-first"] * all(shape.year < 0 for shape in shapes.values())
    days = {
        order: np.array([_ordinal(it := _in_order(shape, order), it.year or 2000) for shape in shapes.values()])
        for order in orders
    }
    real = np.asarray(np.isfinite(list(days.values())).any(axis=0))
    possible = [order for order in orders if np.isfinite(days[order][real]).all()]
    cells = [cell for cell, kept in zip(shapes, real, strict=True) if kept]
    if not cells:
        return "day-first"
    if not possible:
        examples = [cells[int(np.isnan(days[order][real]).argmax())] for order in orders[:2]]
        raise InputError(
            f"the dates mix two orders: {quoted(examples[1])} is day-first and {quoted(examples[0])} is month-first"
        )
    spans = {order: np.ptp(days[order][real]) for order in possible}
    # Read with the day as the year, a few weeks would span decades.
    if "year-first" in possible and len(possible) > 1 and spans["year-first"] >= min(spans[it] for it in possible[:-1]):
        possible.remove("year-first")
    if "day-first" in possible and "month-first" in possible and all(shape.dotted for shape in shapes.values()):
        possible.remove("month-first")  # no country writes month.day.year
    if len(possible) > 1:
        raise Question(f"dates such as {quoted(cells[0])} could be {' or '.join(possible)}", "date_format", possible)
    return possible[0]


def resolved(shapes: dict[Cell, Shape], order: DateFormat | None) -> dict[Cell, Shape]:
    """Every shape as a date, week or month. Among days, a lone "March 2020" is a subtotal and no date."""
    made = {
        cell: _in_order(it, order or "day-first")
        if it.kind == "either"
        else it._replace(kind=order or "")
        if it.kind == "pair"
        else it
        for cell, it in shapes.items()
    }
    usual = Counter(shape.kind for shape in made.values()).most_common(1)
    return {cell: shape for cell, shape in made.items() if shape.kind == usual[0][0]}


def ordinals(shapes: Iterable[Shape], year: int | None) -> np.ndarray:
    """Day numbers since year 1. `year` is that of the earliest date that has none; a later January starts the next."""
    shapes = list(shapes)
    open_ = [shape for shape in shapes if not shape.year]
    if open_ and year is None:
        raise Question("the dates have no year", "year")
    steps = np.diff([7 * it.first if it.kind in ("week", "mmwr") else 31 * it.first + it.second for it in open_])
    turns: np.ndarray = np.zeros(len(steps))
    for way in (1, -1):  # rows in no order at all stay within one year
        if (((way * steps >= 0) & (way * steps <= 200)) | (way * steps < -200)).all():
            turns = way * (way * steps < 0)
    later = np.r_[0, np.cumsum(turns)]
    years = iter((later - later.min() + (year or 0)).astype(int).tolist())
    return np.array([_ordinal(shape, shape.year or next(years)) for shape in shapes], dtype=float)

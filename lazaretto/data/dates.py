"""Dates as they are written in tables. A cell gives its shape; what the shape leaves open, the whole column decides."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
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
    r"(?:(?:[t\s,]|\sat?\s|(?<=[a-z]{3}\d{4}):)+\d{1,2}(?:[:h]\d\d){1,2}(?:[.,]\d+)?|(?<=\d{8})t\d{4,6}|(?<=\.\d{4}) \d\d?\.\d\d)"
    r"\s*(?:[ap]\.? ?m\.?|uhr)?\s*(?:[a-z]{1,4})?\s*(?:[-+]\d\d:?(?:\d\d)?)?(?=(?: \d{4})?$)|(?<=\d)z$"
)
_WEEK = r"(?:w|kw|wk|cw|s|se|v|u|week|woche|semaine|semana|settimana|vecka|u[gk]e|viikko)\.?\s*(?P<week>\d\d?)"
_WEEKS = [
    re.compile(rf"(?:vuosi )?(?P<year>\d{{4}})[-/_, ]*{_WEEK}(?:-(?P<day>[1-7]))?"),
    re.compile(rf"{_WEEK}(?:[-/_, ]+(?P<year>\d{{4}}))?"),
]
_SHORT_RANGE = re.compile(
    r"^\d\d? ?- ?\d\d? [^\W\d]|[^\W\d]\.? \d\d? ?- ?\d\d?\b|\d \w+ ?- ?\d\d? [^\W\d]|\d ?- ?\w+ \d\d?\b"
)
"""Such as 2-8 March, whose second day would pass for a year."""


def _bare(text: str) -> str:
    """Without notes, weekdays in brackets and the time of day, and with hyphens for the signs of East Asian dates."""
    text = re.sub(r"\s*[(（][^\d()]*[)）]|^[wW]/[cCeE] |[\u200e\u200f]", "", words.NOTE.sub("", text))
    text = re.sub(r"^(?:令和|R)(\d\d?)(?=[年.]\d+[月.])", lambda era: str(2018 + int(era[1])), text)
    text = re.sub(r"[年月년월]\s*|[‐‑–_]", "-", re.sub(r"\s*[日일].*$", "", text))
    text = _CLOCK.sub("", words.folded(text).rstrip("*† ").removesuffix("-"))
    return re.sub(r"^x(?=\d+\.\d+\.\d+$)|(?<=^\d{8})\.0$", "", text)  # R writes 1/22/20 as X1.22.20


@lru_cache(maxsize=65_536)  # each date is looked at several times, so a smaller cache slows long series
def _shape(text: str) -> Shape | None:
    text = _bare(text)
    start, *end = re.split(r" (?:-|to|bis|au) ", text, maxsplit=1)
    if end and (shape := _shape(start)) and shape.year and shape.kind in ("date", "either") and _shape(end[0]):
        return shape  # a period counts from its first day
    if found := _WEEKS[0].fullmatch(text) or _WEEKS[1].fullmatch(text):
        return Shape("week", int(found["year"] or 0), int(found["week"]), int(found.groupdict().get("day") or 1))
    if month := re.fullmatch(r"(\d{4})-?m(\d\d)", text):
        return Shape("month", int(month[1]), int(month[2]))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])", text):
        return Shape("date", int(compact[1]), int(compact[2]), int(compact[3]))
    letters, digits = re.findall(r"[^\W\d_]+", text), re.findall(r"[0-9]+", text)
    if not digits or any(word not in words.MONTHS and word not in words.FILLERS for word in letters):
        return None
    years, rest = [int(it) for it in digits if len(it) == 4], [int(it) for it in digits if len(it) <= 2]
    if len(years) > 1 or len(years) + len(rest) < len(digits) or (years and not 1000 <= years[0] <= 2999):
        return None
    months = [words.MONTHS[word] for word in letters if word in words.MONTHS]
    if months and _SHORT_RANGE.search(text):
        return None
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


def forget_dates() -> None:
    _shape.cache_clear()


def are_bands(cells: Iterable[Cell]) -> bool:
    """Age groups such as 5-9 and 10-14 have the shape of dates, but each starts where another has ended."""
    found = [re.fullmatch(r"(\d\d?) ?[-–] ?(\d\d?)", str(cell)) for cell in set(cells)]
    bands = sorted((int(it[1]), int(it[2])) for it in found if it)
    return (
        len(bands) == len(found) > 1
        and all(low < high for low, high in bands)
        and 2 * sum(0 <= b[0] - a[1] <= 1 for a, b in pairwise(bands)) >= len(bands) - 1
    )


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
        if len(shapes) > 1 and all(it.first == (it.year + 1) % 100 for it in shapes.values() if it.kind == "pair"):
            raise InputError(f"{quoted(next(iter(shapes)))} looks like a season; give each row a year or a date")
        if words.WEEK.search(heading) or any(it.first > 12 for it in shapes.values() if it.kind == "pair"):
            return "week"
        if words.MONTH.search(heading):
            return "month"
        raise Question(f"{quoted(next(iter(shapes)))} could be a week or a month", "date_format", ["week", "month"])
    if _months_with_short_years(shapes):
        return "month"
    open_ = {cell: shape for cell, shape in shapes.items() if shape.kind == "either"}
    return _order_of(open_) if open_ else None


def _months_with_short_years(shapes: dict[Cell, Shape]) -> bool:
    """Excel's Jan-20, Feb-20, Mar-20: the number changes too seldom to be the day."""
    return (
        all(re.fullmatch(r"[^\W\d]+\W+\d\d", str(cell)) and it.kind == "date" for cell, it in shapes.items())
        and len(shapes) > 3
        and len({it.second for it in shapes.values()}) <= len(shapes) // 12 + 2
    )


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
        else Shape("month", _full_year(it.second), it.first)
        if order == "month" and it.kind == "date" and not it.year
        else it
        for cell, it in shapes.items()
    }
    _check_not_swapped(shapes, made)
    usual = Counter(shape.kind for shape in made.values()).most_common(1)
    return {cell: shape for cell, shape in made.items() if shape.kind == usual[0][0]}


def _check_not_swapped(shapes: dict[Cell, Shape], made: dict[Cell, Shape]) -> None:
    """A spreadsheet of another locale turns 06/03 into 3 June, and leaves 13/03 as text because it cannot."""
    typed = {cell: it for cell, it in shapes.items() if it.kind == "date" and it.year}
    text = [made[cell] for cell, it in shapes.items() if it.kind == "either" and it.year]
    if not typed or not text or any(it.second > 12 for it in typed.values()) or any(it.second <= 12 for it in text):
        return
    others = [372 * it.year + 31 * it.first + it.second for it in text]
    written = np.ptp(others + [372 * it.year + 31 * it.first + it.second for it in typed.values()])
    swapped = np.ptp(others + [372 * it.year + 31 * it.second + it.first for it in typed.values()])
    if swapped < written - 31:
        raise InputError(
            f"a spreadsheet seems to have swapped day and month in dates such as {quoted(max(typed, key=str))}, "
            "but not in those after the 12th; use the file as it was published"
        )


def _with_week_53(shapes: list[Shape]) -> list[Shape]:
    """A week 53 that ISO lacks is the start of January under its calendar year, or shows that weeks start on Sunday."""

    def has_53(year: int) -> bool:
        return bool(np.isfinite(_ordinal(Shape("week", year, 53), year)))

    odd = {it.year for it in shapes if it.kind == "week" and it.first == 53 and it.year and not has_53(it.year)}
    if any(_ordinal(Shape("mmwr", year, 53), year) < _ordinal(Shape("mmwr", year, 1), year + 1) for year in odd):
        return [it._replace(kind="mmwr") if it.kind == "week" else it for it in shapes]
    january = {Shape("week", year, 53): Shape("week", year - 1, 53) for year in odd if has_53(year - 1)}
    return [january.get(it, it) for it in shapes]


def ordinals(shapes: Iterable[Shape], year: int | None) -> np.ndarray:
    """Day numbers since year 1. `year` is that of the earliest date that has none; a later January starts the next."""
    shapes = _with_week_53(list(shapes))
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

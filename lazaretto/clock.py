"""A model's unit of time, and the calendar that turns its time into dates.

The engine calls one unit of the model's time a day, whatever it is. Only words and dates need to know.
"""

import datetime
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from .text import number

UnitName = Literal["hour", "day", "week", "month", "year"]
LAST_YEAR = 9000
_YEARS_BACK = 200  # from day 0, for data that begin before it


@dataclass(frozen=True)
class TimeUnit:
    name: UnitName
    days: float
    """On average."""
    usual_horizon: float

    def count(self, amount: float, digits: int = 3) -> str:
        """ "3.5 years", "1 week"."""
        shown = number(amount, digits)
        return f"{shown} {self.name}" if shown == "1" else f"{shown} {self.name}s"

    def worded(self, text: str) -> str:
        """A fixed text that is written for days, in this unit. It must not hold anything that a user wrote."""
        if self.name == "day":
            return text
        text = re.sub(r"\bday(?=s?\b)", self.name, re.sub(r"\bDay(?=s?\b)", self.name.capitalize(), text))
        return text.replace(" a hour", " an hour")


UNITS: dict[str, TimeUnit] = {
    unit.name: unit
    for unit in (
        TimeUnit("hour", 1 / 24, 720),
        TimeUnit("day", 1, 365),
        TimeUnit("week", 7, 104),
        TimeUnit("month", 365.25 / 12, 120),
        TimeUnit("year", 365.25, 50),
    )
}
DAY = UNITS["day"]


@dataclass(frozen=True)
class Calendar:
    """Months and years are the calendar's own, so that year 1 is the anniversary of year 0."""

    start: datetime.date
    unit: TimeUnit = DAY

    def days_at(self, times: Any) -> Any:
        """The real days since the start, for a number or an array of the model's times."""
        if self.unit.name not in ("month", "year"):
            return times * self.unit.days
        return np.interp(times, *_knots(self))

    def times_at(self, days: Any) -> Any:
        if self.unit.name not in ("month", "year"):
            return days / self.unit.days
        return np.interp(days, *_knots(self)[::-1])

    def date_at(self, time: float) -> datetime.date:
        """The day in which a moment falls."""
        ordinal = self.start.toordinal() + math.floor(self.days_at(time) + 1e-9)
        return datetime.date.fromordinal(min(max(ordinal, 1), datetime.date.max.toordinal()))

    def time_of(self, date: datetime.date) -> float:
        return float(self.times_at((date - self.start).days))


@lru_cache(maxsize=16)
def _knots(calendar: Calendar) -> tuple[np.ndarray, np.ndarray]:
    """Each whole month or year, and its day."""
    start = calendar.start
    months = 12 if calendar.unit.name == "year" else 1
    times = np.arange(-_YEARS_BACK * 12 // months, (datetime.MAXYEAR - start.year) * 12 // months)
    month = np.datetime64(start, "M") + months * times
    last_day = (month + 1).astype("datetime64[D]") - 1
    dates = np.minimum(month.astype("datetime64[D]") + (start.day - 1), last_day)
    return times.astype(float), (dates - np.datetime64(start)).astype(float)

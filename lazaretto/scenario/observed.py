"""Observed series, as they are kept with a scenario."""

import datetime
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record
from ..model.schema import Label

Counts = Literal[
    "level", "daily", "weekly", "week-ending", "monthly", "quarterly", "yearly", "since-last", "cumulative"
]
"""A level is a current or cumulative count. The others are new cases in a day, in the week from or up to the date,
in the month, quarter or year, or since the previous row. A cumulative count can also be matched by its increases."""
MONTHS_COVERED = {"monthly": 1, "quarterly": 3, "yearly": 12}


class Observed(Record):
    name: Label
    first_date: datetime.date | None = None
    days: tuple[Annotated[float, Field(ge=-1e6, le=1e6)], ...] = Field(min_length=1, max_length=limits.OBSERVATIONS)
    """Since `first_date`; without one, the model's own days."""
    values: tuple[Annotated[float, Field(ge=-1e30, le=1e30)], ...]
    series: Label
    counts: Counts = "level"
    scale: float = Field(1.0, gt=0, le=1e15)
    """The data are this many times the model's series."""
    free_scale: bool = False
    """Use the scale that matches best instead."""
    fitted: bool = True

    @model_validator(mode="after")
    def _check_rows(self) -> "Observed":
        if len(self.days) != len(self.values) or any(later <= day for day, later in pairwise(self.days)):
            raise InputError("the days must rise, with one value for each")
        return self

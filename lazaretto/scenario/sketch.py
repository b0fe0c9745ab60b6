"""A curve that a student drew, as a prediction."""

from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record
from .span import Name


class Sketch(Record):
    """It lies on a grid of `limits.SKETCH_POINTS` even times from 0 to `days`, and need not reach either end."""

    series: Name
    days: float = Field(gt=0, le=limits.DAYS)
    top: float = Field(gt=0)
    """The value at the top of the chart that it was drawn on."""
    first: int = Field(0, ge=0)
    """The place on the grid where it starts."""
    heights: tuple[Annotated[int, Field(ge=0, le=100)], ...] = Field(min_length=2)
    """As percentages of `top`."""

    @model_validator(mode="after")
    def _check_width(self) -> "Sketch":
        if self.first + len(self.heights) > limits.SKETCH_POINTS:
            raise InputError("the sketch runs off the chart")
        return self

    @property
    def times(self) -> np.ndarray:
        return sketch_grid(self.days)[self.first :][: len(self.heights)]

    @property
    def values(self) -> np.ndarray:
        return np.array(self.heights) * self.top / 100


def sketch_grid(days: float) -> np.ndarray:
    return np.linspace(0, days, limits.SKETCH_POINTS)

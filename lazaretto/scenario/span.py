"""A range of values for one parameter, as it is stored."""

from collections.abc import Callable
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import Record
from ..model.ranges import Range

Name = Annotated[str, Field(max_length=250)]


class Span(Record):
    """A parameter and the values to try. What is left out is chosen from the model."""

    knob: Name = ""
    """The parameter. This is its key in links and files, and in `Scenario.ranges`."""
    low: float | None = None
    high: float | None = None
    count: int | None = Field(None, ge=2, le=500)
    log: bool | None = None

    @model_validator(mode="after")
    def _check_order(self) -> "Span":
        if self.low is not None and self.high is not None:
            Range.checked(self.low, self.high, bool(self.log))
        return self

    def with_ends(self, change: Callable[[float], float]) -> Self:
        """An end that is left out stays so."""
        ends = {"low": self.low, "high": self.high}
        return self.model_copy(update={name: change(end) for name, end in ends.items() if end is not None})

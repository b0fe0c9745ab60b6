"""How each view is set. Links leave out options at their default, so a default here can never change."""

from typing import Annotated, Literal

from pydantic import Field

from ..errors import Record

Name = Annotated[str, Field(max_length=250)]
Names = Annotated[tuple[Name, ...], Field(max_length=250)]


class Span(Record):
    """A knob and the values to try. What is left out is chosen from the model."""

    knob: Name = ""
    low: float | None = None
    high: float | None = None
    count: int | None = Field(None, ge=2, le=500)


class Options(Record):
    """An empty name, or one that the model lacks, means that the view chooses."""

    period: float = Field(0, ge=0)
    """A day within the period that R0 and stability describe."""

    layout: Literal["together", "separate"] = "together"
    units: Literal["people", "share"] = "people"
    scale: Literal["linear", "log"] = "linear"
    extras: Names = ()
    hidden: Names = ()

    compared: Name = ""
    baseline: Name = ""
    goal_lever: Name = ""
    goal_outcome: Name = ""
    goal_value: float | None = None

"""A slider counts positions, and only a move of the slider turns one into a value. So a typed value is never snapped."""

import math
from dataclasses import dataclass

import numpy as np

from lazaretto.model.ranges import Range, round_up
from lazaretto.scenario.parameters import DAY_FIELDS, HORIZON, field_of, range_of
from lazaretto.scenario.scenario import Scenario
from lazaretto.workspace.lessons import open_step
from lazaretto.workspace.state import Workspace

_LOG_STEPS = 200
_MOST_STEPS = 250
_MOST_WHOLE_STEPS = 1000
_WHOLE_DAYS_FROM = 50  # a horizon, in days; a shorter run needs fractions of a day


@dataclass(frozen=True)
class Scale:
    span: Range
    whole: bool = False
    """Values are whole numbers, except at the foot of a log scale."""

    @property
    def step(self) -> float:
        """Of a linear scale: a round number."""
        width = self.span.high - self.span.low
        return max(round_up(width / _MOST_WHOLE_STEPS), 1.0) if self.whole else round_up(width / _MOST_STEPS)

    @property
    def last(self) -> int:
        """The highest position."""
        if self.span.log:
            return _LOG_STEPS
        return max(1, math.ceil((self.span.high - self.span.low) / self.step - 1e-9))

    @property
    def first(self) -> int:
        """The position of the range's low end. A log scale may have a zero before it."""
        return int(self.span.zero)

    def place(self, share: float) -> float:
        """The position at a share of the way through the range."""
        return self.first + min(max(share, 0), 1) * (self.last - self.first)

    def position_of(self, value: float) -> int:
        if self.span.zero and value == 0:
            return 0
        return round(self.place(float(self.span.share(np.array(value)))))

    def value_at(self, position: int) -> float:
        span = self.span
        if position <= self.first:
            return 0.0 if span.zero and position < self.first else span.low
        if position >= self.last:
            return span.high
        value = float(span.at(np.array((position - self.first) / (self.last - self.first))))
        if not span.log:
            value = round(value / self.step) * self.step
        elif self.whole and value > 20:
            value = round(float(f"{value:.3g}"))
        else:
            value = float(f"{value:.3g}")
        return min(max(float(f"{value:.12g}"), span.low), span.high)


def scale_of(scenario: Scenario, parameter: str) -> Scale:
    if parameter == HORIZON:
        return Scale(range_of(scenario, parameter), whole=True)
    field = field_of(scenario, parameter)
    is_whole_days = field in (*DAY_FIELDS, "length") and scenario.days >= _WHOLE_DAYS_FROM
    is_whole_days &= scenario.model.time_unit.days <= 7  # a month is too coarse a step
    span = range_of(scenario, parameter)
    if is_whole_days:
        span = Range(math.ceil(span.low), max(math.floor(span.high), math.ceil(span.low) + 1))
    return Scale(span, whole=is_whole_days or field in ("cut", "rise"))


def scale_in(workspace: Workspace, parameter: str) -> Scale:
    """As the page has it: a lesson's task may shorten a slider."""
    step = open_step(workspace)
    if step and step.task and step.task.up_to and parameter in step.task.using:
        return Scale(Range(0, step.task.up_to))
    return scale_of(workspace.scenario, parameter)

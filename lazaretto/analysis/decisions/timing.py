"""What is lost by acting a little early or late."""

import math
from typing import NamedTuple

from ...clock import DAY
from ...outcomes.course import course_of
from ...outcomes.figures import value_of
from ...outcomes.outcome import Outcome
from ...outcomes.trough import Trough
from ...scenario.draws import Draws
from ...scenario.parameters import with_parameters
from ...scenario.scenario import Scenario, measures_of
from ..measuring import value_for

_WEEK = 7.0
_WEEKS_FROM = 50  # a horizon, in days; in a shorter run a week is the whole outbreak


class Shifted(NamedTuple):
    value: float
    trough: Trough | None
    """If the value rests on a wave that comes back from less than one case."""


class Slip(NamedTuple):
    """An outcome with every dated measure moved by `days`, and its length kept."""

    days: float
    on_time: float
    earlier: Shifted | None
    """None if that would be before day 0, or before the end of fitted data."""
    later: Shifted


def slip_of(scenario: Scenario, outcome: Outcome, draws: Draws | None = None) -> Slip | None:
    """None without a dated measure, or where the outcome is undefined."""
    starts = {f"{number}.timing": it.start for number, it in enumerate(measures_of(scenario), 1) if not it.trigger}
    earliest = draws.last_data if draws else 0.0
    starts = {parameter: start for parameter, start in starts.items() if not draws or start >= earliest}
    if not starts:
        return None
    has_weeks = scenario.model.time_unit == DAY and scenario.days >= _WEEKS_FROM
    days = _WEEK if has_weeks else float(f"{scenario.days / 20:.1g}")

    def shifted(by: float) -> Shifted:
        moved = with_parameters(scenario, {parameter: start + by for parameter, start in starts.items()})
        if not outcome.is_of_runs:
            return Shifted(value_for(outcome, moved), None)
        course = course_of(moved)
        return Shifted(value_of(outcome, course), course.trough)

    on_time = shifted(0).value
    if math.isnan(on_time):
        return None
    earlier = shifted(-days) if min(starts.values()) - days >= earliest else None
    return Slip(days, on_time, earlier, shifted(days))

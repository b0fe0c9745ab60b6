"""What is lost by acting a little early or late."""

import math
from typing import NamedTuple

from ..clock import DAY
from ..scenario.knobs import turned
from ..scenario.scenario import Scenario
from . import whole
from .outcomes import Outcome

_WEEK = 7.0
_WEEKS_FROM = 50  # a horizon, in days; in a shorter run a week is the whole outbreak


class Slip(NamedTuple):
    """An outcome with every dated measure moved by `days`, and its length kept."""

    days: float
    on_time: float
    earlier: float | None
    """None if that would be before day 0."""
    later: float


def slip_of(scenario: Scenario, outcome: Outcome, until: float) -> Slip | None:
    """None without a dated measure, or an outcome. An outcome that has no final value is taken at `until`."""
    starts = {f"{number}.timing": it.start for number, it in enumerate(scenario.interventions, 1) if not it.trigger}
    if not starts:
        return None
    has_weeks = scenario.model.time_unit == DAY and scenario.days >= _WEEKS_FROM
    days = _WEEK if has_weeks else float(f"{scenario.days / 20:.1g}")

    def shifted(by: float) -> float:
        moved = turned(scenario, {knob: start + by for knob, start in starts.items()})
        return float(whole.single(moved, [outcome], until)[0])

    if math.isnan(on_time := shifted(0)):
        return None
    return Slip(days, on_time, shifted(-days) if min(starts.values()) >= days else None, shifted(days))

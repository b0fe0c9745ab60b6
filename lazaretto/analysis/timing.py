"""What is lost by acting a little early or late."""

import math
from typing import NamedTuple

from ..clock import DAY
from ..scenario.draws import Draws
from ..scenario.knobs import turned
from ..scenario.scenario import Scenario, measures_of
from . import whole
from .outcomes import Outcome

_WEEK = 7.0
_WEEKS_FROM = 50  # a horizon, in days; in a shorter run a week is the whole outbreak


class Slip(NamedTuple):
    """An outcome with every dated measure moved by `days`, and its length kept."""

    days: float
    on_time: float
    earlier: float | None
    """None if that would be before day 0, or before the end of fitted data."""
    later: float


def slip_of(scenario: Scenario, outcome: Outcome, until: float, draws: Draws | None = None) -> Slip | None:
    """None without a dated measure, or an outcome. An outcome that has no final value is taken at `until`."""
    starts = {f"{number}.timing": it.start for number, it in enumerate(measures_of(scenario), 1) if not it.trigger}
    earliest = draws.last_data if draws else 0.0
    starts = {knob: start for knob, start in starts.items() if not draws or start >= earliest}
    if not starts:
        return None
    has_weeks = scenario.model.time_unit == DAY and scenario.days >= _WEEKS_FROM
    days = _WEEK if has_weeks else float(f"{scenario.days / 20:.1g}")

    def shifted(by: float) -> float:
        moved = turned(scenario, {knob: start + by for knob, start in starts.items()})
        return float(whole.single(moved, [outcome], until)[0])

    if math.isnan(on_time := shifted(0)):
        return None
    return Slip(days, on_time, shifted(-days) if min(starts.values()) - days >= earliest else None, shifted(days))

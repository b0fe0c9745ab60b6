"""Values as a plan is printed. A search tries only those, so that whoever types the plan in again gets the same run."""

import datetime
import math

from ...clock import Calendar
from ...scenario.parameters import DAY_FIELDS, intervention_field
from ...scenario.scenario import Scenario, calendar_of
from ..sensitivity.sweep import Varied

_WHOLE_DAYS_FROM = 30  # a horizon; in a shorter run a day is too coarse


def as_printed(scenario: Scenario, varied: Varied, value: float, whole_days: bool) -> float:
    """A cut to a tenth of a per cent, a time to four digits, any other setting of a measure to three, and the rest to six.

    A date has no fraction, so with a calendar days are always whole.
    """
    found = intervention_field(scenario, varied.parameter)
    size = math.floor(math.log10(abs(value))) if value else 0
    decimals = 5 - size
    if found:
        index, field = found
        decimals = max(2 - size, 0)
        is_time = field in (*DAY_FIELDS, "length")
        if field in DAY_FIELDS and (calendar := calendar_of(scenario)):
            return _start_of_a_date(calendar, varied, value)
        has_whole_days = scenario.start_date or (whole_days and scenario.days > _WHOLE_DAYS_FROM)
        if is_time and has_whole_days and scenario.model.time_unit.days <= 1:
            decimals = 0
        elif is_time:
            decimals = max(3 - size, 0)
        elif field in ("cut", "rise"):
            decimals = 1
        elif field == "value" and scenario.interventions[index].action == "multiply" and value < 2:
            decimals = 3

    step = 10.0**-decimals
    for rounded in (round(value, decimals), round(value + step, decimals), round(value - step, decimals)):
        if varied.span.low <= rounded <= varied.span.high:
            return float(rounded)
    return value


def _start_of_a_date(calendar: Calendar, varied: Varied, value: float) -> float:
    """The nearest within the range, in the model's unit of time."""
    date = calendar.date_at(value)
    starts = [calendar.time_of(date + datetime.timedelta(days=later)) for later in (0, 1)]
    allowed = [start for start in starts if varied.span.low <= start <= varied.span.high]
    return min(allowed, key=lambda start: abs(start - value), default=value)

"""How a series read from a file joins a scenario."""

import datetime
import math
import re
from dataclasses import replace

import numpy as np

from .. import limits
from ..clock import Calendar
from ..data.reader import Series
from ..errors import InputError, quoted, validated
from ..scenario.observed import MONTHS_COVERED, Observed
from ..scenario.scenario import Scenario, calendar_of, preset_of
from ..text import date

DEATHS = re.compile(r"death|deceased|dead|\btote|todes|d[ée]c[eè]s|muert|fallec|[óo]bitos", re.I)
SEVERE = re.compile(DEATHS.pattern + r"|admi[st]|hospital|\bicu\b|intensi|ingres", re.I)
_CURRENT = re.compile(r"active|current|bed|bett\b|prevalen|occup|infectious", re.I)
DAYS_COVERED = {
    "level": 0,
    "cumulative": 0,
    "daily": 1,
    "since-last": 1,
    "week-ending": 1,
    "weekly": 7,
    "monthly": 30,
    "quarterly": 91,
    "yearly": 365,
}
"""From a value's date to the end of what it counts."""


def usual_series(scenario: Scenario, series: Series) -> str:
    model = scenario.model
    named = preset_of(scenario).match.get(series.name, series.name)
    if named in model.series:
        return named
    if "deaths" in model.totals and DEATHS.search(series.name):
        return "deaths"
    if _CURRENT.search(series.name):
        return model.focus
    return "infections" if series.cumulative else "incidence"


def counts_for(scenario: Scenario, target: str, spacing: str, cumulative: bool) -> str:
    """A running total, such as deaths, is matched by level if the data are cumulative, and else by its increase."""
    total = scenario.model.check_series(target) in ("infections", *scenario.model.totals)
    return spacing if target == "incidence" or (total and not cumulative) else "level"


def by_increases(scenario: Scenario, item: Observed) -> Observed:
    """The errors of a running total pile up, so a fit to it seems far surer than it is. Its increases have no such fault."""
    is_total = item.series in ("infections", *scenario.model.totals)
    return item.model_copy(update={"counts": "cumulative"}) if is_total and item.counts == "level" else item


def _months_meant(days: np.ndarray) -> np.ndarray:
    """A twelfth of a year ends up to three days before a month does, and a rounded one a few more."""
    dates = (datetime.date.fromordinal(int(day) + 6) for day in days)
    return np.array([date.replace(day=1).toordinal() for date in dates], dtype=float)


def observed(scenario: Scenario, series: Series, target: str) -> Observed:
    if len(series.days) > limits.OBSERVATIONS:
        raise InputError(f"{quoted(series.name)} has more than the {limits.OBSERVATIONS:,} values that can be matched")
    days = _months_meant(series.days) if series.kind == "twelfth" else series.days
    first = days[0] if series.dated else 0
    fields = {
        "name": series.name[:200],
        "first_date": datetime.date.fromordinal(int(first)) if series.dated else None,
        "days": (days - first).tolist(),
        "values": series.values.tolist(),
        "series": target,
        "counts": counts_for(scenario, target, series.spacing, series.rises),
        "free_scale": series.name in preset_of(scenario).scaled,
    }
    return validated(Observed, fields)


def within(series: Series, first: float, last: float) -> Series:
    kept = (series.days >= first) & (series.days <= last)
    if not kept.any():
        raise InputError(f"{quoted(series.name)} has no value in that window")
    return replace(series, days=series.days[kept], values=series.values[kept])


def on_model_clock(scenario: Scenario, item: Observed, days: np.ndarray) -> np.ndarray:
    """A dated series counts real days from its first date. One without dates is on the model's clock already."""
    if not item.first_date:
        return days
    calendar = calendar_of(scenario) or Calendar(item.first_date, scenario.model.time_unit)
    return calendar.times_at(days + (item.first_date - calendar.start).days)


def making_room(scenario: Scenario, item: Observed, keep_horizon: bool = False) -> tuple[Scenario, str]:
    """The scenario with a calendar and a horizon that hold the series, and what changed, in words."""
    told = []
    unit = scenario.model.time_unit
    first, last = on_model_clock(scenario, item, np.array([item.days[0], item.days[-1]]))
    if item.first_date and (not scenario.start_date or last < 0 or first > max(scenario.days, 365 / unit.days)):
        start = item.first_date - datetime.timedelta(6 * (item.counts == "week-ending"))
        scenario = scenario.replace(start_date=start)
        told.append(f"{unit.worded('Day 0')} is {date(start)}, the first date of the data.")
    covered = DAYS_COVERED[item.counts] + (item.counts in MONTHS_COVERED)
    end = on_model_clock(scenario, item, np.array(math.ceil(item.days[-1]) + covered))
    needed = min(math.ceil(end), limits.DAYS)
    # A preset that names its columns has chosen its window.
    if needed > scenario.days and not keep_horizon and not preset_of(scenario).match:
        scenario = scenario.replace(days=needed)
        told.append(f"The horizon is {unit.count(needed)}, to hold the data.")
    return scenario, " ".join(told)

"""Days, counts and names as they stand in a sentence."""

from .. import text
from ..scenario.scenario import Scenario, counts_people
from ..text import number

_LONGEST_NAME = 60


def when(scenario: Scenario, day: float, precise: bool = False) -> str:
    """ "day 20", or with a calendar, "21 Mar 2020"."""
    if dated := scenario.date_of(day):
        return text.date(dated)
    if precise:
        return f"day {number(day, 5)}"
    return f"day {number(day, 2) if scenario.days <= 30 or day < 1 else number(round(day))}"


def stretch(scenario: Scenario, start: float, end: float | None, precise: bool = True) -> str:
    if end is None:
        return f"from {when(scenario, start, precise)} on"
    return f"{when(scenario, start, precise)} to {when(scenario, end, precise).removeprefix('day ')}"


def eventually(scenario: Scenario, day: float | None) -> str:
    """ "in the end" for a final figure, else the day on which it was taken."""
    return "in the end" if day is None else f"by {when(scenario, day)}"


def amount(scenario: Scenario, value: float | None) -> str:
    """A count of people, without the solver's noise around zero."""
    if value is not None and 0 < abs(value) < 1e-4 and counts_people(scenario):
        return "under 0.0001"
    return number(value)


def duration(days: float) -> str:
    """What follows "every": "3.5 days", "hour"."""
    for unit, per_day in (("day", 1), ("hour", 24), ("minute", 1440), ("second", 86400)):
        if days * per_day >= 1 or unit == "second":
            shown = number(days * per_day, 2)
            return unit if shown == "1" else f"{shown} {unit}s"
    raise AssertionError


def time_between(first: float, second: float) -> str:
    """ "376 days", which is the difference of the two days as they are shown; or for a short time, "2.5 days"."""
    gap = abs(second - first)
    return text.days(float(f"{gap:.2g}") if gap < 10 else abs(round(second) - round(first)))


def short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def named(name: str) -> str:
    return f"“{short(name)}”"


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))

"""Days, counts and names as they stand in a sentence."""

import math

from .. import text
from ..clock import DAY, UNITS, TimeUnit
from ..model.model import Model
from ..outcomes.outcome import Outcome
from ..scenario.parameters import DAY_FIELDS, field_of
from ..scenario.scenario import Scenario, counts_people
from ..text import number

TIME_DIGITS = 4  # of when a measure starts and how long it lasts, which someone may type in again
_LONGEST_NAME = 60
_FEWEST_PEOPLE = 100
_SHORT_UNITS = {"day": 1, "hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86400}


def worded(scenario: Scenario, fixed: str) -> str:
    """A text of ours that is written for days, in the model's unit of time."""
    return scenario.model.time_unit.worded(fixed)


def when(scenario: Scenario, day: float, precise: bool = False) -> str:
    """ "day 20" or "year 3.4", or with a calendar, "21 Mar 2020"."""
    if dated := scenario.date_of(day):
        return text.date(dated)
    unit = scenario.model.time_unit
    if precise:
        return f"{unit.name} {number(day, 5)}"
    if unit.days > 1:
        return f"{unit.name} {number(day)}"
    return f"{unit.name} {number(day, 2) if scenario.days <= 30 or day < 1 else number(round(day))}"


def on_day(scenario: Scenario, day: float) -> str:
    """ "on day 20" or "on 21 Mar 2020", but "at year 3.4"."""
    is_a_day = scenario.start_date or scenario.model.time_unit.name == "day"
    return f"{'on' if is_a_day else 'at'} {when(scenario, day)}"


def bare_when(scenario: Scenario, day: float, precise: bool = False) -> str:
    """Without the word "day"."""
    return when(scenario, day, precise).removeprefix(f"{scenario.model.time_unit.name} ")


def stretch(scenario: Scenario, start: float, end: float | None, precise: bool = True) -> str:
    if end is None:
        return f"from {when(scenario, start, precise)} on"
    return f"{when(scenario, start, precise)} to {bare_when(scenario, end, precise)}"


def lasting(scenario: Scenario, length: float) -> str:
    """ "six weeks", "40 days", "2.5 years"."""
    unit = scenario.model.time_unit
    return text.weeks_or_days(length, TIME_DIGITS) if unit == DAY else unit.count(length, TIME_DIGITS)


def eventually(scenario: Scenario, day: float | None) -> str:
    """ "in the end" for a final figure, else the day on which it was taken."""
    return "in the end" if day is None else f"by {when(scenario, day)}"


def _is_people(scenario: Scenario, series: str) -> bool:
    """Whether a series holds whole people. In a population of a few, the numbers are densities or thousands."""
    model = scenario.model
    is_count = series in (*model.compartments, *model.totals, "infections")
    if not is_count or not counts_people(scenario):
        return False
    if series in model.compartments and model.quantity(series).unit not in ("", "people"):
        return False
    return sum(scenario.starting_values().values()) >= _FEWEST_PEOPLE


def amount(scenario: Scenario, value: float | None, series: str = "infections", rounded: bool = False) -> str:
    """A value of a series; by default, a number of people. People are whole.

    `rounded` is to three significant digits: no model knows a count of people better than that.
    """
    if value is None or not math.isfinite(value):
        return number(value)
    if rounded:
        value = float(f"{value:.3g}")
    if 0 < abs(value) < 100 and _is_people(scenario, series):
        return number(round(value)) if abs(value) > 0.5 else "under 1"
    return number(value)


def about(scenario: Scenario, value: float, series: str = "infections") -> str:
    return amount(scenario, value, series, rounded=True)


def count(scenario: Scenario, value: float, plural: str) -> str:
    """ "12 deaths", "1 death"."""
    shown = amount(scenario, value)
    return f"{shown} {plural.removesuffix('s') if shown in ('1', 'under 1') else plural}"


def figure(scenario: Scenario, outcome: Outcome, value: float, rounded: bool = False) -> str:
    """A value of any outcome but a day."""
    if outcome.kind == "R0":
        return text.reproduction_number(value)
    return amount(scenario, value, outcome.series, rounded)


def setting(scenario: Scenario, parameter: str, value: float, digits: int = 3) -> str:
    """A parameter's value. With a calendar, a day is a date."""
    if scenario.start_date and field_of(scenario, parameter) in DAY_FIELDS:
        return when(scenario, value)
    return number(value, digits)


def without_symbols(sentence: str, model: Model) -> str:
    """ "Infectious (I)" becomes "Infectious"."""
    for name in (*model.series, *model.parameters):
        label, title = model.label(name), model.title(name)
        sentence = sentence.replace(title, label).replace(text.in_sentence(title), text.in_sentence(label))
    return sentence


def duration(length: float, unit: TimeUnit) -> str:
    """What follows "every": "3.5 days", "hour". Less than one of the model's unit goes to a smaller one."""
    smaller = {"year": ("month", "week"), "month": ("week",)}.get(unit.name, ())
    steps = {name: UNITS[name].days for name in (unit.name, *smaller)}
    steps |= {name: days for name, days in _SHORT_UNITS.items() if days < unit.days}
    name = next((name for name, days in steps.items() if length * unit.days >= days), "second")
    shown = number(length * unit.days / steps[name], 2)
    return name if shown == "1" else f"{shown} {name}s"


def time_between(first: float, second: float, scenario: Scenario) -> str:
    """ "376 days", which is the difference of the two days as they are shown; or for a short time, "2.5 days"."""
    gap = abs(second - first)
    unit = scenario.model.time_unit
    dates = scenario.date_of(first), scenario.date_of(second)
    if unit.name == "day" and dates[0] and dates[1] and gap >= 1:
        return unit.count(abs((dates[1] - dates[0]).days))
    return unit.count(float(f"{gap:.2g}") if gap < 10 or unit.days > 1 else abs(round(second) - round(first)))


def short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def named(name: str) -> str:
    return f"“{short(name)}”"


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))

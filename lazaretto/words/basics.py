"""Days, counts and names as they stand in a sentence."""

from .. import text
from ..model.model import Model
from ..scenario.knobs import DAY_FIELDS, field_of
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


def about(scenario: Scenario, value: float) -> str:
    """As `amount`, to three significant digits: no model knows a count of people better than that."""
    return amount(scenario, float(f"{value:.3g}"))


def setting(scenario: Scenario, knob: str, value: float, digits: int = 3) -> str:
    """A knob's value. With a calendar, a day is a date."""
    if scenario.start_date and field_of(scenario, knob) in DAY_FIELDS:
        return when(scenario, value)
    return number(value, digits)


def without_symbols(sentence: str, model: Model) -> str:
    """ "Infectious (I)" becomes "Infectious"."""
    for name in (*model.series, *model.parameters):
        label, title = model.label(name), model.title(name)
        sentence = sentence.replace(title, label).replace(text.in_sentence(title), text.in_sentence(label))
    return sentence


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

"""A parameter's value in its field, and back. A measure's days may be dates, its length weeks, and its cut a percentage."""

from lazaretto.dates import typed_day, typed_length
from lazaretto.errors import InputError
from lazaretto.scenario.parameters import DAY_FIELDS, HORIZON, field_of
from lazaretto.scenario.scenario import Scenario, calendar_of
from lazaretto.text import typed_number, written_out
from lazaretto.words.basics import when

_NO_CALENDAR = "give it one under “Horizon, dates and capacity”"


def is_date(scenario: Scenario, parameter: str) -> bool:
    return bool(scenario.start_date) and field_of(scenario, parameter) in DAY_FIELDS


def field_text(scenario: Scenario, parameter: str, value: float) -> str:
    return when(scenario, value) if is_date(scenario, parameter) else written_out(value)


def read_field(scenario: Scenario, parameter: str, text: str) -> float:
    field = field_of(scenario, parameter)
    if field in DAY_FIELDS or parameter == HORIZON:
        return typed_day(text, calendar_of(scenario), _NO_CALENDAR)
    if field == "length":
        return typed_length(text, scenario.model.time_unit)
    if field not in ("cut", "rise"):
        return typed_number(text)
    share = typed_number(text.strip().removesuffix("%"))
    if field == "cut" and share > 100:
        raise InputError("nothing can be cut by more than 100%")
    return share


def typed_share(text: str) -> float:
    """From a percentage, with or without its sign."""
    share = typed_number(text.strip().removesuffix("%")) / 100
    if not 0 < share <= 1:
        raise InputError("it must be above 0% and at most 100%")
    return share

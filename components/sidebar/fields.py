"""A parameter's value in its field, and back. A measure's days may be dates, its length weeks, and its cut a percentage."""

import re

from lazaretto.dates import typed_day, typed_length
from lazaretto.errors import InputError, quoted
from lazaretto.model.outline import DOSES
from lazaretto.scenario.groups import population, population_parameter
from lazaretto.scenario.parameters import DAY_FIELDS, HORIZON, field_of, intervention_field
from lazaretto.scenario.scenario import Scenario, calendar_of, counts_people
from lazaretto.text import field_number, field_percentage, written_out
from lazaretto.words.basics import when

_NO_CALENDAR = "give it one under “Horizon, dates and capacity”"


def is_date(scenario: Scenario, parameter: str) -> bool:
    return bool(scenario.start_date) and field_of(scenario, parameter) in DAY_FIELDS


def field_text(scenario: Scenario, parameter: str, value: float) -> str:
    return when(scenario, value) if is_date(scenario, parameter) else written_out(value)


def read_amount(text: str) -> float:
    """For what is no share of anything, such as days or a population."""
    if text.strip().endswith("%"):
        raise InputError(f"{quoted(text)} is a percentage, and this needs a plain number")
    return field_number(text)


def read_level(scenario: Scenario, series: str, text: str) -> float:
    """Where a series counts people, 82% is that share of the population, and not 0.82 of one person."""
    counts_heads = series != "Rt" and series not in scenario.model.file.definitions
    if text.strip().endswith("%") and counts_heads and counts_people(scenario):
        return float(f"{field_number(text) * population(scenario):.12g}")
    return field_number(text)


def read_day(scenario: Scenario, text: str) -> float:
    calendar = calendar_of(scenario)
    text = re.sub(rf"(?i)^\s*{scenario.model.time_unit.name}\s+", "", text)  # as in "day 40"
    if not calendar and re.fullmatch(r"[\d.,\s]+/[\d.,\s]+", text):  # a fraction, since no date could be meant
        return field_number(text)
    return typed_day(text, calendar, _NO_CALENDAR, read_amount)


def read_field(scenario: Scenario, parameter: str, text: str) -> float:
    field = field_of(scenario, parameter)
    if field in DAY_FIELDS or parameter == HORIZON:
        return read_day(scenario, text)
    if field == "length":
        return typed_length(text, scenario.model.time_unit, read_amount)
    if field in ("cut", "rise"):
        share = field_percentage(text)
        if field == "cut" and share > 100:
            raise InputError("nothing can be cut by more than 100%")
        return share
    if found := intervention_field(scenario, parameter):
        change = scenario.interventions[found[0]]
        if change.trigger and field in ("above", "below"):
            return read_level(scenario, change.trigger.series, text)
        if change.parameter == DOSES:
            return read_level(scenario, scenario.model.focus, text)
    if parameter in scenario.start:
        return read_level(scenario, parameter, text)
    return read_amount(text) if parameter == population_parameter(scenario) else field_number(text)


def typed_share(text: str) -> float:
    """From a percentage, with or without its sign."""
    share = field_percentage(text) / 100
    if not 0 < share <= 1:
        raise InputError("it must be above 0% and at most 100%")
    return share

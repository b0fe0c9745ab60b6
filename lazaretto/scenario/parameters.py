"""The parameters of a scenario: every number that a slider, sweep, solve or fit can vary.

Here a parameter is one of the model's ("K1"), a starting value ("E"), the horizon (".days"), or a field of an intervention given by
its name or position ("Lockdown.start", "1.strength").

Four fields of an intervention stand for others. `timing` is its start with its length kept, and `length` moves its end.
`cut` and `rise` are its multiplier as a percentage down or up, for the page.
"""

import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, unknown
from ..model.outline import DOSES
from ..model.ranges import Range, range_for, round_up
from ..model.schema import Adjustable
from ..text import number
from .groups import population
from .intervention import Intervention
from .scenario import Scenario, baseline_of, campaign_of, counts_people

HORIZON = ".days"
DAY_FIELDS = ("timing", "start", "end")
_FASTEST_CAMPAIGN = 20  # days for everyone, at the slider's end
_LEVELS = ("above", "below")
_PERCENTAGES = ("cut", "rise")
_FIELD_WORDS = {
    "timing": "timing",
    "start": "start day",
    "end": "end day",
    "length": "length",
    "value": "strength",
    "cut": "cut",
    "rise": "rise",
    "above": "on level",
    "below": "off level",
}


def intervention_field(scenario: Scenario, parameter: str) -> tuple[int, str] | None:
    """The position and field that a parameter names, or None for one of the model's or a starting value."""
    if parameter in scenario.parameters or parameter in scenario.start:
        return None
    which, _, field = parameter.rpartition(".")
    for index, change in enumerate(scenario.interventions):
        fields = _fields_of(change) + (_PERCENTAGES if change.action == "multiply" else ())
        if which and which in (change.name, str(index + 1)) and field in fields:
            return index, "value" if field == "strength" else field
    raise unknown("parameter", parameter, all_parameters(scenario))


def _fields_of(change: Intervention) -> tuple[str, ...]:
    return ("start", "end", "strength", "timing", "length", *(_LEVELS if change.trigger else ()))


def field_of(scenario: Scenario, parameter: str) -> str:
    """That of an intervention; empty for any other parameter."""
    found = None if parameter == HORIZON else intervention_field(scenario, parameter)
    return found[1] if found else ""


def stored_fields(change: Intervention, given: Mapping[str, Any]) -> dict[str, Any]:
    """The start, end and value with some fields given, as numbers or arrays. One that never ends does so at infinity."""
    if "timing" in given and "start" in given:
        raise InputError("timing and start both set when a measure begins; vary one of them")
    if "length" in given and "end" in given:
        raise InputError("length and end both set when a measure ends; vary one of them")
    start = given.get("timing", given.get("start", change.start))
    end = math.inf if change.end is None else change.end
    if "timing" in given:
        end = start + (end - change.start)
    if "length" in given:
        end = start + given["length"]
    value = given.get("value", change.value)
    if "cut" in given:
        value = (100 - given["cut"]) / 100
    if "rise" in given:
        value = (100 + given["rise"]) / 100
    return {"start": start, "end": given.get("end", end), "value": value}


def all_parameters(scenario: Scenario) -> list[str]:
    """Levers first."""
    model = scenario.model
    changes = [f"{i}.{field}" for i, change in enumerate(scenario.interventions, 1) for field in _fields_of(change)]
    parameters = [name for name in model.parameters if name != DOSES or not campaign_of(scenario)]
    return list(dict.fromkeys([*model.levers, *changes, *parameters, *model.compartments]))


def canonical(scenario: Scenario, parameter: str) -> str:
    """As `all_parameters` writes it: "Lockdown.start" is "1.start"."""
    found = intervention_field(scenario, parameter)
    return f"{found[0] + 1}.{parameter.rpartition('.')[2]}" if found else parameter


def changed_parameters(scenario: Scenario, reference: Scenario | None = None) -> list[str]:
    """The parameters and starting values that differ from the reference's, or else the preset's."""
    reference = reference or baseline_of(scenario)
    usual = {**reference.parameters, **reference.start}
    return [
        name for name, value in {**scenario.parameters, **scenario.start}.items() if value != usual.get(name, value)
    ]


def value_of(scenario: Scenario, parameter: str) -> float:
    if parameter == HORIZON:
        return scenario.days
    if found := intervention_field(scenario, parameter):
        return _value_of_field(scenario, scenario.interventions[found[0]], found[1])
    return (
        scenario.parameters[parameter]
        if parameter in scenario.parameters
        else float(scenario.starting_values()[parameter])
    )


def _value_of_field(scenario: Scenario, change: Intervention, field: str) -> float:
    if field in _LEVELS:
        return getattr(change.trigger, field)
    end = max(scenario.days, change.start) if change.end is None else change.end
    derived = {"length": end - change.start, "cut": 100 - 100 * change.value, "rise": 100 * change.value - 100}
    if field in derived:
        return round(derived[field], 10)  # without the rounding error of the subtraction
    return {"timing": change.start, "start": change.start, "end": end, "value": change.value}[field]


def with_parameters(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """A copy with these parameters at these values."""
    fields: dict[str, Any] = {"parameters": dict(scenario.parameters), "start": dict(scenario.start)}
    given: list[dict[str, float]] = [{} for _ in scenario.interventions]
    for parameter, value in values.items():
        if parameter == HORIZON:
            fields["days"] = float(value)
        elif found := intervention_field(scenario, parameter):
            given[found[0]][found[1]] = float(value)
        else:
            fields["parameters" if parameter in scenario.parameters else "start"][parameter] = float(value)
    changes = [_with_fields(change, own) for change, own in zip(scenario.interventions, given, strict=True)]
    return scenario.replace(**fields, interventions=changes)


def _with_fields(change: Intervention, given: dict[str, float]) -> Intervention | dict[str, Any]:
    if not given:
        return change
    fields = change.model_dump() | stored_fields(change, given)
    if math.isinf(fields["end"]):
        fields["end"] = None
    if change.trigger:
        fields["trigger"] |= {level: given[level] for level in _LEVELS if level in given}
    return fields


def range_of(scenario: Scenario, parameter: str) -> Range:
    """The slider's range. It does not follow the parameter's own value, so that it holds still under a drag."""
    file = scenario.model.file
    if parameter == HORIZON:
        usual = baseline_of(scenario).days
        return Range(round_up(usual / 20), min(round_up(usual * 10), 36_500), log=True)
    if found := intervention_field(scenario, parameter):
        change, field = scenario.interventions[found[0]], found[1]
        if field == "value" and change.campaign:
            return Range(0, round_up(population(scenario) * scenario.model.time_unit.days / _FASTEST_CAMPAIGN))
        if field == "value":
            return range_of(scenario, change.parameter) if change.action == "set" else Range(0, 2)
        if field in _PERCENTAGES:
            return Range(0, 100 if field == "cut" else 500)
        if field in ("timing", "length"):
            return Range(0, scenario.days)
        if field in _LEVELS:
            return Range(0, 3) if change.trigger and change.trigger.series == "Rt" else _head_count(scenario)
        low, high = (0, change.end or scenario.days) if field == "start" else (max(change.start, 0), scenario.days)
        return Range(low, high if high > low else low + scenario.days)
    if parameter in file.parameters:
        item = file.parameters[parameter]
        return Range(0, 1) if item.switch else range_for(item, item.value, item.zero)
    declared: Adjustable = file.compartments[parameter]
    if declared.max is None:
        return _head_count(scenario)
    return range_for(declared, float(baseline_of(scenario).starting_values()[parameter]))


def _head_count(scenario: Scenario) -> Range:
    baseline = baseline_of(scenario)
    total = float(f"{sum(baseline.starting_values().values()):.12g}") or 1.0
    return Range(min(1.0, total / 10) if counts_people(baseline) else total * 1e-6, total, log=True, zero=True)


def name_of(scenario: Scenario, change: Intervention) -> str:
    """An intervention's name, or failing that, what it does."""
    return change.name or effect_of(scenario, change)


def effect_of(scenario: Scenario, change: Intervention) -> str:
    sign = "×" if change.action == "multiply" else "="
    return f"{scenario.model.symbol(change.parameter)} {sign} {number(change.value, 4)}"


def symbol_of(scenario: Scenario, parameter: str) -> str:
    """A short name, for a legend or a sentence."""
    if found := intervention_field(scenario, parameter):
        measure = scenario.interventions[found[0]].name or f"Measure {found[0] + 1}"
        return f"{measure} {scenario.model.time_unit.worded(_FIELD_WORDS[found[1]])}"
    return ("Starting " if parameter in scenario.start else "") + scenario.model.symbol(parameter)


def title_of(scenario: Scenario, parameter: str) -> str:
    """A full name, for an axis or a menu."""
    if parameter in scenario.parameters:
        return scenario.model.title(parameter)
    return (
        f"{scenario.model.title(parameter)} at the start"
        if parameter in scenario.start
        else symbol_of(scenario, parameter)
    )

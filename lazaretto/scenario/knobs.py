"""Knobs: the numbers of a scenario that a slider, sweep, solve or fit can vary.

A knob is a parameter ("K1"), a starting value ("E"), the horizon (".days"), or a field of an intervention given by
its name or position ("Lockdown.start", "1.strength").
"""

from collections.abc import Mapping
from typing import Any

from ..errors import unknown
from ..model.ranges import Range, range_for, round_up
from ..model.schema import Adjustable
from ..text import number
from .intervention import Intervention
from .scenario import Scenario, baseline_of, counts_people

HORIZON = ".days"
_FIELDS = {"start": "start", "end": "end", "strength": "value"}
_LEVELS = ("above", "below")


def intervention_field(scenario: Scenario, knob: str) -> tuple[int, str] | None:
    """The position and field that a knob names, or None for a parameter or starting value."""
    if knob in scenario.parameters or knob in scenario.start:
        return None
    which, _, field = knob.rpartition(".")
    for index, change in enumerate(scenario.interventions):
        if which and which in (change.name, str(index + 1)) and field in _fields_of(change):
            return index, _FIELDS.get(field, field)
    raise unknown("parameter", knob, all_knobs(scenario))


def _fields_of(change: Intervention) -> tuple[str, ...]:
    return (*_FIELDS, *(_LEVELS if change.trigger else ()))


def all_knobs(scenario: Scenario) -> list[str]:
    """Levers first."""
    model = scenario.model
    changes = [f"{i}.{field}" for i, change in enumerate(scenario.interventions, 1) for field in _fields_of(change)]
    return list(dict.fromkeys([*model.levers, *changes, *model.parameters, *model.compartments]))


def canonical(scenario: Scenario, knob: str) -> str:
    """As `all_knobs` writes it: "Lockdown.start" is "1.start"."""
    found = intervention_field(scenario, knob)
    return f"{found[0] + 1}.{knob.rpartition('.')[2]}" if found else knob


def changed_knobs(scenario: Scenario) -> list[str]:
    """The parameters and starting values that differ from the preset's."""
    preset = baseline_of(scenario)
    usual = {**preset.parameters, **preset.start}
    return [
        name for name, value in {**scenario.parameters, **scenario.start}.items() if value != usual.get(name, value)
    ]


def value_of(scenario: Scenario, knob: str) -> float:
    if knob == HORIZON:
        return scenario.days
    if found := intervention_field(scenario, knob):
        change = scenario.interventions[found[0]]
        value = getattr(change.trigger if found[1] in _LEVELS else change, found[1])
        return max(scenario.days, change.start) if value is None else value
    return scenario.parameters[knob] if knob in scenario.parameters else float(scenario.starting_values()[knob])


def turned(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """A copy with these knobs at these values."""
    fields: dict[str, Any] = {"parameters": dict(scenario.parameters), "start": dict(scenario.start)}
    changes = [change.model_dump() for change in scenario.interventions]
    for knob, value in values.items():
        if knob == HORIZON:
            fields["days"] = float(value)
        elif found := intervention_field(scenario, knob):
            index, field = found
            (changes[index]["trigger"] if field in _LEVELS else changes[index])[field] = float(value)
        else:
            fields["parameters" if knob in scenario.parameters else "start"][knob] = float(value)
    return scenario.replace(**fields, interventions=changes)


def range_of(scenario: Scenario, knob: str) -> Range:
    """The slider's range. It does not follow the knob's own value, so that it holds still under a drag."""
    file = scenario.model.file
    if knob == HORIZON:
        usual = baseline_of(scenario).days
        return Range(round_up(usual / 20), min(round_up(usual * 10), 36_500), log=True)
    if found := intervention_field(scenario, knob):
        change, field = scenario.interventions[found[0]], found[1]
        if field == "value":
            return range_of(scenario, change.parameter) if change.action == "set" else Range(0, 2)
        if field in _LEVELS:
            return Range(0, 3) if change.trigger and change.trigger.series == "Rt" else _head_count(scenario)
        low, high = (0, change.end or scenario.days) if field == "start" else (max(change.start, 0), scenario.days)
        return Range(low, high if high > low else low + scenario.days)
    if knob in file.parameters:
        item = file.parameters[knob]
        return Range(0, 1) if item.switch else range_for(item, item.value, item.zero)
    declared: Adjustable = file.compartments[knob]
    if declared.max is None:
        return _head_count(scenario)
    return range_for(declared, float(baseline_of(scenario).starting_values()[knob]))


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


def symbol_of(scenario: Scenario, knob: str) -> str:
    """A short name, for a legend or a sentence."""
    if found := intervention_field(scenario, knob):
        words = {"start": "start day", "end": "end day", "value": "strength", "above": "on level", "below": "off level"}
        return f"{scenario.interventions[found[0]].name or f'Intervention {found[0] + 1}'} {words[found[1]]}"
    return ("Starting " if knob in scenario.start else "") + scenario.model.symbol(knob)


def title_of(scenario: Scenario, knob: str) -> str:
    """A full name, for an axis or a menu."""
    if knob in scenario.parameters:
        return scenario.model.title(knob)
    return f"{scenario.model.title(knob)} at the start" if knob in scenario.start else symbol_of(scenario, knob)

"""Interventions, and what else a scenario changes."""

from .. import text
from ..analysis.basics import Basics
from ..analysis.sensitivity.choices import ranges_of
from ..model.model import Model
from ..model.outline import is_factor_by_age
from ..outcomes.course import Course
from ..scenario.decisions import levers_moved
from ..scenario.intervention import Intervention
from ..scenario.parameters import changed_parameters, title_of, value_of
from ..scenario.scenario import Scenario, assumed_changes, baseline_of, measures_of
from ..solver.runs import length_of
from ..solver.schedule import Period
from ..text import in_sentence, number, percent
from . import ages
from .basics import TIME_DIGITS, lasting, on_day, setting, stretch, when

_TIMES_FROM = 3  # a factor; "by 400%" is hard to take in
_TYPED_DIGITS = 3  # of a strength, which someone may type in again
_MOST_TOLD = 4
_DOING = {
    "Cut": "Cutting",
    "Raise": "Raising",
    "Set": "Setting",
    "Turn": "Turning",
    "Leave": "Leaving",
    "Give": "Giving",
}


def period_name(results: Basics, period: Period) -> str:
    scenario = results.scenario
    precise = not any(change.trigger or change.campaign for change in scenario.interventions)
    return f"{stretch(scenario, period.start, period.end, precise)} ({_acting(results, period) or 'no intervention'})"


def _acting(results: Basics, period: Period) -> str:
    changes = zip(results.scenario.interventions, period.in_force, strict=True)
    return text.listed([short_name(results.scenario, change) for change, on in changes if on])


def with_unit(model: Model, name: str, value: float) -> str:
    unit = model.quantity(name).unit
    return number(value) + f" {unit}" * unit.startswith(("per", "people", "days"))


def _deed(model: Model, name: str, factor: float | None, value: float = 0.0, digits: int = 2) -> tuple[str, str]:
    """A verb and the rest: "Cut", "transmission rate by 60%". Without a factor, the parameter is set to the value."""
    label = in_sentence(model.label(name))
    if factor is None and model.file.parameters[name].switch:
        return "Turn", f"{'on' if value else 'off'} {label}"
    if factor is None:
        return "Set", f"{label} to {with_unit(model, name, value)}"
    if factor == 1:
        return "Leave", f"{label} as it is"
    if factor == 0:
        return "Cut", f"{label} to zero"
    if factor >= _TIMES_FROM:
        return "Raise", f"{label} to {number(factor, digits)} times its level"
    return "Cut" if factor < 1 else "Raise", f"{label} by {percent(factor - 1, digits)}"


def _deed_of(scenario: Scenario, change: Intervention) -> tuple[str, str]:
    if change.campaign:
        return "Give", ages.campaign(scenario, change)
    factor = change.value if change.action == "multiply" else None
    return _deed(scenario.model, change.parameter, factor, change.value, _TYPED_DIGITS)


def doing(scenario: Scenario, change: Intervention) -> str:
    """As the subject of a sentence: its name, or "Cutting transmission rate by 60%"."""
    verb, rest = _deed_of(scenario, change)
    return change.name or f"{_DOING[verb]} {rest}"


def short_name(scenario: Scenario, change: Intervention) -> str:
    """For a band on a chart: its name, or "Transmission rate −60%"."""
    model = scenario.model
    label = model.label(change.parameter)
    if change.name:
        return change.name
    if change.action == "set":
        return f"{label} at {number(change.value)}"
    sign = "+" if change.value > 1 else "−"
    if change.assumed:
        return f"Fitted change {sign}{percent(change.value - 1)}"
    return f"{label} {sign}{percent(change.value - 1, _TYPED_DIGITS)}"


def intervention(scenario: Scenario, change: Intervention) -> str:
    """ "Cut transmission rate by 60% from 1 Feb 2021 for six weeks"."""
    parts = list(_deed_of(scenario, change))
    start = (
        when(scenario, change.start)
        if scenario.start_date
        else f"{scenario.model.time_unit.name} {number(change.start, TIME_DIGITS)}"
    )
    if change.end is not None:
        parts.append(f"from {start} for {lasting(scenario, change.end - change.start)}")
    elif change.start or not change.trigger:
        parts.append(f"from {start}" + " on" * (not change.campaign))
    if trigger := change.trigger:
        watched = in_sentence(scenario.model.label(trigger.series))
        parts.append(f"whenever {watched} passes {number(trigger.above)}, until it is below {number(trigger.below)}")
    return " ".join(parts)


def described(scenario: Scenario) -> list[str]:
    return [
        f"{it.name}: {in_sentence(intervention(scenario, it))}" if it.name else intervention(scenario, it)
        for it in measures_of(scenario)
    ]


def decisions(scenario: Scenario, usual: Scenario) -> str:
    """All that an option does. `usual` has the baseline of its levers."""
    model = scenario.model
    parts = []
    for name, value in levers_moved(scenario, usual).items():
        before = usual.parameters[name]
        is_proportion = before > 0 and value >= 0 and not model.file.parameters[name].switch
        parts.append(" ".join(_deed(model, name, value / before if is_proportion else None, value)) + " for good")
    parts += described(scenario)
    if len(parts) > _MOST_TOLD:
        parts[_MOST_TOLD - 1 :] = [f"And {len(parts) - _MOST_TOLD + 1} more"]
    return ". ".join(parts)


def time_in_force(course: Course, index: int) -> str:
    spans = course.shown.spans_in_force(index)
    horizon = when(course.scenario, course.shown.end)
    later = course.acts_later(index)
    if not spans:
        return f"not in force until after {horizon}" if later else "never in force in this run"
    spells = f", in {len(spans)} spells" if len(spans) > 1 else ""
    stated = f"in force for {course.scenario.model.time_unit.count(length_of(spans))}{spells}"
    return f"{stated} up to {horizon}, and after that too" if later else stated


def assumptions(scenario: Scenario) -> list[str]:
    """The values that were changed from the preset, and those that are uncertain."""
    preset = baseline_of(scenario)
    changes = [
        f"{in_sentence(title_of(scenario, parameter))} {number(value_of(scenario, parameter), 4)}, "
        f"not {number(value_of(preset, parameter), 4)}"
        for parameter in changed_parameters(scenario)
        if not is_factor_by_age(scenario.model, parameter)
    ]
    return changes + ages.differences(scenario) + what_happened(scenario) + uncertainties(scenario)


def what_happened(scenario: Scenario) -> list[str]:
    """ "transmission rate fell by 55% on 3 Mar 2020"."""
    return [
        f"{in_sentence(scenario.model.label(it.parameter))} {'fell' if it.value < 1 else 'rose'} "
        f"by {percent(it.value - 1)} {on_day(scenario, it.start)}"
        for it in sorted(assumed_changes(scenario), key=lambda change: change.start)
    ]


def uncertainties(scenario: Scenario) -> list[str]:
    told = []
    for item in ranges_of(scenario, scenario.ranges):
        low, high = (setting(scenario, item.parameter, end, 4) for end in (item.span.low, item.span.high))
        told.append(f"{in_sentence(title_of(scenario, item.parameter))} anywhere from {low} to {high}")
    return told


def settings(results: Basics) -> str:
    """For the foot of a picture."""
    scenario = results.scenario
    R0 = f"R₀ {text.reproduction_number(results.R0)}"
    if scenario.interventions:
        R0 += f" with {_acting(results, results.period) or 'no intervention'} in force"
    preset = baseline_of(scenario)
    dropped = [change for change in preset.interventions if change not in scenario.interventions]
    changes = assumptions(scenario) + [f"without {short_name(scenario, change)}" for change in dropped]
    return f"{R0}. " + (f"Changed: {'; '.join(changes)}." if changes else "No assumption changed.")

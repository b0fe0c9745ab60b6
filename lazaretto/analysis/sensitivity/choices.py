"""From a view's stored choices to something that can be computed. What is missing or outdated gets a useful default."""

from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Any

from ...errors import InputError
from ...model.ranges import Range
from ...outcomes.outcome import Outcome, outcome_or
from ...scenario.intervention import Intervention
from ...scenario.parameters import all_parameters, intervention_field, range_of, value_of
from ...scenario.scenario import Scenario
from ...scenario.span import Span
from ..measuring import whole
from ..reproduction.lever_marks import lever_marks
from .sweep import Varied


def continuous_parameters(scenario: Scenario) -> list[str]:
    """All but on/off switches, levers first."""
    declared = scenario.model.file.parameters
    return [
        parameter
        for parameter in all_parameters(scenario)
        if not (parameter in declared and declared[parameter].switch)
    ]


def nearby(scenario: Scenario, parameter: str, share: float = 0.5) -> Range:
    """A range around the present value, or the slider's whole range if that is zero."""
    value, whole = value_of(scenario, parameter), range_of(scenario, parameter)
    if not value:
        return Range(whole.low, whole.high, whole.log)
    low, high = sorted(float(f"{value * factor:.3g}") for factor in (1 - share, 1 + share))
    return Range(low, min(high, whole.high) if value <= whole.high and low < whole.high else high)


def varied(
    scenario: Scenario, span: Span, fallbacks: Iterable[str], count: int, near: float = 0.0, among: Container[str] = ()
) -> Varied:
    """`span` if the scenario has its parameter, else the first fallback: over its slider's range, or within `near`."""
    if span.knob not in (among or all_parameters(scenario)):
        span = Span(knob=next(iter(fallbacks), ""), count=span.count)
    if not span.knob:
        raise InputError("this model has too few parameters for this chart")
    whole = range_of(scenario, span.knob)
    usual = nearby(scenario, span.knob, near) if near else whole
    low, high = usual.low if span.low is None else span.low, usual.high if span.high is None else span.high
    log = (whole.log and high >= 30 * low if span.log is None else span.log) and low > 0
    return Varied(span.knob, Range.checked(low, high, log), span.count or count)


@lru_cache(maxsize=48)
def telling_parameters(scenario: Scenario) -> list[str]:
    """The parameters, led by those that can bring R0 to 1 within their range."""
    names = [parameter for parameter in continuous_parameters(scenario) if parameter in scenario.parameters]
    reach = lever_marks(scenario, names[:14])
    return sorted(names, key=lambda name: name not in reach or not 0.01 < (reach[name].share or 0) < 0.99)


def chosen_outcome(scenario: Scenario, text: str) -> Outcome:
    """Over the whole outbreak."""
    return whole(outcome_or(scenario, text, Outcome("peak", scenario.model.focus)), scenario)


def without(scenario: Scenario, parameters: list[str]) -> Scenario:
    """The scenario with these parameters at fixed values, so that moving their sliders does not outdate a sweep of them.

    It may not be valid by itself, and serves only as the base of a batch that replaces those parameters.
    """
    changes = list(scenario.interventions)
    fields_given = list(filter(None, (intervention_field(scenario, parameter) for parameter in parameters)))
    for index, field in fields_given:
        # Timing and length are reckoned from the start and the end, which must then stay.
        is_needed = (index, "timing") in fields_given or (index, "length") in fields_given
        if field in Intervention.model_fields and not is_needed:
            changes[index] = changes[index].model_copy(update={field: 1.0})
    fields: dict[str, Any] = {"parameters": scenario.parameters, "start": scenario.start}
    fields = {
        key: type(old)(old | {parameter: 1.0 for parameter in parameters if parameter in old})
        for key, old in fields.items()
    }
    return scenario.model_copy(update=fields | {"interventions": tuple(changes)})


def usual_ranges(scenario: Scenario) -> list[Span]:
    levers = [
        parameter
        for parameter in continuous_parameters(scenario)
        if parameter in scenario.model.levers and value_of(scenario, parameter)
    ]
    return [Span(knob=parameter) for parameter in levers[:6]]


def ranges_of(scenario: Scenario, spans: tuple[Span, ...] | list[Span]) -> list[Varied]:
    """Without ends of its own, a range reaches a quarter to either side of the present value."""
    return [varied(scenario, span, (), 2, near=0.25) for span in spans if span.knob in all_parameters(scenario)]

"""From a view's stored choices to something that can be computed. What is missing or outdated gets a useful default."""

from collections.abc import Container, Iterable
from functools import lru_cache

from ..errors import InputError
from ..model.ranges import Range
from ..scenario.knobs import all_knobs, range_of, value_of
from ..scenario.options import Span
from ..scenario.scenario import Scenario
from .reach import reach_of
from .sweep import Varied


def smooth_knobs(scenario: Scenario) -> list[str]:
    """All but on/off switches, levers first."""
    declared = scenario.model.file.parameters
    return [knob for knob in all_knobs(scenario) if not (knob in declared and declared[knob].switch)]


def nearby(scenario: Scenario, knob: str, share: float = 0.5) -> Range:
    """A range around the present value, or the slider's whole range if that is zero."""
    value, whole = value_of(scenario, knob), range_of(scenario, knob)
    if not value:
        return Range(whole.low, whole.high, whole.log)
    low, high = sorted(float(f"{value * factor:.3g}") for factor in (1 - share, 1 + share))
    return Range(low, min(high, whole.high) if value <= whole.high and low < whole.high else high)


def varied(
    scenario: Scenario, span: Span, fallbacks: Iterable[str], count: int, near: float = 0.0, among: Container[str] = ()
) -> Varied:
    """`span` if the scenario has its knob, else the first fallback: over its slider's range, or within `near`."""
    if span.knob not in (among or all_knobs(scenario)):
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
    names = [knob for knob in smooth_knobs(scenario) if knob in scenario.parameters]
    reach = reach_of(scenario, names[:14])
    return sorted(names, key=lambda name: name not in reach or not 0.01 < (reach[name].share or 0) < 0.99)

"""The arguments of each long computation, read from the page's state."""

from typing import Any

from ..scenario.intervention import Intervention
from ..scenario.knobs import all_knobs, intervention_field, value_of
from ..scenario.options import Span
from ..scenario.scenario import Scenario
from ..scenario.workspace import Workspace
from .choices import smooth_knobs, varied
from .outcomes import Outcome, outcome_or
from .sweep import Varied

GRID = 40


def chosen_outcome(scenario: Scenario, text: str) -> Outcome:
    return outcome_or(scenario, text, Outcome("peak", scenario.model.focus))


def without(scenario: Scenario, knobs: list[str]) -> Scenario:
    """The scenario with these knobs at fixed values, so that moving their sliders does not outdate a sweep of them.

    It may not be valid by itself, and serves only as the base of Members that replace those knobs.
    """
    changes = list(scenario.interventions)
    for index, field in filter(None, (intervention_field(scenario, knob) for knob in knobs)):
        if field in Intervention.model_fields:
            changes[index] = changes[index].model_copy(update={field: 1.0})
    fields: dict[str, Any] = {"parameters": scenario.parameters, "start": scenario.start}
    fields = {key: type(old)(old | {knob: 1.0 for knob in knobs if knob in old}) for key, old in fields.items()}
    return scenario.model_copy(update=fields | {"interventions": tuple(changes)})


def heat_map(workspace: Workspace) -> tuple[Scenario, list[Varied], Outcome, float]:
    scenario, options = workspace.scenario, workspace.options
    knobs = smooth_knobs(scenario)
    x = varied(scenario, options.sweep_x, (knob for knob in knobs if knob != options.sweep_y.knob), GRID)
    y = varied(scenario, options.sweep_y, (knob for knob in knobs if knob != x.knob), GRID)
    return without(scenario, [x.knob, y.knob]), [y, x], chosen_outcome(scenario, options.sweep_outcome), options.period


def usual_ranges(scenario: Scenario) -> list[Span]:
    levers = [knob for knob in smooth_knobs(scenario) if knob in scenario.model.levers and value_of(scenario, knob)]
    return [Span(knob=knob) for knob in levers[:6]]


def ranges_of(scenario: Scenario, spans: tuple[Span, ...] | list[Span]) -> list[Varied]:
    """Without ends of its own, a range reaches a quarter to either side of the present value."""
    return [varied(scenario, span, (), 2, near=0.25) for span in spans if span.knob in all_knobs(scenario)]


def sensitivity(workspace: Workspace) -> tuple[Scenario, list[Varied], Outcome, int, int, float]:
    scenario, options = workspace.scenario, workspace.options
    ranges = ranges_of(scenario, options.sensitivity_ranges) or ranges_of(scenario, usual_ranges(scenario))
    outcome = chosen_outcome(scenario, options.sensitivity_outcome)
    return (
        without(scenario, [it.knob for it in ranges]),
        ranges,
        outcome,
        options.sensitivity_samples,
        options.seed,
        options.period,
    )

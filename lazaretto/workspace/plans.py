"""The arguments of each long computation, read from the page's state."""

from ..analysis.decisions.plan import Limit, usual_span
from ..analysis.sensitivity.choices import (
    chosen_outcome,
    continuous_parameters,
    ranges_of,
    usual_ranges,
    varied,
    without,
)
from ..analysis.sensitivity.sweep import Varied
from ..errors import InputError
from ..model.ranges import Range
from ..outcomes.outcome import Outcome
from ..scenario.scenario import Scenario, measures_of
from .fits import current_draws
from .results import compare
from .state import Workspace

GRID = 40
_LEAST_LEFT = 0.1  # no real measure cuts more than nine tenths, and runs that nearly die out are slow
_MOST_RAISED = 6  # times, which is where a measure's slider ends


def axes_of_map(workspace: Workspace) -> tuple[Varied, Varied]:
    """Up, and across."""
    scenario = workspace.scenario
    options = workspace.options
    parameters = continuous_parameters(scenario)
    across = varied(scenario, options.sweep_x, (it for it in parameters if it != options.sweep_y.knob), GRID)
    up = varied(scenario, options.sweep_y, (it for it in parameters if it != across.parameter), GRID)
    return up, across


def heat_map(workspace: Workspace) -> tuple[Scenario, list[Varied], Outcome, float]:
    scenario = workspace.scenario
    options = workspace.options
    up, across = axes_of_map(workspace)
    base = without(scenario, [across.parameter, up.parameter])
    return base, [up, across], chosen_outcome(scenario, options.sweep_outcome), options.period


def sensitivity(workspace: Workspace) -> tuple[Scenario, list[Varied], Outcome, int, int, float]:
    scenario, options = workspace.scenario, workspace.options
    ranges = ranges_of(scenario, options.sensitivity_ranges) or ranges_of(scenario, usual_ranges(scenario))
    outcome = chosen_outcome(scenario, options.sensitivity_outcome)
    return (
        without(scenario, [it.parameter for it in ranges]),
        ranges,
        outcome,
        options.sensitivity_samples,
        options.seed,
        options.period,
    )


def best_plan(workspace: Workspace) -> tuple[Scenario, list[Varied], Outcome, list[Limit]]:
    """For the open option. A cut stays a cut, and a rise a rise."""
    scenario = workspace.scenario
    options = workspace.options
    draws = current_draws(workspace)
    parameters = []
    for number, change in enumerate(measures_of(scenario), 1):
        fields = ["strength"] if change.trigger else ["timing", "strength", *["length"] * (change.end is not None)]
        for field in (field for field in fields if field in options.plan_varies):
            span = usual_span(scenario, f"{number}.{field}")
            if field == "strength" and change.action == "multiply":
                span = Range(min(_LEAST_LEFT, change.value), 1)
                if change.value > 1:
                    span = Range(1, max(_MOST_RAISED, change.value))
            if field == "timing" and draws and change.start >= draws.last_data:  # the past cannot be planned
                span = Range(draws.last_data, max(span.high, draws.last_data + 1))
            parameters.append(Varied(f"{number}.{field}", span))
    if not parameters:
        raise InputError("there is nothing to vary; under Aim, tick the timing of a dated measure, or the strength")
    comparison = compare(workspace)
    capacity = scenario.capacity if options.plan_within_capacity else None
    within = [Limit(Outcome("peak", capacity.series), "<=", capacity.level)] if capacity else []
    return scenario, parameters, comparison.columns[comparison.criterion].outcome.by(None), within

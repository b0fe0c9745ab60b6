"""The arguments of each long computation, read from the page's state."""

from ..analysis.choices import chosen_outcome, ranges_of, smooth_knobs, usual_ranges, varied, without
from ..analysis.outcomes import Outcome
from ..analysis.sweep import Varied
from ..scenario.scenario import Scenario
from .state import Workspace

GRID = 40


def heat_map(workspace: Workspace) -> tuple[Scenario, list[Varied], Outcome, float]:
    scenario, options = workspace.scenario, workspace.options
    knobs = smooth_knobs(scenario)
    x = varied(scenario, options.sweep_x, (knob for knob in knobs if knob != options.sweep_y.knob), GRID)
    y = varied(scenario, options.sweep_y, (knob for knob in knobs if knob != x.knob), GRID)
    return without(scenario, [x.knob, y.knob]), [y, x], chosen_outcome(scenario, options.sweep_outcome), options.period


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

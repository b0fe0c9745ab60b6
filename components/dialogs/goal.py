"""What would it take? Solving one knob for a target."""

from dash import Input, State, callback, html

from lazaretto.analysis.outcomes import R0, outcome_or, parse_outcome, usual_outcomes
from lazaretto.analysis.solve import solve
from lazaretto.backends.plotly import Json
from lazaretto.scenario.knobs import all_knobs, turned
from lazaretto.words.outcomes import obstacle, solution
from lazaretto.workspace.policies import with_decision
from lazaretto.workspace.state import Workspace

from ..edits import Typed, WithNotice, edit, workspace_of
from ..spans import knob_titles
from ..widgets import button, dropdown, number_field
from .frame import close_dialog, open_dialog


@callback(Input("open-goal", "n_clicks"), State("workspace", "data"), prevent_initial_call=True)
def ask_for_goal(_clicks: int, stored: Json) -> None:
    workspace = workspace_of(stored)
    scenario = workspace.scenario
    options = workspace.options
    outcomes = {it.key: it.label(scenario) for it in usual_outcomes(scenario) if it.kind != "peak_day"}
    knobs = knob_titles(scenario, all_knobs(scenario))
    knob = options.goal_lever if options.goal_lever in knobs else next(iter(knobs))
    open_dialog(
        "What would it take?",
        "narrow stack",
        dropdown("To bring", outcomes, outcome_or(scenario, options.goal_outcome, R0).key, "goal-outcome"),
        number_field("to", 1 if options.goal_value is None else options.goal_value, "goal-target", debounce=False),
        dropdown("change", knobs, knob, "goal-knob"),
        html.P(button("Solve", "solve", "primary")),
    )


@edit(
    Input("solve", "n_clicks"),
    Input("goal-target", "n_submit"),
    State("goal-outcome", "value"),
    State("goal-target", "value"),
    State("goal-knob", "value"),
)
def meet_goal(workspace: Workspace, outcome: str, target: Typed, knob: str) -> WithNotice:
    scenario = workspace.scenario
    goal = parse_outcome(scenario, outcome)
    workspace = workspace.with_options(goal_lever=knob, goal_outcome=outcome, goal_value=target)
    answer = solve(scenario, knob, goal, target, workspace.options.period)
    if answer.value is None:
        reason = obstacle(scenario, knob, goal, target, answer)
        return workspace, f"{reason} Analysis → Sweep → Two parameters shows what a pair of levers can do."
    digits = 12 if goal == R0 else 8  # as many as the answer is good to
    solved = turned(scenario, {knob: float(f"{answer.value:.{digits}g}")})
    close_dialog()
    return with_decision(workspace, solved), solution(scenario, knob, goal, target, answer)

"""What would it take? Solving one parameter for a target."""

from dash import Input, State, callback, html

from lazaretto.analysis.decisions.solve import solve
from lazaretto.analysis.measuring import whole
from lazaretto.backends.plotly import Json
from lazaretto.errors import InputError
from lazaretto.outcomes.outcome import R0, outcome_or, parse_outcome, usual_outcomes
from lazaretto.scenario.parameters import all_parameters
from lazaretto.words.outcomes import obstacle, solution
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import with_values

from ..edits import Typed, edit, workspace_of
from ..spans import parameter_titles
from ..widgets import button, dropdown, number_field
from .frame import close_dialog, open_dialog


@callback(Input("open-goal", "n_clicks"), State("workspace", "data"), prevent_initial_call=True)
def ask_for_goal(_clicks: int, stored: Json) -> None:
    workspace = workspace_of(stored)
    scenario = workspace.scenario
    options = workspace.options
    outcomes = {it.key: it.label(scenario) for it in usual_outcomes(scenario) if it.kind != "peak_day"}
    parameters = parameter_titles(scenario, all_parameters(scenario))
    parameter = options.goal_lever if options.goal_lever in parameters else next(iter(parameters))
    open_dialog(
        "What would it take?",
        "narrow stack",
        dropdown("To bring", outcomes, outcome_or(scenario, options.goal_outcome, R0).key, "goal-outcome"),
        number_field("to", 1 if options.goal_value is None else options.goal_value, "goal-target", reports="every key"),
        dropdown("change", parameters, parameter, "goal-parameter"),
        html.P(button("Solve", "solve", "primary")),
    )


@edit(
    Input("solve", "n_clicks"),
    Input("goal-target", "n_submit"),
    State("goal-outcome", "value"),
    State("goal-target", "value"),
    State("goal-parameter", "value"),
)
def meet_goal(workspace: Workspace, outcome: str, target: Typed, parameter: str) -> Changed:
    scenario = workspace.scenario
    goal = whole(parse_outcome(scenario, outcome), scenario)
    workspace = workspace.with_options(goal_lever=parameter, goal_outcome=outcome, goal_value=target)
    answer = solve(scenario, parameter, goal, target, workspace.options.period)
    if answer.value is None:
        reason = obstacle(scenario, parameter, goal, target, answer)
        raise InputError(f"{reason} Analysis → Sweep → Two parameters shows what a pair of levers can do.")
    digits = 12 if goal == R0 else 8  # as many as the answer is good to
    solved = with_values(workspace, {parameter: float(f"{answer.value:.{digits}g}")})
    close_dialog()
    return solved.telling(solution(scenario, parameter, goal, target, answer))

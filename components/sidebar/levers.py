"""The levers: the parameters that the model offers as decisions."""

from contextlib import suppress

from dash import Input, html

from lazaretto.analysis.reach import Reach, reach_of
from lazaretto.deadline import OutOfTime
from lazaretto.scenario.decisions import levers_moved
from lazaretto.scenario.knobs import changed_knobs
from lazaretto.words.threshold import NO_LEVER_ENOUGH
from lazaretto.workspace.lessons import task_knobs
from lazaretto.workspace.results import has_options, reference_of
from lazaretto.workspace.state import Workspace

from ..context import Child, Context
from ..edits import edit
from ..widgets import button, note
from .measures import adding_buttons
from .slider import knob_control, quantity_control

_MOST_MARKS = 12


def depends_on(context: Context) -> object:
    workspace = context.workspace
    return context.scenario, context.options.period, reference_of(workspace).parameters, has_options(workspace)


def layout(context: Context) -> list[Child]:
    scenario = context.scenario
    model = context.model
    sliding = [name for name in model.levers[:_MOST_MARKS] if not model.file.parameters[name].switch]
    marks: dict[str, Reach] = {}
    with suppress(OutOfTime):  # the sliders are the way out of a scenario that is too slow
        marks = reach_of(scenario, sliding, context.options.period)
    none_enough = len(sliding) > 1 and len(marks) == len(sliding) and all(it.share is None for it in marks.values())

    workspace = context.workspace
    reference = reference_of(workspace)
    if has_options(workspace):
        reset = button("Reset levers", "reset-all", "link", hidden=not levers_moved(scenario, reference))
    else:
        is_changed = bool(changed_knobs(scenario)) or scenario.days != reference.days
        reset = button("Reset all", "reset-all", "link", hidden=not is_changed)
    pairs = note(f"{NO_LEVER_ENOUGH} ", button("Try pairs", "show-pairs", "link"))
    return [
        html.Div([quantity_control(workspace, name, marks.get(name)) for name in model.levers], className="levers"),
        reset,
        html.Div(pairs, className="unless-presenting") if none_enough else None,
        adding_buttons(scenario),
    ]


def for_task(context: Context) -> list[Child]:
    """Only what the task lets the student move, and no mark that would do it for them."""
    workspace = context.workspace
    controls = [knob_control(workspace, knob) for knob in task_knobs(workspace)]
    return [html.Div(controls, className="levers"), button("Start the task again", "reset-all", "link")]


@edit(Input("show-pairs", "n_clicks"))
def show_pairs(workspace: Workspace) -> Workspace:
    return workspace.replace(view="sweep").with_options(sweep_kind="map", sweep_outcome="R0")

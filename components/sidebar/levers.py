"""The levers: the parameters that the model offers as decisions."""

from dash import Input, html

from lazaretto.analysis.reproduction.lever_marks import LeverMark, lever_marks
from lazaretto.scenario.decisions import levers_moved
from lazaretto.scenario.parameters import changed_parameters
from lazaretto.words.threshold import NO_LEVER_ENOUGH
from lazaretto.workspace.lessons import task_parameters
from lazaretto.workspace.lineup import reference_of
from lazaretto.workspace.state import Workspace

from ..context import Child, Context
from ..edits import edit
from ..prebuilt import prebuilt
from ..widgets import button, note
from .measures import adding_buttons
from .slider import parameter_control, quantity_control, usual_of

_MOST_MARKS = 12


def depends_on(context: Context) -> object:
    workspace = context.workspace
    lesson = context.options.lesson, context.options.step
    return context.scenario, context.options.period, reference_of(workspace), bool(workspace.policies), lesson


def _sliding(context: Context) -> list[str]:
    model = context.model
    return [name for name in model.levers[:_MOST_MARKS] if not model.file.parameters[name].switch]


def layout(context: Context) -> list[Child]:
    return _levers(context, lever_marks(context.scenario, _sliding(context), context.options.period))


def first_layout(context: Context) -> list[Child]:
    """Without the marks. The sliders are the way out of a scenario that is too slow."""
    return _levers(context, {})


def _levers(context: Context, marks: dict[str, LeverMark]) -> list[Child]:
    scenario = context.scenario
    model = context.model
    sliding = _sliding(context)
    none_enough = len(sliding) > 1 and len(marks) == len(sliding) and all(it.share is None for it in marks.values())

    workspace = context.workspace
    reference = usual_of(workspace)
    if workspace.policies:
        reset = _reset_button("Reset levers", bool(levers_moved(scenario, reference)))
    else:
        is_changed = bool(changed_parameters(scenario, reference)) or scenario.days != reference.days
        reset = _reset_button("Reset all", is_changed)
    return [
        html.Div([quantity_control(workspace, name, marks.get(name)) for name in model.levers], className="levers"),
        reset,
        adding_buttons(scenario),
        _pairs_hint() if none_enough else None,
    ]


@prebuilt
def _reset_button(label: str, is_shown: bool) -> html.Button:
    """It keeps its place while it is not shown, so that nothing moves when it comes."""
    return button(label, "reset-all", "link" if is_shown else "link absent")


@prebuilt
def _pairs_hint() -> html.Div:
    hint = note(f"{NO_LEVER_ENOUGH} ", button("Try pairs", "show-pairs", "link"))
    return html.Div(hint, className="unless-presenting")


def for_task(context: Context) -> list[Child]:
    """Only what the task lets the student move, and no mark that would do it for them."""
    workspace = context.workspace
    controls = [parameter_control(workspace, parameter) for parameter in task_parameters(workspace)]
    return [html.Div(controls, className="levers"), button("Start the task again", "reset-all", "link")]


@edit(Input("show-pairs", "n_clicks"))
def show_pairs(workspace: Workspace) -> Workspace:
    return workspace.replace(view="sweep").with_options(sweep_kind="map", sweep_outcome="R0")

"""A view that has several parts behind a switch."""

from collections.abc import Callable

from dash import Input, html

from lazaretto.deadline import OutOfTime
from lazaretto.errors import InputError
from lazaretto.workspace.options import Options
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Rendered
from ..edits import edit
from ..notices import as_sentence
from ..widgets import button, cautions


def refusal(error: InputError | OutOfTime) -> Rendered:
    return Rendered([*cautions([as_sentence(error)]), html.P(button("Reset this view", "reset-view"))])


def under_controls(controls: Child, draw: Callable[[], Rendered]) -> Rendered:
    """Where the settings give no result, the reason takes the result's place, and they stay to be put right."""
    try:
        rendered = draw()
    except InputError as error:
        rendered = refusal(error)
    return rendered._replace(children=[controls, *rendered.children])


def under_switch(switch: Child, part: Callable[[Context], Rendered], context: Context) -> Rendered:
    """Where a part cannot be computed, the reason takes its place, and the other parts stay within reach."""
    return under_controls(switch, lambda: part(context))


@edit(Input("reset-view", "n_clicks"))
def reset_view(workspace: Workspace) -> Workspace:
    """Forget the ranges and choices of the analyses, but not which part of each view is open."""
    defaults = {
        key: value
        for key, value in Options()
        if key.startswith(("sweep_", "branch_", "sensitivity_")) and not key.endswith(("_kind", "_part"))
    }
    return workspace.with_options(**defaults)

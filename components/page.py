"""The page's fixed frame, and the two callbacks that fill it from the workspace."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html, no_update
from dash.exceptions import PreventUpdate

from lazaretto.backends.plotly import Json
from lazaretto.errors import InputError
from lazaretto.workspace import lessons

from . import address, answers, drag, header, notices, readouts, views
from .context import Child, Context
from .dialogs import data_file, export, frame, goal, lesson_step, qr_code  # noqa: F401 (they register their callbacks)
from .drawings import height_of, main_plot
from .jobs import running
from .sidebar import ages, assumptions, guide, levers, measures, policies
from .views import question
from .widgets import aria, cautions


def layout() -> html.Div:
    sidebar = [html.Div(id=name) for name in ("guide", "policies", "measures", "levers", "assumptions")]
    stage = [html.Div(id="view"), main_plot()]
    main = [
        html.Section(id="readouts", **aria(label="Readouts")),
        html.Div([html.Nav(id="tabs", **aria(label="Views")), running.bar()], className="tab-row"),
        html.Div(stage, id="stage", className="with-curves", tabIndex=-1),
        frame.layout(),
        *notices.layout(),
    ]
    stores = [
        dcc.Store(id=name)
        for name in (
            "workspace",
            "screen",
            "open-folds",
            "shown",
            "title",
            "kept-model",
            "hidden-line",
            "typed-model",
            "retyped-model",
        )
    ]
    return html.Div(
        [
            header.layout(),
            html.Aside(sidebar, id="controls", **aria(label="Settings")),
            html.Main(main),
            dcc.Download(id="download"),
            *stores,
            *address.layout(),
            *drag.stores(),
            *running.stores(),
            *data_file.stores(),
            *ages.stores(),
            *question.stores(),
        ],
        id="app",
    )


@dataclass(frozen=True)
class Panel:
    render: Callable[[Context], list[Child] | str]
    depends_on: Callable[[Context], object] = answers.key_of
    """Besides the model. A panel is drawn again only when this changes, which spares the browser most of its work."""


PANELS = {
    "pickers": Panel(
        header.pickers,
        lambda context: (context.scenario.model_name, context.scenario.preset, context.screen.kept_models),
    ),
    "tabs": Panel(views.tabs, lambda context: context.workspace.view),
    "guide": Panel(guide.layout, guide.depends_on),
    "policies": Panel(policies.layout, policies.depends_on),
    "measures": Panel(measures.layout, measures.depends_on),
    "levers": Panel(levers.layout, levers.depends_on),
    "assumptions": Panel(assumptions.layout, assumptions.depends_on),
    "readouts": Panel(readouts.layout),
    "announcer": Panel(readouts.announcement, lambda context: (context.scenario, context.options)),
}


_EMPTY = Panel(lambda context: [], lambda context: "empty")
_SETTINGS = ("policies", "measures", "levers", "assumptions")


def _panels_for(context: Context) -> dict[str, Panel]:
    """A lesson leaves out whatever would answer its question, or is of no use for its task."""
    workspace = context.workspace
    if lessons.is_at_recap(workspace) or lessons.hides_results(workspace):
        return PANELS | dict.fromkeys(("tabs", "readouts", "announcer", *_SETTINGS), _EMPTY)
    if lessons.task_knobs(workspace):
        return PANELS | dict.fromkeys(_SETTINGS, _EMPTY) | {"levers": Panel(levers.for_task)}
    return PANELS


def _rendered(panel: Panel, context: Context) -> list[Child] | str:
    """One that runs out of time leaves the others standing, so that the setting at fault can be changed."""
    try:
        return panel.render(context)
    except InputError as error:
        return [*cautions([notices.as_sentence(error)])]


@callback(
    *(Output(name, "children") for name in PANELS),
    Output("shown", "data"),
    Output("title", "data"),
    Input("workspace", "data"),
    Input("screen", "data"),
    Input("open-folds", "data"),
    State("shown", "data"),
    prevent_initial_call=True,
)
def show_panels(
    workspace: Json | None, screen: Json, open_folds: list[str] | None, shown: dict[str, str] | None
) -> list[Any]:
    if not workspace:
        raise PreventUpdate
    context = replace(Context.of(workspace, screen), open_folds=tuple(open_folds or ()))
    model = answers.digest(context.scenario.model_name, context.scenario.model_text, context.scenario.variant)
    panels = _panels_for(context)
    keys = {
        name: answers.digest(name, model, panel.render.__name__, panel.depends_on(context))
        for name, panel in panels.items()
    }
    contents = [
        no_update if (shown or {}).get(name) == key else answers.remembered(key, partial(_rendered, panel, context))
        for (name, key), panel in zip(keys.items(), panels.values(), strict=True)
    ]
    return [*contents, keys, context.model.file.name]


@callback(
    Output("view", "children"),
    Output("stage", "className"),
    Output("chart", "figure"),
    Output("plot-curves", "style"),
    Input("workspace", "data"),
    Input("screen", "data"),
    Input("job-results", "data"),
    prevent_initial_call=True,
)
def show_view(workspace: Json | None, screen: Json, job_results: Json | None) -> tuple[Any, ...]:
    if not workspace:
        raise PreventUpdate
    context = Context.of(workspace, screen, job_results)
    name = "curves" if lessons.hides_results(context.workspace) else context.workspace.view
    drawn = partial(_drawn, context, name)
    # A class asks for the same curves again and again. Other views may show a job's result, which is not in the key.
    return answers.remembered_each(answers.key_of(context), drawn) if name == "curves" else drawn()


def _drawn(context: Context, name: str) -> tuple[Any, ...]:
    """The outputs of `show_view`."""
    rendered = views.render(context)
    curves = next((chart for chart in rendered.charts if chart.name == "curves"), None)
    if not curves:
        return rendered.children, name, no_update, no_update
    return rendered.children, f"{name} with-curves", context.figure(curves), height_of(context, curves)


clientside_callback(ClientsideFunction("lazaretto", "showModelName"), Input("title", "data"), prevent_initial_call=True)

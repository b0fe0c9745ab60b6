"""The page's fixed frame, and the two callbacks that fill it from the workspace.

The first answers at once: with everything if that is quick, and otherwise with the lines and R0. It then asks the
second for the rest.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html, no_update
from dash.exceptions import PreventUpdate

from lazaretto import limits
from lazaretto.backends.plotly import Json
from lazaretto.deadline import OutOfTime, time_limit
from lazaretto.errors import InputError
from lazaretto.workspace import lessons
from lazaretto.workspace.state import Workspace

from . import address, answers, drag, header, notices, own_models, readouts, views
from .context import Child, Context, Rendered
from .dialogs import data_file, export, frame, goal, lesson_step, qr_code  # noqa: F401 (they register their callbacks)
from .drawings import height_of, main_plot
from .jobs import running
from .sidebar import ages, assumptions, guide, levers, measures, policies
from .turns import CROWD, waiting
from .views import question
from .views.parts import refusal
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
            "unfinished",
            "title",
            "hidden-line",
            "unsent-text",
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
            *own_models.stores(),
            *drag.stores(),
            *running.stores(),
            *data_file.stores(),
            *lesson_step.stores(),
            *ages.stores(),
            *question.stores(),
        ],
        id="app",
    )


@dataclass(frozen=True)
class Panel:
    render: Callable[[Context], list[Child] | str]
    depends_on: Callable[[Context], object] = lambda context: context.key
    """Besides the model. A panel is drawn again only when this changes, which spares the browser most of its work."""
    first: Callable[[Context], list[Child] | str] | None = None
    """What it shows if `render` is not quick enough for the first answer."""


PANELS = {
    "pickers": Panel(
        header.pickers,
        lambda context: (context.workspace.identity, context.scenario.preset, context.screen.kept_models),
    ),
    "tabs": Panel(views.tabs, lambda context: context.workspace.view),
    "guide": Panel(guide.layout, guide.depends_on),
    "policies": Panel(policies.layout, policies.depends_on),
    "measures": Panel(measures.layout, measures.depends_on, measures.first_layout),
    "levers": Panel(levers.layout, levers.depends_on, levers.first_layout),
    "assumptions": Panel(assumptions.layout, assumptions.depends_on),
    "readouts": Panel(readouts.layout, first=readouts.first_layout),
    "announcer": Panel(readouts.announcement, first=lambda context: ""),
}


_EMPTY = Panel(lambda context: [], lambda context: "empty")
_SETTINGS = ("policies", "measures", "levers", "assumptions")


def _panels_for(context: Context) -> dict[str, Panel]:
    """A lesson leaves out whatever would answer its question, or is of no use for its task."""
    workspace = context.workspace
    if lessons.is_at_recap(workspace) or lessons.hides_results(workspace):
        return PANELS | dict.fromkeys(("tabs", "readouts", "announcer", *_SETTINGS), _EMPTY)
    if lessons.task_parameters(workspace):
        return PANELS | dict.fromkeys(_SETTINGS, _EMPTY) | {"levers": Panel(levers.for_task)}
    return PANELS


def _rendered(render: Callable[[Context], list[Child] | str], context: Context) -> list[Child] | str:
    """One that fails leaves the others standing, so that the setting at fault can be changed."""
    try:
        return render(context)
    except InputError as error:
        return [*cautions([notices.as_sentence(error)])]


_VIEW_OUTPUTS = (("view", "children"), ("stage", "className"), ("chart", "figure"), ("plot-curves", "style"))
_OUTPUTS = (*((name, "children") for name in PANELS), *_VIEW_OUTPUTS, ("shown", "data"))


class _Answer:
    """The outputs of either callback. `shown` has a key for each part that the browser holds in its finished form."""

    def __init__(self, context: Context, shown: dict[str, str] | None) -> None:
        self.context = context
        self.panels = _panels_for(context)
        scenario = context.scenario
        model = answers.digest(scenario.model_name, scenario.model_text, scenario.variant)
        self.keys = {
            name: answers.digest(name, model, panel.render.__name__, panel.depends_on(context))
            for name, panel in self.panels.items()
        }
        self.keys["view"] = answers.digest("view", context.key, context.job_results)
        self.shown = {name: key for name, key in (shown or {}).items() if self.keys.get(name) == key}
        self.contents: dict[str, Any] = dict.fromkeys(self.panels, no_update)
        self.view: tuple[Any, ...] = (no_update,) * len(_VIEW_OUTPUTS)

    @property
    def missing(self) -> list[str]:
        return [name for name in self.keys if name not in self.shown]

    def is_cheap(self, name: str) -> bool:
        has_one_form = name != "view" and not self.panels[name].first
        return has_one_form or answers.is_kept(self.keys[name])

    def finish(self, name: str) -> None:
        key = self.keys[name]
        if name != "view":
            self.contents[name] = answers.remembered(key, partial(_rendered, self.panels[name].render, self.context))
        elif self.view_name == "curves":  # a class asks for the same curves again and again
            self.view = answers.remembered_each(key, lambda: self._outputs_of(views.render(self.context)))
        else:
            self.view = self._outputs_of(views.render(self.context))
        self.shown[name] = key

    def begin(self, name: str) -> None:
        """Its first form, if it has one. These are kept too, or a class that keeps the server busy would never catch up."""
        key = answers.digest("first", self.keys[name])
        if name != "view":
            panel = self.panels[name]
            self.contents[name] = answers.remembered(key, partial(_rendered, panel.first or panel.render, self.context))
        else:
            self.view = answers.remembered_each(key, self._first_view)

    def _first_view(self) -> tuple[Any, ...]:
        rendered = views.render_first(self.context)
        return self._outputs_of(rendered) if rendered else self.view

    def refuse_view(self, error: OutOfTime) -> None:
        self.view = self._outputs_of(refusal(error))

    @property
    def view_name(self) -> str:
        return "curves" if lessons.hides_results(self.context.workspace) else self.context.workspace.view

    def _outputs_of(self, rendered: Rendered) -> tuple[Any, ...]:
        curves = next((chart for chart in rendered.charts if chart.name == "curves"), None)
        if not curves:
            return rendered.children, self.view_name, no_update, no_update
        stage = f"{self.view_name} with-curves"
        return rendered.children, stage, self.context.figure(curves), height_of(self.context, curves)

    @property
    def outputs(self) -> list[Any]:
        return [*self.contents.values(), *self.view, self.shown]


def _context_of(workspace: Json | None, screen: Json, open_folds: list[str] | None, jobs: Json | None) -> Context:
    if not workspace:
        raise PreventUpdate
    return replace(Context.of(workspace, screen, jobs), open_folds=tuple(open_folds or ()))


def _to_be_kept(workspace: Workspace) -> str:
    """The identity under which the browser keeps the open model. A lesson's or one option's own is only on loan."""
    return "" if workspace.options.lesson or workspace.own_assumptions else workspace.identity


_SOURCES = ("workspace", "screen", "open-folds", "job-results")


@callback(
    *(Output(*output) for output in _OUTPUTS),
    Output("title", "data"),
    Output("unfinished", "data"),
    *(Input(name, "data") for name in _SOURCES),
    State("shown", "data"),
    prevent_initial_call=True,
)
def show_page(*stores: Any) -> list[Any]:
    *sources, shown = stores
    context = _context_of(*sources)
    answer = _Answer(context, shown)
    is_live = views.VIEWS[answer.view_name].live is not None
    parts = [name for name in answer.missing if is_live or name != "view"]

    if waiting() >= CROWD:
        for name in filter(answer.is_cheap, parts):
            answer.finish(name)
        answer.context = replace(context, is_rough=True)
    else:
        with suppress(InputError, OutOfTime):  # the part that needs them says why it cannot be had
            _ = context.basics  # even the first forms need them, so they must not be begun twice
        with time_limit(limits.FIRST_ANSWER_SECONDS):
            for name in parts:
                with suppress(OutOfTime):
                    answer.finish(name)
    for name in (name for name in parts if name not in answer.shown):
        with suppress(OutOfTime):
            answer.begin(name)
    title = {"name": context.model.file.name, "own": _to_be_kept(context.workspace)}
    return [*answer.outputs, title, answer.keys if answer.missing else no_update]


@callback(
    *(Output(*output, allow_duplicate=True) for output in _OUTPUTS),
    Input("unfinished", "data"),
    *(State(name, "data") for name in _SOURCES),
    State("shown", "data"),
    prevent_initial_call=True,
)
def finish_page(_unfinished: Json, *stores: Any) -> list[Any]:
    *sources, shown = stores
    answer = _Answer(_context_of(*sources), shown)
    for name in answer.missing:
        try:
            answer.finish(name)
        except OutOfTime as error:
            notices.complain(error)
            if name == "view" and not views.VIEWS[answer.view_name].live:
                answer.refuse_view(error)
    return answer.outputs


clientside_callback(ClientsideFunction("lazaretto", "showModelName"), Input("title", "data"), prevent_initial_call=True)

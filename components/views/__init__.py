"""The views. Each is one module, with its layout and its edits, and only the open one computes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dash import html

from lazaretto.charts.chart import Chart
from lazaretto.errors import InputError
from lazaretto.workspace.lessons import hides_results, is_at_recap, open_question, open_step

from ..context import Child, Context, Reading, Rendered
from ..options import view_button
from ..widgets import aria
from . import ages, compare, curves, data, learn, model, question, recap, sensitivity, stability, sweep
from .parts import refusal


@dataclass(frozen=True)
class Live:
    """What a view adds to the frames of a drag, and to the page's first answer."""

    lines: Callable[[Context, bool], Chart | None]
    """Its chart without words. The second argument asks for rough runs, as a frame that has no words does."""
    readings: Callable[[Context, Chart | None], dict[str, Reading]]
    """Its words for that chart, each under its element's id."""
    blank_readings: dict[str, Reading]
    """What stands in their place while they are not known."""
    first_layout: Callable[[Context], Rendered | None]


@dataclass(frozen=True)
class View:
    title: str
    layout: Callable[[Context], Rendered]
    tab: str = ""
    """The tab that it shares with others, if it has none of its own."""
    is_listed: bool = True
    """Whether the views of its tab get a switch from here. If not, they bring their own."""
    live: Live | None = None
    previewed: bool = True
    """Whether its layout is drawn again during a drag, as often as it can be."""
    previewed_part: tuple[str, Callable[[Context], Sequence[Child]]] | None = None
    """The id and the children of the one element that this applies to, where `live` covers the rest."""


VIEWS = {
    "curves": View(
        "Curves",
        curves.layout,
        live=Live(curves.lines, curves.readings, curves.BLANK_READINGS, curves.first_layout),
        previewed=False,
    ),
    "ages": View("By age", ages.layout, tab="Curves", is_listed=False),
    "compare": View(
        "Compare",
        compare.layout,
        live=Live(compare.lines, compare.readings, compare.BLANK_READINGS, compare.first_layout),
        previewed_part=("tables", compare.tables),
    ),
    "stability": View("Stability", stability.layout, tab="Analysis"),
    "sweep": View("Sweep", sweep.layout, tab="Analysis"),
    "sensitivity": View("Sensitivity", sensitivity.layout, tab="Analysis"),
    "data": View("Data", data.layout),
    "model": View("Model", model.layout, previewed=False),
    "learn": View("Learn", learn.layout, previewed=False),
}


def tabs(context: Context) -> list[Child]:
    """A shared tab opens the first of its views, unless one of them is open."""
    opened = context.workspace.view
    targets: dict[str, str] = {}
    for name, view in VIEWS.items():
        if name == opened or (view.tab or view.title) not in targets:
            targets[view.tab or view.title] = name
    return [
        view_button(title, name, "tabs", **aria(current="page" if name == opened else False))
        for title, name in targets.items()
    ]


def render_first(context: Context) -> Rendered | None:
    """The lines alone, where the open view has such a form."""
    live = VIEWS[context.workspace.view].live
    if not live or hides_results(context.workspace) or is_at_recap(context.workspace):
        return None
    try:
        return live.first_layout(context)
    except InputError as error:
        return refusal(error)


def render(context: Context) -> Rendered:
    view = VIEWS[context.workspace.view]
    try:
        if hides_results(context.workspace) and (step := open_step(context.workspace)):
            return (question.layout if open_question(context.workspace) else question.curves_only)(context, step)
        if is_at_recap(context.workspace):
            return recap.layout(context)
        rendered = view.layout(context)
    except InputError as error:
        rendered = refusal(error)
    if not view.tab or not view.is_listed:
        return rendered
    siblings = [
        view_button(other.title, name, "within", **aria(pressed=other is view))
        for name, other in VIEWS.items()
        if other.tab == view.tab
    ]
    switch = html.Div(siblings, className="segmented siblings", role="group", **aria(label=view.tab))
    # A view that starts with a switch of its own shares the row.
    shared = 1 if getattr(rendered.children[0], "className", "") == "segmented" else 0
    top = html.Div([switch, *rendered.children[:shared]], className="toolbar switches")
    return rendered._replace(children=[top, *rendered.children[shared:]])

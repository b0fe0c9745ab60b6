"""The Learn view: the lessons and the papers' figures of every model, the open model's first."""

from dash import MATCH, Input, html

from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import read_model
from lazaretto.workspace.scenes import with_scene
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Rendered
from ..edits import edit, item_at
from ..header import choose_model
from ..sidebar.lesson import at_step
from ..widgets import button


def layout(context: Context) -> Rendered:
    # The user's own model has no name.
    files = {context.scenario.model_name or "": context.model.file}
    files |= {name: read_model(text).file for name, text in model_texts().items()}
    lessons = [
        button([html.Small(file.name), lesson.title], {"type": "lesson", "name": name, "lesson": key}, "tile")
        for name, file in files.items()
        for key, lesson in file.lessons.items()
    ]
    parts: list[Child] = [
        html.H2("Lessons"),
        html.P("A few steps each: predict, see what happens, then try it yourself."),
        html.Div(lessons, className="tiles"),
        html.H2("The papers' figures"),
        html.P("Each opens as a live scenario."),
    ]
    for name, file in files.items():
        tiles = [
            button(
                [html.Small(f"Figure {it.number}"), it.title], {"type": "paper", "name": name, "index": index}, "tile"
            )
            for index, it in enumerate(file.figures)
        ]
        if tiles:
            parts += [html.H3(file.name), html.Div(tiles, className="tiles")]
    return Rendered([html.Article(parts)])


def _on_model(workspace: Workspace, name: str) -> Workspace:
    if not name:
        return workspace
    options = workspace.options
    return choose_model(workspace, name).with_options(data_from=options.data_from, data_to=options.data_to)


@edit(Input({"type": "paper", "name": MATCH, "index": MATCH}, "n_clicks"))
def open_figure(workspace: Workspace, name: str, index: int) -> Workspace:
    workspace = _on_model(workspace, name)
    figure = item_at(workspace.scenario.model.file.figures, index)
    return with_scene(workspace, figure).with_options(figure=figure.number)


@edit(Input({"type": "lesson", "name": MATCH, "lesson": MATCH}, "n_clicks"))
def start_lesson(workspace: Workspace, name: str, lesson: str) -> Workspace:
    return at_step(_on_model(workspace, name).with_options(lesson=lesson), 1)

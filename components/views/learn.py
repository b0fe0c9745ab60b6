"""The Learn view: the lessons and the papers' figures of every model, the open model's first."""

from dash import MATCH, Input, html

from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import read_model
from lazaretto.scenario.scenario import preset_scenario
from lazaretto.workspace.figures import with_figure
from lazaretto.workspace.lessons import started
from lazaretto.workspace.state import Changed, Workspace

from ..context import Child, Context, Rendered
from ..edits import edit, item_at
from ..widgets import Id, button


def layout(context: Context) -> Rendered:
    # The user's own model has no name.
    files = {context.scenario.model_name or "": context.model.file}
    files |= {name: read_model(text).file for name, text in model_texts().items()}
    # Those on textbook models come before those on a paper's, since they assume less.
    lessons = [
        _tile(lesson.title, lesson.summary or file.name, {"type": "lesson", "name": name, "lesson": key})
        for name, file in sorted(files.items(), key=lambda it: bool(it[1].figures))
        for key, lesson in file.lessons.items()
    ]
    own = context.workspace.lesson
    if own and own.steps:
        lessons.insert(0, _tile(own.title or "Lesson", "Written in this page", "own-lesson"))
    parts: list[Child] = [
        html.H2("Lessons"),
        html.P("A few steps each: predict, see what happens, then try it yourself."),
        html.Div(lessons, className="tiles"),
        html.P(button("Edit your lesson" if own else "Write a lesson", "write-lesson")),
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


def _tile(title: str, about: str, id: Id) -> html.Button:
    return button([html.B(title), html.Small(about)], id, "tile")


@edit(Input({"type": "paper", "name": MATCH, "index": MATCH}, "n_clicks"))
def open_figure(workspace: Workspace, name: str, index: int) -> Changed:
    scenario = preset_scenario(name, None, None, None) if name else workspace.assumed
    return with_figure(workspace, scenario, item_at(scenario.model.file.figures, index))


@edit(Input({"type": "lesson", "name": MATCH, "lesson": MATCH}, "n_clicks"))
def start_lesson(workspace: Workspace, name: str, lesson: str) -> Workspace:
    return started(workspace, lesson, preset_scenario(name, None, None, None) if name else None)

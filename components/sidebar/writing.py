"""The lesson that a teacher is writing: its title, its steps, and trying it."""

from dash import MATCH, Input, html

from lazaretto import limits
from lazaretto.workspace import lessons
from lazaretto.workspace.authoring import steps_of, with_steps
from lazaretto.workspace.state import OwnLesson, Workspace

from ..context import Child, Context
from ..edits import WithNotice, edit, item_at
from ..widgets import button, note, row, text_field

_HINT = "Set the scene with any model, lever, option or view. Then add it as a step, and type the question."


def content(context: Context) -> list[Child]:
    lesson = context.workspace.lesson or OwnLesson()
    count = len(lesson.steps)
    title = text_field("Title of the lesson", lesson.title, "lesson-title", True, maxLength=200, placeholder="Title")
    adding = button(
        "Add as a step", {"type": "step-form", "index": count}, "primary", disabled=count >= limits.LESSON_STEPS
    )
    others = [
        button("Try it", "try-lesson"),
        button("Share", {"type": "show-qr", "where": "lesson"}, "", "Share the lesson"),
    ]
    return [
        title,
        html.Ol([_entry(index, step.name) for index, step in enumerate(lesson.steps)]) if count else note(_HINT),
        row(adding, *(others if count else ())),
        note("Keep its link or file: nothing else stores it.") if count else None,
    ]


def _entry(index: int, title: str) -> html.Li:
    number = index + 1
    return html.Li(
        row(
            button(title, {"type": "step-scene", "index": index}, "link grow", title="Show its scene"),
            button("Up", {"type": "step-up", "index": index}, "link", f"Move step {number} up") if index else None,
            button("Edit", {"type": "step-form", "index": index}, "link", f"Edit step {number}"),
        )
    )


@edit(Input("write-lesson", "n_clicks"))
def start_writing(workspace: Workspace) -> Workspace:
    return lessons.closed(workspace).replace(writing=True, view="curves")


@edit(Input("stop-writing", "n_clicks"))
def stop_writing(workspace: Workspace) -> Workspace:
    """The lesson stays, under Learn."""
    return workspace.replace(writing=False)


@edit(Input("lesson-title", "value"))
def name_lesson(workspace: Workspace, title: str) -> Workspace:
    return workspace.replace(lesson={"title": title.strip(), "steps": steps_of(workspace)})


@edit(Input("try-lesson", "n_clicks"))
@edit(Input("own-lesson", "n_clicks"))
def try_lesson(workspace: Workspace) -> Workspace:
    return lessons.started(workspace, lessons.OWN)


@edit(Input({"type": "step-scene", "index": MATCH}, "n_clicks"))
def show_scene(workspace: Workspace, index: int) -> WithNotice:
    stage = item_at(steps_of(workspace), index).stage
    notice = f"This is the scene of step {index + 1}. The browser's Back restores yours."
    return workspace.with_stage(stage), notice


@edit(Input({"type": "step-up", "index": MATCH}, "n_clicks"))
def move_up(workspace: Workspace, index: int) -> Workspace:
    steps = steps_of(workspace)
    pair = item_at(steps, index), item_at(steps, index - 1)
    return with_steps(workspace, [*steps[: index - 1], *pair, *steps[index + 1 :]])

"""The lesson that a teacher is writing: its title, its steps, and trying it."""

from dash import MATCH, Input, html

from lazaretto import limits
from lazaretto.workspace import lessons
from lazaretto.workspace.authoring import place_of, steps_of, with_steps
from lazaretto.workspace.state import Changed, LessonStep, OwnLesson, Workspace

from ..context import Child, Context
from ..edits import edit, item_at
from ..widgets import button, note, row, text_field

_HINT = "Set the scene with any model, lever, option or view. Then add it as a step, and type the question."


def content(context: Context) -> list[Child]:
    lesson = context.workspace.lesson or OwnLesson()
    count = len(lesson.steps)
    title = text_field("Title of the lesson", lesson.title, "lesson-title", True, maxLength=200, placeholder="Title")
    adding = button(
        "Add as a step", {"type": "step-form", "id": lesson.next_id}, "primary", disabled=count >= limits.LESSON_STEPS
    )
    others = [
        button("Try it", "try-lesson"),
        button("Share", {"type": "show-qr", "where": "lesson"}, "", "Share the lesson"),
    ]
    entries = [_entry(index, step) for index, step in enumerate(lesson.steps)]
    return [
        title,
        html.Ol(entries) if entries else note(_HINT),
        row(adding, *(others if count else ())),
        note("Keep its link or file: nothing else stores it.") if count else None,
    ]


def _entry(index: int, step: LessonStep) -> html.Li:
    number = index + 1
    return html.Li(
        row(
            button(step.name, {"type": "step-scene", "id": step.id}, "link grow", title="Show its scene"),
            button("Up", {"type": "step-up", "id": step.id, "to": index - 1}, "link", f"Move step {number} up")
            if index
            else None,
            button("Edit", {"type": "step-form", "id": step.id}, "link", f"Edit step {number}"),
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
    return workspace.replace(lesson=dict(workspace.lesson or OwnLesson()) | {"title": title.strip()})


@edit(Input("try-lesson", "n_clicks"))
@edit(Input("own-lesson", "n_clicks"))
def try_lesson(workspace: Workspace) -> Workspace:
    return lessons.started(workspace, lessons.OWN)


@edit(Input({"type": "step-scene", "id": MATCH}, "n_clicks"))
def show_scene(workspace: Workspace, id: int) -> Changed:
    index = place_of(workspace, id)
    stage = item_at(steps_of(workspace), index).stage
    return Changed(workspace.with_stage(stage), f"The scene of step {index + 1} has taken the place of yours.")


@edit(Input({"type": "step-up", "id": MATCH, "to": MATCH}, "n_clicks"))
def move_step(workspace: Workspace, id: int, to: int) -> Workspace:
    moved = item_at(steps_of(workspace), place_of(workspace, id))
    others = [step for step in steps_of(workspace) if step is not moved]
    return with_steps(workspace, [*others[:to], moved, *others[to:]])

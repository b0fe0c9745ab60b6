"""The step of the lesson in progress, the live verdict on its task, and moving through it."""

from dash import MATCH, Input, html

from lazaretto.analysis.decisions.tasks import Attempt, attempt
from lazaretto.outcomes.course import shown_run
from lazaretto.words import outcomes
from lazaretto.words.lessons import sketch_against
from lazaretto.workspace import lessons
from lazaretto.workspace.state import Changed, LessonStep, Workspace

from ..context import Child, Context, Reading
from ..edits import edit
from ..widgets import aria, button, data, row


def _attempt(context: Context, step: LessonStep) -> Attempt | None:
    """None until the task is due, which is after any question."""
    if step.task and not lessons.open_question(context.workspace):
        return attempt(context.scenario, step.stage.scenario, step.task)
    return None


def task_status(context: Context) -> Reading:
    step = lessons.open_step(context.workspace)
    tried = step and _attempt(context, step)
    if not (step and step.task and tried):
        return Reading("")
    return Reading(outcomes.attempt(context.scenario, tried, step.task.using), "done" if tried.done else "")


def heading(context: Context) -> str:
    return f"Lesson, step {context.options.step} of {lessons.length_of(context.workspace)}"


def content(context: Context, step: LessonStep) -> list[Child]:
    is_asking = bool(lessons.open_question(context.workspace))
    tried = _attempt(context, step)
    is_finished = tried.done if tried else not is_asking
    is_under_way = (step.question and not is_asking) or (tried and is_finished)
    exchange = [
        *(_question(step, context.options.step) if is_asking else _verdict(context, step)),
        html.P([html.B("Task: "), step.task.text]) if tried and step.task else None,
        html.P(step.explanation) if is_finished and step.explanation else None,
    ]
    return [
        html.P(step.text) if step.text and not is_under_way else None,
        html.Div(exchange, className="stack", **aria(live="polite")),
        _buttons(context, is_finished),
    ]


def _question(step: LessonStep, number: int) -> list[Child]:
    choices = [
        button(text, {"type": "guess", "step": number, "choice": choice}, "tile")
        for choice, text in enumerate(step.choices, 1)
    ]
    commit = button("Compare with the model", "commit-sketch", "primary") if step.sketch else None
    return [html.P(html.B(step.question)), *choices, commit]


def _verdict(context: Context, step: LessonStep) -> list[Child]:
    if sketch := context.options.sketch:
        return [html.P(html.B(sketch_against(sketch, shown_run(step.stage.scenario))))]
    if not step.answer:
        return []
    is_right = context.options.guess == step.answer
    verdict = html.B("Right. ", className="good") if is_right else html.B("Not quite. ", className="bad")
    return [html.P([verdict, None if is_right else "The answer: ", html.B(step.choices[step.answer - 1])])]


def _step_button(label: str, number: int, by: int, kind: str = "") -> html.Button:
    """In Present mode, assets/present.js presses it by its `data-key`."""
    return button(
        label, {"type": "step", "by": by, "to": number + by}, kind, **data(key="next" if by > 0 else "previous")
    )


def _buttons(context: Context, is_finished: bool) -> html.Div:
    number = context.options.step
    onward = "Recap" if number == lessons.length_of(context.workspace) else "Next"
    return row(
        _step_button("Back", number, -1) if number > 1 else None,
        html.Span(className="grow"),
        _step_button(onward, number, 1, "primary") if is_finished else _step_button("Skip", number, 1, "link"),
    )


def ending(context: Context) -> list[Child]:
    finish = button("Finish", {"type": "close-lesson", "where": "end"}, **data(key="next"))
    return [row(_step_button("Back", context.options.step, -1), html.Span(className="grow"), finish)]


@edit(Input({"type": "step", "by": MATCH, "to": MATCH}, "n_clicks"))
def take_step(workspace: Workspace, to: int) -> Changed:
    return Changed(workspace) if to == workspace.options.step else lessons.at_step(workspace, to)


@edit(Input({"type": "guess", "step": MATCH, "choice": MATCH}, "n_clicks"), history="replace")
def guess(workspace: Workspace, step: int, choice: int) -> Workspace:
    """It is no step for Back, since a prediction stands."""
    return lessons.answered(workspace, guess=choice) if step == workspace.options.step else workspace


@edit(Input({"type": "close-lesson", "where": MATCH}, "n_clicks"))
def close_lesson(workspace: Workspace) -> Changed:
    has_answers = workspace.options.guess or workspace.options.sketch or workspace.replies
    return Changed(lessons.closed(workspace), "The lesson is closed, and its answers with it." if has_answers else "")

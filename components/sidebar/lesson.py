"""The step of the lesson in progress, the live verdict on its task, and moving through it."""

from dash import MATCH, Input, html

from lazaretto.analysis.tasks import Attempt, attempt
from lazaretto.errors import InputError
from lazaretto.model.schema import Step
from lazaretto.scenario.scenes import scenario_of_step
from lazaretto.words import outcomes
from lazaretto.workspace.scenes import open_step, with_scene
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Reading
from ..edits import edit
from ..options import option_button
from ..widgets import aria, button, data, row


def _attempt(context: Context, step: Step) -> Attempt | None:
    """None until the task is due, which is after any question."""
    if step.task and (context.options.guess or not step.question):
        return attempt(context.scenario, step, step.task)
    return None


def task_status(context: Context) -> Reading:
    step = open_step(context.workspace)
    tried = step and _attempt(context, step)
    if not (step and step.task and tried):
        return Reading("")
    return Reading(outcomes.attempt(context.scenario, tried, step.task.using), "done" if tried.done else "")


def _length(context: Context) -> int:
    return len(context.model.file.lessons[context.options.lesson].steps)


def heading(context: Context) -> str:
    return f"Lesson, step {context.options.step} of {_length(context)}"


def content(context: Context, step: Step) -> list[Child]:
    options = context.options
    tried = _attempt(context, step)
    is_finished = tried.done if tried else bool(options.guess or not step.question)
    is_under_way = options.guess or (tried and is_finished)
    exchange = [
        *_question(step, options.guess),
        html.P([html.B("Task: "), step.task.text]) if tried and step.task else None,
        html.P(step.explanation) if is_finished and step.explanation else None,
    ]
    return [
        html.P(step.text) if step.text and not is_under_way else None,
        html.Div(exchange, className="stack", **aria(live="polite")),
        _buttons(context, is_finished),
    ]


def _question(step: Step, guess: int) -> list[Child]:
    if not step.answer:
        return []
    if guess:
        verdict = (
            html.B("Right. ", className="good") if guess == step.answer else html.B("Not quite. ", className="bad")
        )
        return [html.P([verdict, html.B(step.choices[step.answer - 1])])]
    choices = [button(text, {"type": "guess", "choice": number}, "tile") for number, text in enumerate(step.choices, 1)]
    return [html.P(html.B(step.question)), *choices]


def _buttons(context: Context, is_finished: bool) -> html.Div:
    """In Present mode, assets/present.js presses them by their `data-key`."""
    number = context.options.step
    kind = "primary" if is_finished else "link"
    if number == _length(context):
        onward = option_button("Finish", "lesson", "", kind, **data(key="next"))
    else:
        onward = button("Next" if is_finished else "Skip", {"type": "step", "by": 1}, kind, **data(key="next"))
    back = button("Back", {"type": "step", "by": -1}, **data(key="previous")) if number > 1 else None
    return row(back, html.Span(className="grow"), onward)


def at_step(workspace: Workspace, number: int) -> Workspace:
    if not (step := open_step(workspace.with_options(step=number))):
        raise InputError("that step is no longer there")
    return with_scene(workspace, step).with_options(lesson=workspace.options.lesson, step=number)


@edit(Input({"type": "step", "by": MATCH}, "n_clicks"))
def take_step(workspace: Workspace, by: int) -> Workspace:
    return at_step(workspace, workspace.options.step + by)


@edit(Input({"type": "guess", "choice": MATCH}, "n_clicks"))
def guess(workspace: Workspace, choice: int) -> Workspace:
    """Record the prediction, and only then show what happens."""
    if (step := open_step(workspace)) and step.then:
        workspace = workspace.replace(scenario=scenario_of_step(workspace.scenario, step))
    return workspace.with_options(guess=choice)

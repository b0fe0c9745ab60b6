"""The card of the lesson in progress, and the live verdict on its task."""

from markupsafe import Markup

from lazaretto.analysis.tasks import Attempt, attempt
from lazaretto.figures.markup import h, join
from lazaretto.model.schema import Step
from lazaretto.scenario.scenes import open_step
from lazaretto.words import outcomes

from .context import Context
from .widgets import act, button, guide_card, option


def _attempt(context: Context, step: Step) -> Attempt | None:
    due = step.task and (context.options.guess or not step.question)
    return attempt(context.scenario, step, step.task) if step.task and due else None


def task_status(context: Context) -> Markup | None:
    step = open_step(context.workspace)
    if not (step and step.task and (tried := _attempt(context, step))):
        return None
    return h("p.task" + ".done" * tried.done, outcomes.attempt(context.scenario, tried, step.task.using), id="task")


def card(context: Context) -> Markup | None:
    if not (step := open_step(context.workspace)):
        return None
    options = context.options
    lesson, tried = context.model.file.lessons[options.lesson], _attempt(context, step)
    finished = tried.done if tried else bool(options.guess or not step.question)
    last = options.step == len(lesson.steps)
    onward = option("lesson", value="") if last else act("lesson_step", number=options.step + 1)
    return guide_card(
        "lesson",
        f"Lesson, step {options.step} of {len(lesson.steps)}",
        step.title,
        step.text and not (options.guess or (tried and finished)) and h("p", step.text),
        h(
            "div.stack",
            _question(step, options.guess),
            tried and step.task and h("p", h("b", "Task: "), step.task.text),
            finished and h("p", step.explanation),
            aria_live="polite",
        ),
        h(
            "div.row",
            options.step > 1 and button("Back", act("lesson_step", number=options.step - 1), id="previous-step"),
            h("span.grow"),
            button(
                "Finish" if last else "Next" if finished else "Skip",
                onward,
                "primary" if finished else "link",
                id="next-step",
            ),
        ),
    )


def _question(step: Step, guess: int) -> Markup | None:
    if not step.answer:
        return None
    if guess:
        right = guess == step.answer
        return h(
            "p",
            h("b.stable" if right else "b.unstable", "Right. " if right else "Not quite. "),
            h("b", step.choices[step.answer - 1]),
        )
    choices = (button(text, act("guess", choice=number), "tile") for number, text in enumerate(step.choices, 1))
    return join(h("p", h("b", step.question)), choices)

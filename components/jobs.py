"""A view's side of a long job: the result if the browser has it, and otherwise the control that starts it."""

from typing import TypeVar

from markupsafe import Markup

from lazaretto.errors import Record, validated
from lazaretto.figures.markup import h
from lazaretto.jobs.tasks import TaskName, key_of

from .context import Context
from .widgets import command

R = TypeVar("R", bound=Record)


def result_of(context: Context, task: TaskName, kind: type[R]) -> tuple[str, R | None]:
    key = key_of(task, context.workspace)
    return key, validated(kind, context.results[key]) if key in context.results else None


def job_control(task: TaskName, key: str, label: str, automatic: bool = False) -> Markup:
    """assets/jobs.js runs it, and shows the progress here."""
    return h(
        "div.job.row",
        command(label, "run-job", "primary"),
        h("progress", max=1, aria_label="Progress"),
        command("Cancel", "cancel-job"),
        id=f"job-{key}",
        data_task=task,
        data_key=key,
        data_automatic=automatic,
        data_keep=True,
    )

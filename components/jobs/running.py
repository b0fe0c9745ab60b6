"""The background callback, and a view's side of it.

A result stays in the browser, under a key made from its inputs. A view names the key that it can use, so an outdated
result is never shown. assets/jobs.js starts the automatic jobs, and cancels one whose inputs have changed.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from dash import (
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)
from dash.exceptions import PreventUpdate

from lazaretto import limits
from lazaretto.backends.plotly import Json
from lazaretto.deadline import OutOfTime, time_limit
from lazaretto.errors import InputError, Record, validated
from lazaretto.workspace.jobs import TASKS, TaskName, key_of

from ..context import Context
from ..edits import workspace_of
from ..notices import as_sentence
from ..widgets import aria, button
from .managers import leases, lower_priority

Result = TypeVar("Result", bound=Record)

_POLL_MILLISECONDS = 300
_REPORT_SECONDS = 0.2


def stores() -> list[dcc.Store]:
    names = ("job-request", "job-wanted", "job-outdated", "job-answer", "job-results", "found-plan", "found-fit")
    return [dcc.Store(id=name) for name in names]


def bar() -> html.Div:
    """It shows while a job runs, whichever view is open."""
    progress = html.Progress(id="job-progress", max=1, **aria(label="Progress"))
    return html.Div(["Computing", progress, button("Cancel", "cancel-job", "link")], id="job", hidden=True)


def result_of(context: Context, task: TaskName, kind: type[Result]) -> Result | None:
    """If the browser has it."""
    found = context.job_results.get(key_of(task, context.workspace))
    return None if found is None else validated(kind, found)


def start_button(context: Context, task: TaskName, label: str, automatic: bool = False) -> html.Div:
    """An automatic job starts without a click, except in the middle of a drag."""
    offer = {
        "task": task,
        "view": context.workspace.view,
        "key": key_of(task, context.workspace),
        "automatic": automatic and not context.dragging,
    }
    return html.Div([button(label, "run-job", "primary"), dcc.Store(id="job-offer", data=offer)], className="job")


def edit_button(task: TaskName, label: str, kind: str = "", **more: Any) -> html.Button:
    """For a job whose result is no view's, but changes the workspace: it arrives in "found-plan" or "found-fit"."""
    return button(label, {"type": "edit-job", "task": task}, kind, **more)


def start_after_this_edit(task: TaskName) -> None:
    set_props("job-wanted", {"data": {"task": task, "at": time.time()}})


class Request(Record):
    task: TaskName
    view: str


@callback(
    Output("job-answer", "data"),
    Input("job-request", "data"),
    State("workspace", "data"),
    background=True,
    interval=_POLL_MILLISECONDS,
    running=[(Output("job", "hidden"), False, True)],
    progress=Output("job-progress", "value"),
    progress_default="0",
    cancel=[Input("cancel-job", "n_clicks"), Input("job-outdated", "data")],
    prevent_initial_call=True,
)
def run_job(set_progress: Callable[[str], None], request: Json, stored: Json) -> Json:
    lower_priority()
    lease = ctx.custom_data["lease"]
    reported = 0.0

    def progress(share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported < _REPORT_SECONDS:
            return
        reported = time.monotonic()
        if not leases().report(lease):
            raise PreventUpdate  # cancelled, or its browser has gone
        set_progress(f"{share:.3f}")

    try:
        with time_limit(limits.JOB_SECONDS):
            progress(0)
            asked = validated(Request, request)
            workspace = workspace_of(stored)
            task = TASKS[asked.task]
            result = task.run(*task.plan(workspace), progress=progress)
    except (InputError, OutOfTime) as error:
        return {"error": as_sentence(error)}
    whose = {"key": key_of(asked.task, workspace), "option": workspace.chosen}
    return asked.model_dump() | whose | {"result": result.model_dump(mode="json")}


clientside_callback(
    ClientsideFunction("lazaretto", "offerJob"),
    Output("job-request", "data"),
    Input("job-offer", "data", allow_optional=True),
    Input("run-job", "n_clicks", allow_optional=True),
    State("job", "hidden"),
    prevent_initial_call=True,
)
for starter in (Input({"type": "edit-job", "task": MATCH}, "n_clicks"), Input("job-wanted", "data")):
    clientside_callback(ClientsideFunction("lazaretto", "startEditJob"), starter, prevent_initial_call=True)
clientside_callback(
    ClientsideFunction("lazaretto", "keepResult"), Input("job-answer", "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("lazaretto", "resultsOfView"),
    Output("job-results", "data"),
    Input("workspace", "data"),
    prevent_initial_call=True,
)

"""What can run as a job. Each task reads its input from a Workspace, and its result goes back to the browser."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..analysis import plans
from ..analysis.sensitivity import global_sensitivity
from ..analysis.sweep import sweep
from ..errors import Record
from ..scenario.workspace import Workspace
from ..solver.stack import Progress

TaskName = Literal["sweep", "sensitivity"]


class Job(Record):
    task: TaskName
    state: Workspace


class Grid(Record):
    values: list[float | None]


@dataclass(frozen=True)
class Task:
    plan: Callable[[Workspace], tuple]
    """The arguments of `run`: everything on which the result depends."""
    run: Callable[..., Record]


def _grid(*arguments: Any, progress: Progress) -> Grid:
    values = sweep(*arguments, progress=progress).ravel()  # type: ignore[misc]
    return Grid(values=[float(f"{value:.8g}") if np.isfinite(value) else None for value in values])


TASKS: dict[TaskName, Task] = {
    "sweep": Task(plans.heat_map, _grid),
    "sensitivity": Task(plans.sensitivity, global_sensitivity),
}


def key_of(task: TaskName, workspace: Workspace) -> str:
    """The same for two states exactly when the result would be, so that an outdated result is never shown."""
    plan = [part.model_dump_json() if isinstance(part, Record) else part for part in TASKS[task].plan(workspace)]
    return hashlib.sha256(repr([task, plan]).encode()).hexdigest()[:20]

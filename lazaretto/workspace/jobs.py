"""What can run as a job. Each task reads its input from a Workspace, and its result goes back to the browser."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..analysis.choices import without
from ..analysis.plan import best_plan
from ..analysis.sensitivity import global_sensitivity
from ..analysis.sweep import Varied, sweep
from ..errors import Record
from ..fitting.fit import fit
from ..fitting.problem import bounds_of
from ..scenario.decisions import levers_of
from ..scenario.intervention import Intervention
from ..scenario.scenario import Scenario
from ..solver.stack import Progress
from . import plans
from .results import data_of
from .state import Workspace

TaskName = Literal["sweep", "sensitivity", "fit", "plan"]


class Grid(Record):
    values: list[float | None]


class FoundPlan(Record):
    levers: dict[str, float]
    interventions: tuple[Intervention, ...]
    lowest_peak: float | None
    """Where no plan stays within the capacity: how near one comes."""
    at_bounds: list[str]


@dataclass(frozen=True)
class Task:
    plan: Callable[[Workspace], tuple]
    """The arguments of `run`: everything on which the result depends."""
    run: Callable[..., Record]
    identity: Callable[..., tuple] = lambda *plan: plan
    """The part of the plan whose change outdates the result."""


def _grid(*arguments: Any, progress: Progress) -> Grid:
    values = sweep(*arguments, progress=progress).ravel()  # type: ignore[misc]
    return Grid(values=[float(f"{value:.8g}") if np.isfinite(value) else None for value in values])


def _plan(*arguments: Any, progress: Progress) -> FoundPlan:
    plan = best_plan(*arguments, progress=progress)  # type: ignore[misc]
    return FoundPlan(
        levers=levers_of(plan.scenario),
        interventions=plan.scenario.interventions,
        lowest_peak=None if plan.feasible else next(iter(plan.limited.values())),
        at_bounds=plan.at_bounds,
    )


def fit_plan(workspace: Workspace) -> tuple:
    scenario, options = workspace.scenario, workspace.options
    data, window = [item for item in data_of(workspace) if item.fitted], (options.data_from, options.data_to)
    return scenario, data, window, bounds_of(scenario, options.fit_free), options.fit_loss, options.seed


def _fit_identity(scenario: Scenario, data: list, window: tuple, free: list[Varied], *rest: object) -> tuple:
    """The free values only give one of many starts, so moving the sliders to a fit does not outdate it."""
    return without(scenario, [item.knob for item in free]), data, window, free, *rest


TASKS: dict[TaskName, Task] = {
    "sweep": Task(plans.heat_map, _grid),
    "sensitivity": Task(plans.sensitivity, global_sensitivity),
    "fit": Task(fit_plan, fit, _fit_identity),
    "plan": Task(plans.best_plan, _plan),
}


def key_of(task: TaskName, workspace: Workspace) -> str:
    """The same for two states exactly when the result would be, so that an outdated result is never shown."""
    parts = TASKS[task].identity(*TASKS[task].plan(workspace))
    plan = [part.model_dump_json() if isinstance(part, Record) else part for part in parts]
    return hashlib.sha256(repr([task, plan]).encode()).hexdigest()[:20]

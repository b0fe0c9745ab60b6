"""What can run as a job. Each task reads its input from a Workspace, and its result goes back to the browser."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, cast

import numpy as np

from ..analysis.outcomes import Outcome
from ..analysis.plan import best_plan
from ..analysis.sensitivity import global_sensitivity
from ..analysis.sweep import sweep
from ..errors import Record
from ..fitting.automatic import fit_automatically
from ..fitting.fit import fit
from ..fitting.projection import Trial, trial_on_last
from ..fitting.result import Fit
from ..fitting.space import bounds_of
from ..fitting.targets import Window
from ..scenario.decisions import levers_of
from ..scenario.intervention import Intervention
from ..scenario.scenario import Scenario
from ..solver.stack import Progress
from . import plans
from .fits import data_of, days_ahead, has_measures, to_be_fitted, window_of
from .state import Workspace

TaskName = Literal["sweep", "sensitivity", "fit", "automatic fit", "trial", "plan"]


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


def _grid(*arguments: Any, progress: Progress) -> Grid:
    values = sweep(*arguments, progress=progress).ravel()  # type: ignore[misc]
    return Grid(values=[float(f"{value:.8g}") if np.isfinite(value) else None for value in values])


def _plan(scenario: Scenario, varied: list, goal: Outcome, within: list, progress: Progress) -> FoundPlan:
    harm = Outcome("total", "deaths" if "deaths" in scenario.model.totals else "infections")
    plan = best_plan(scenario, varied, goal, within, progress, tie=harm if goal.kind in ("peak", "days_over") else None)
    return FoundPlan(
        levers=levers_of(plan.scenario),
        interventions=plan.scenario.interventions,
        lowest_peak=None if plan.feasible else next(iter(plan.limited.values())),
        at_bounds=plan.at_bounds,
    )


def _fit(workspace: Workspace) -> tuple:
    scenario = to_be_fitted(workspace)
    options = workspace.options
    data = [item for item in data_of(workspace) if item.fitted]
    return scenario, data, window_of(workspace), bounds_of(scenario, options.fit_free), options.fit_loss, options.seed


def _automatic_fit(workspace: Workspace) -> tuple:
    """A scale that the user has typed is the share reported. Any other is to be found."""
    data = [
        it.model_copy(update={"free_scale": it.free_scale or it.scale == 1}) for it in data_of(workspace) if it.fitted
    ]
    return to_be_fitted(workspace), data, window_of(workspace), workspace.options.seed, not has_measures(workspace)


def _trial(workspace: Workspace) -> tuple:
    is_automatic = not workspace.fit or workspace.fit.automatic
    return days_ahead(workspace), is_automatic, *(_automatic_fit if is_automatic else _fit)(workspace)


def _run_trial(
    ahead: float, is_automatic: bool, scenario: Scenario, data: list, window: Window, *rest: Any, progress: Progress
) -> Trial:
    run = TASKS["automatic fit" if is_automatic else "fit"].run

    def fit_within(shorter: Window) -> Fit:
        return cast(Fit, run(scenario, data, shorter, *rest, progress=progress))

    return trial_on_last(scenario, data, window, ahead, fit_within)


TASKS: dict[TaskName, Task] = {
    "sweep": Task(plans.heat_map, _grid),
    "sensitivity": Task(plans.sensitivity, global_sensitivity),
    "fit": Task(_fit, partial(fit, with_draws=True)),
    "automatic fit": Task(_automatic_fit, fit_automatically),
    "trial": Task(_trial, _run_trial),
    "plan": Task(plans.best_plan, _plan),
}


def key_of(task: TaskName, workspace: Workspace) -> str:
    """The same for two states exactly when the result would be, so that an outdated result is never shown."""
    parts = TASKS[task].plan(workspace)
    plan = [part.model_dump_json() if isinstance(part, Record) else part for part in parts]
    return hashlib.sha256(repr([task, plan]).encode()).hexdigest()[:20]

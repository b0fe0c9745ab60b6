"""What can run as a job. Each task reads its input from a Workspace, and its result goes back to the browser."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, cast

from ..analysis.decisions.plan import best_plan
from ..analysis.sensitivity.sobol import global_sensitivity
from ..analysis.sensitivity.sweep import sweep
from ..analysis.sensitivity.uncertainty import Uncertainty, Wanted, uncertainty_of
from ..errors import InputError, Record, in_full
from ..fitting.automatic import fit_automatically
from ..fitting.fit import fit
from ..fitting.projection import Trial, trial_on_last
from ..fitting.result import Fit
from ..fitting.space import bounds_of
from ..fitting.targets import Window
from ..outcomes.outcome import Outcome
from ..scenario.intervention import Intervention
from ..scenario.scenario import Scenario
from ..solver.batches import Progress
from ..text import finite
from . import plans
from .fits import data_of, days_ahead, fitted_data, has_measures, to_be_fitted, window_of
from .results import over_ranges
from .state import EXPLORING, Workspace

TaskName = Literal["sweep", "sensitivity", "fit", "automatic fit", "trial", "plan", "ranges"]


class Grid(Record):
    values: list[float | None]
    to_end: bool
    """Whether they are those of the whole outbreak."""


class Ranges(Record):
    found: list[Uncertainty]


class FoundPlan(Record):
    interventions: tuple[Intervention, ...]
    lowest_peak: float | None
    """Where no plan stays within the capacity: how near one comes."""
    at_bounds: list[str]
    is_cut_short: bool


@dataclass(frozen=True)
class Task:
    plan: Callable[[Workspace], tuple]
    """The arguments of `run`: everything on which the result depends."""
    run: Callable[..., Record]
    subject: Callable[[Workspace], object] | None = None
    """What its result is about, if that is less than those arguments. The rest may change while it runs."""


def _grid(*arguments: Any, progress: Progress) -> Grid:
    swept = sweep(*arguments, progress=progress)  # type: ignore[misc]
    values = [finite(float(f"{value:.8g}")) for value in swept.values.ravel()]
    return Grid(values=values, to_end=swept.outcome.window.to_end)


def _ranges(*wanted: Wanted, progress: Progress) -> Ranges:
    found: list[Uncertainty] = []

    def overall(share: float) -> None:
        progress((len(found) + share) / len(wanted))

    for own in wanted:
        found.append(uncertainty_of(own, overall))
    return Ranges(found=found)


def _plan(scenario: Scenario, varied: list, goal: Outcome, within: list, progress: Progress) -> FoundPlan:
    harm = Outcome("total", "deaths" if "deaths" in scenario.model.totals else "infections")
    tie = harm if goal.kind in ("peak", "days_over") else None
    plan = best_plan(scenario, varied, goal, within, progress, tie, whole_days=True)
    return FoundPlan(
        interventions=plan.scenario.interventions,
        lowest_peak=None if plan.feasible else next(iter(plan.limited.values())).value,
        at_bounds=plan.at_bounds,
        is_cut_short=plan.is_cut_short,
    )


def _fit(workspace: Workspace) -> tuple:
    scenario = to_be_fitted(workspace)
    options = workspace.options
    data = fitted_data(workspace)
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
    "ranges": Task(lambda workspace: tuple(over_ranges(workspace)), _ranges),
    "plan": Task(plans.best_plan, _plan, subject=lambda workspace: workspace.scenario.replace(start_date=None)),
}


def key_of(task: TaskName, workspace: Workspace) -> str:
    """The same for two states exactly when the result would be, so that an outdated result is never shown."""
    subject = TASKS[task].subject or TASKS[task].plan
    inputs = in_full(subject(workspace))
    return hashlib.sha256(repr([task, inputs]).encode()).hexdigest()[:20]


def asked_by(workspace: Workspace, task: TaskName, option: int, key: str) -> Workspace | None:
    """With the option open that a result belongs to. What was being tried may have been kept as one meanwhile."""
    ids = [EXPLORING, *(policy.id for policy in workspace.policies)]
    for id in sorted(ids, key=lambda id: id != option):
        candidate = workspace.replace(chosen=id)
        with suppress(InputError):
            if key_of(task, candidate) == key:
                return candidate
    return None

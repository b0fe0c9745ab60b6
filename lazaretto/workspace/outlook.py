"""Everything on the Data view's chart: the open option's run beside the data, and what the fit expects next."""

from dataclasses import dataclass, field

import numpy as np

from .. import limits
from ..errors import InputError
from ..fitting.projection import Fan, Trial, fitted_targets, project
from ..fitting.result import Fit
from ..fitting.targets import Match, Target, matches, target_of
from ..outcomes.course import shown_run
from ..solver.run import Run
from .fits import data_of, days_ahead, open_draws, targets_of
from .state import Workspace

_ANOTHER_PAST = "this option changes the time before the last data, so it has no projection"


@dataclass(frozen=True, eq=False)
class Outlook:
    run: Run
    targets: list[Target]
    matches: list[Match]
    fit: Fit | None = None
    fans: list[Fan] = field(default_factory=list)
    no_fans: str = ""
    """Why a fit has none."""
    is_fitted: bool = True
    """False where the open option changes what the fit explained."""


def _keeps_the_past(found: list[Match], fit: Fit) -> bool:
    fitted = shown_run(fit.scenario.replace(days=max(fit.last_data, 0.001)))
    return all(
        np.allclose(it.predicted, it.target.against(fitted)[0], rtol=0.01, atol=1e-3 * np.abs(it.predicted).max())
        for it in found
    )


def outlook_of(workspace: Workspace) -> Outlook:
    """After a fit, the horizon has no say."""
    scenario = workspace.scenario
    fit = workspace.current_fit if open_draws(workspace) else None
    targets = targets_of(workspace)
    if fit:
        targets = targets_of(workspace, scenario.replace(days=max(fit.last_data, 0.001)))
        scenario = scenario.replace(days=min(fit.last_data + days_ahead(workspace), limits.DAYS))
    run = shown_run(scenario)
    found = matches(targets, run)
    if fit and not _keeps_the_past(found, fit):
        return Outlook(run, targets, found, fit, no_fans=_ANOTHER_PAST, is_fitted=False)
    fans: list[Fan] = []
    why = ""
    try:
        fans = project(scenario, fit, data_of(workspace), days_ahead(workspace)) if fit else []
    except InputError as error:
        why = str(error)
    return Outlook(run, targets, found, fit, fans, why)


def outlook_of_trial(workspace: Workspace, trial: Trial) -> Outlook:
    fit = trial.fit
    scenario = fit.scenario.replace(days=fit.last_data)
    run = shown_run(scenario)
    targets = [
        target_of(scenario, past.observed.model_copy(update={"scale": curve.scale.value, "free_scale": False}))
        for curve, past in fitted_targets(fit, data_of(workspace))
    ]
    return Outlook(run, targets, matches(targets, run), fit, trial.fans)

"""Everything on the Data view's chart: the open option's run beside the data, and what the fit expects next."""

from dataclasses import dataclass, field

from .. import limits
from ..analysis.results import Results, remembered
from ..errors import InputError
from ..fitting.projection import Fan, Trial, fitted_targets, project
from ..fitting.result import Fit
from ..fitting.targets import Match, Target, matches, target_of
from .fits import current_fit, data_of, days_ahead, open_draws, targets_of
from .state import Workspace


@dataclass(frozen=True, eq=False)
class Outlook:
    results: Results
    targets: list[Target]
    matches: list[Match]
    fit: Fit | None = None
    fans: list[Fan] = field(default_factory=list)
    no_fans: str = ""
    """Why a fit has none."""


def outlook_of(workspace: Workspace, hurried: bool = False) -> Outlook:
    """After a fit, the horizon has no say."""
    scenario = workspace.scenario
    fit = current_fit(workspace) if open_draws(workspace) else None
    targets = targets_of(workspace)
    if fit:
        targets = targets_of(workspace, scenario.replace(days=max(fit.last_data, 0.001)))
        scenario = scenario.replace(days=min(fit.last_data + days_ahead(workspace), limits.DAYS))
    results = remembered(scenario, workspace.options.period, hurried)
    fans: list[Fan] = []
    why = ""
    try:
        fans = project(scenario, fit, data_of(workspace), days_ahead(workspace)) if fit else []
    except InputError as error:
        why = str(error)
    return Outlook(results, targets, matches(targets, results.run), fit, fans, why)


def outlook_of_trial(workspace: Workspace, trial: Trial) -> Outlook:
    fit = trial.fit
    scenario = fit.scenario.replace(days=fit.last_data)
    results = remembered(scenario)
    targets = [
        target_of(scenario, past.observed.model_copy(update={"scale": curve.scale.value, "free_scale": False}))
        for curve, past in fitted_targets(fit, data_of(workspace))
    ]
    return Outlook(results, targets, matches(targets, results.run), fit, trial.fans)

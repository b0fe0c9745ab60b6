"""The fit that a workspace keeps: what is fitted, how it becomes the assumptions, and whether it still is those."""

import math
from collections.abc import Sequence

from ..errors import validated
from ..fitting.matching import by_increases
from ..fitting.projection import far, usual_length
from ..fitting.result import Fit
from ..fitting.targets import Target, Window, target_of
from ..scenario.decisions import decided, has_same_model, shares_assumptions
from ..scenario.draws import Draws
from ..scenario.observed import Observed
from ..scenario.scenario import Scenario, assumed_changes, calendar_of, measures_of, preset_of
from .policies import no_action, options_of, with_world
from .state import Workspace


def data_of(workspace: Workspace) -> tuple[Observed, ...]:
    """The user's series, or else the preset's example."""
    example = preset_of(workspace.scenario).example
    if workspace.data or not example:
        return workspace.data
    days = range(len(example.values))
    return (
        validated(Observed, {"name": example.name, "days": days, "values": example.values, "series": example.series}),
    )


def with_data(workspace: Workspace, data: Sequence[object]) -> Workspace:
    """A fit to other data says nothing of these. Its values stay, as assumptions."""
    return workspace.replace(data=data, fit=None)


def window_of(workspace: Workspace) -> Window:
    return workspace.options.data_from, workspace.options.data_to


def _with_share(item: Observed, fit: Fit | None) -> Observed:
    curve = next((it for it in fit.curves if it.name == item.name), None) if fit and fit.automatic else None
    return item.model_copy(update={"scale": curve.scale.value, "free_scale": False}) if curve else item


def targets_of(workspace: Workspace, scenario: Scenario | None = None) -> list[Target]:
    """One for each series, even if none of its values counts. A fitted share reported is its scale."""
    scenario = scenario or workspace.scenario
    fit = workspace.fit if workspace.fit and has_same_model(workspace.fit.scenario, scenario) else None
    return [target_of(scenario, _with_share(item, fit), *window_of(workspace)) for item in data_of(workspace)]


def to_be_fitted(workspace: Workspace) -> Scenario:
    """The open option's measures are taken for what happened. Its levers are not: they would act from day 0."""
    scenario = workspace.scenario
    shared = no_action(workspace)
    if workspace.chosen and shares_assumptions(scenario, shared):
        return decided(shared, {}, scenario.interventions)
    return scenario


def has_measures(workspace: Workspace) -> bool:
    """In any option. Their days count from day 0, which a fit must then leave alone."""
    return any(measures_of(option.scenario) for option in options_of(workspace)[0])


def days_ahead(workspace: Workspace) -> float:
    scenario = workspace.scenario
    return workspace.options.ahead or usual_length(scenario, targets_of(workspace, far(scenario)))


def with_fit(workspace: Workspace, fit: Fit) -> Workspace:
    """The horizon grows to hold the projection. The capacity, ranges and prices stay as they are now."""
    own = workspace.scenario
    calendar = calendar_of(own)
    moved = calendar.time_of(fit.scenario.start_date) if calendar and fit.scenario.start_date else 0.0
    frame = {key: getattr(own, key) for key in ("capacity", "ranges", "costs", "preset")}
    days = max(own.days - moved, math.ceil(fit.last_data + days_ahead(workspace)))
    if preset_of(own).match:  # such a preset has chosen its window
        days = own.days
    fitted = with_world(workspace, fit.scenario.replace(days=days, **frame)).replace(fit=fit.without_lists())
    if fit.automatic and workspace.data:
        used = [curve.name for curve in fit.curves]
        fitted = fitted.replace(data=[by_increases(own, it) if it.name in used else it for it in workspace.data])
    if moved:
        last = workspace.options.data_to
        fitted = fitted.with_options(data_from=None, data_to=None if last is None else last - moved)
    return fitted


def back_to_fit(workspace: Workspace) -> Workspace:
    """The fitted assumptions again, under the measures that the options have now."""
    fit = workspace.fit
    if not fit or not has_same_model(fit.scenario, workspace.scenario):
        return workspace
    frame = {key: getattr(workspace.scenario, key) for key in ("days", "capacity", "ranges", "costs", "preset")}
    return with_world(workspace, decided(fit.scenario.replace(**frame), {}, workspace.scenario.interventions))


def _world(scenario: Scenario) -> tuple:
    model = scenario.model_name, scenario.model_text, scenario.variant
    return (
        model,
        scenario.ages,
        decided(scenario, {}).parameters,
        scenario.start,
        scenario.start_date,
        assumed_changes(scenario),
    )


def current_fit(workspace: Workspace) -> Fit | None:
    """The kept one, while the shared assumptions are the fitted ones."""
    fit = workspace.fit
    if not fit:
        return None
    shared = no_action(workspace) if workspace.policies else workspace.scenario
    return fit if _world(fit.scenario) == _world(shared) else None


def current_draws(workspace: Workspace) -> Draws | None:
    fit = current_fit(workspace)
    return fit.draws if fit else None


def open_draws(workspace: Workspace) -> Draws | None:
    """Unless the open option has assumptions of its own."""
    is_apart = bool(workspace.policies and workspace.policies[0].scenario)
    return None if is_apart else current_draws(workspace)

"""The fit that a workspace keeps: what is fitted, how it becomes the assumptions, and whether it still is those."""

import math
from collections.abc import Sequence

from ..errors import validated
from ..fitting.matching import by_increases, making_room
from ..fitting.projection import far, usual_length
from ..fitting.result import Fit
from ..fitting.targets import Target, Window, target_of
from ..scenario.decisions import has_same_model
from ..scenario.draws import Draws
from ..scenario.observed import Observed
from ..scenario.parameters import HORIZON
from ..scenario.scenario import Scenario, calendar_of, measures_of, preset_of
from .calendars import with_calendar
from .carrying import Carrier, rebased
from .decisions import NOTHING, Measure, applied, assumptions_in
from .state import CALENDAR, EXPLORING, Changed, Workspace
from .values import with_frame

_FIT_GONE = "The fit was to other data. Its values stay as assumptions; fit again for a projection."
_NOW_SHARED = "The baseline now has this option's fitted assumptions. The other options keep those that they had."


def data_of(workspace: Workspace) -> tuple[Observed, ...]:
    """The user's series, or else the preset's example."""
    example = preset_of(workspace.scenario).example
    if workspace.data or not example:
        return workspace.data
    days = range(len(example.values))
    return (
        validated(Observed, {"name": example.name, "days": days, "values": example.values, "series": example.series}),
    )


def fitted_data(workspace: Workspace) -> list[Observed]:
    return [item for item in data_of(workspace) if item.fitted]


def with_data(workspace: Workspace, data: Sequence[object]) -> Changed:
    """A fit says nothing of other series than its own. Its values stay, as assumptions."""
    changed = workspace.replace(data=data)
    if fitted_data(changed) == fitted_data(workspace):
        return Changed(changed)
    return without_fit(changed)


def without_fit(workspace: Workspace) -> Changed:
    return Changed(workspace.replace(fit=None), _FIT_GONE if workspace.fit else "")


def with_series_added(workspace: Workspace, items: Sequence[Observed]) -> Changed:
    """One takes the place of any that has its name. The calendar and the horizon make room for them."""
    by_name = {item.name: item for item in (*workspace.data, *items)}
    added = workspace.replace(data=list(by_name.values()), fit=None).with_options(data_from=None, data_to=None)
    had_window = window_of(workspace) != window_of(added)
    changed = Changed(added, "The window of dates was for the earlier data, and is cleared." if had_window else "")
    for item in items:
        changed = changed.then(_with_room_for(changed.workspace, item))

    added = changed.workspace
    is_same_calendar = added.assumed.start_date == workspace.assumed.start_date
    if fitted_data(added) == fitted_data(workspace) and is_same_calendar and not had_window:
        return changed.with_workspace(added.replace(fit=workspace.fit))
    return changed.telling(_FIT_GONE if workspace.fit else "")


def _with_room_for(workspace: Workspace, item: Observed) -> Changed:
    roomy, told = making_room(workspace.assumed, item)
    changed = Changed(workspace, told)
    if roomy.start_date != workspace.assumed.start_date:
        changed = changed.then(with_calendar(changed.workspace, roomy.start_date))
    if roomy.days != workspace.assumed.days:
        changed = changed.then(with_frame(changed.workspace, days=roomy.days))
    return changed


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
    """The open option's measures are taken for what happened. A kept option's levers are not: they act from day 0."""
    if workspace.chosen == EXPLORING or workspace.own_assumptions:
        return workspace.scenario
    return applied(workspace.assumptions, workspace.decisions.replace(moves=()))


def has_measures(workspace: Workspace) -> bool:
    """In any option. Their days count from day 0, which a fit must then leave alone."""
    return any(decisions.measures for decisions in workspace.decisions_by_id.values())


def days_ahead(workspace: Workspace) -> float:
    scenario = workspace.scenario
    return workspace.options.ahead or usual_length(scenario, targets_of(workspace, far(scenario)))


def _as_assumptions(workspace: Workspace, fitted: Scenario, days: float) -> Scenario:
    """The capacity, ranges and prices stay as they are now."""
    own = workspace.assumed
    frame = {key: getattr(own, key) for key in ("capacity", "costs", "preset")}
    ranges = [span for span in own.ranges if "." not in span.knob]
    return assumptions_in(fitted, {}).replace(days=days, ranges=ranges, **frame)


def _as_shared(workspace: Workspace) -> Workspace:
    """The open option's own assumptions become the baseline's, and every other option keeps those that it has."""
    policies = [
        policy.replace(
            assumptions=None if policy.id == workspace.chosen else policy.assumptions or workspace.assumptions
        )
        for policy in workspace.policies
    ]
    bare = {"baseline": NOTHING, "exploring": NOTHING, "given": (), "model_id": ""}
    return workspace.replace(assumptions=workspace.assumed, policies=policies, **bare)


def with_fit(workspace: Workspace, fit: Fit) -> Changed:
    """The estimates become the assumptions, also where they are levers. The horizon grows to hold the projection."""
    if workspace.own_assumptions:
        return with_fit(_as_shared(workspace), fit).telling(_NOW_SHARED)
    own = workspace.scenario
    calendar = calendar_of(own)
    moved = calendar.time_of(fit.scenario.start_date) if calendar and fit.scenario.start_date else 0.0
    days = max(own.days - moved, math.ceil(fit.last_data + days_ahead(workspace)))
    if preset_of(own).match:  # such a preset has chosen its window
        days = own.days
    assumptions = _as_assumptions(workspace, fit.scenario, days)

    # A fit may estimate the open option's measures too, and then does so for every option that has the same ones.
    estimated = dict(zip(workspace.decisions.measures, measures_of(fit.scenario), strict=False))

    def follow(measure: Measure) -> Measure:
        return measure.replace(**dict(estimated[measure])) if measure in estimated else measure

    shared = workspace.replace(chosen=EXPLORING)
    if workspace.chosen == EXPLORING:  # levers that were being tried are part of the estimate
        shared = shared.replace(exploring=shared.exploring.replace(moves=()))
    changed = rebased(shared, assumptions, Carrier(workspace.assumptions, assumptions, measure=follow))
    fitted = changed.workspace.replace(fit=fit.without_lists())
    held = [move.lever for move in workspace.exploring.moves if workspace.chosen == EXPLORING]
    frame = [HORIZON, *([CALENDAR] if assumptions.start_date else [])]
    fitted = fitted.with_given([*held, *frame], removed=fit.estimates).replace(chosen=workspace.chosen)

    if fit.automatic and workspace.data:
        used = [curve.name for curve in fit.curves]
        fitted = fitted.replace(data=[by_increases(own, it) if it.name in used else it for it in workspace.data])
    if moved:
        last = workspace.options.data_to
        fitted = fitted.with_options(data_from=None, data_to=None if last is None else last - moved)
    return changed.with_workspace(fitted)


def back_to_fit(workspace: Workspace) -> Changed:
    """The fitted assumptions again, under the decisions that the options have now."""
    fit = workspace.fit
    if not fit or not has_same_model(fit.scenario, workspace.assumed):
        return Changed(workspace)
    dated = with_calendar(workspace, fit.scenario.start_date)
    restored = dated.workspace.replace(given=workspace.given).with_given(removed=fit.estimates)
    assumptions = _as_assumptions(workspace, fit.scenario, workspace.assumed.days)
    if not workspace.data:  # it was fitted to its preset's example
        assumptions = assumptions.replace(preset=fit.scenario.preset)
    changed = dated.then(rebased(restored, assumptions))
    what = "assumptions and age groups" if assumptions.ages != workspace.assumed.ages else "assumptions"
    return changed.telling(f"The fit's {what} have taken the place of yours.")


def current_draws(workspace: Workspace) -> Draws | None:
    fit = workspace.current_fit
    return fit.draws if fit else None


def open_draws(workspace: Workspace) -> Draws | None:
    """Unless the open option has assumptions of its own."""
    return None if workspace.own_assumptions else current_draws(workspace)

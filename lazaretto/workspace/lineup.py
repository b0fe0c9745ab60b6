"""The options as they stand side by side, and the one baseline that every sentence measures them against."""

from typing import NamedTuple

from ..scenario.decisions import has_same_model, levers_of, shares_assumptions
from ..scenario.scenario import Scenario, baseline_of
from .decisions import applied
from .lessons import open_step
from .names import names_of
from .state import EXPLORING, Workspace

_BEFORE = "Before"


class Listed(NamedTuple):
    name: str
    scenario: Scenario
    id: int | None = None
    """None for the first, which is the baseline itself."""
    is_apart: bool = False
    """Whether its assumptions are not those of the first."""


class Listing(NamedTuple):
    entries: tuple[Listed, ...]
    """The baseline, the options, and what is being tried, if anything is."""
    opened: Listed
    baseline: Listed
    """The first, unless the user has chosen to measure against an option."""


def _start_of_step(workspace: Workspace) -> Scenario | None:
    """A lesson's step without options is about its own change, so that is measured from where the step starts."""
    step = open_step(workspace)
    if not step or workspace.policies:
        return None
    start = step.before or step.stage.scenario
    now = workspace.scenario
    if not has_same_model(start, now) or start.ages != now.ages:
        return None
    if start.capacity == now.capacity and (start.days, start.start_date) == (now.days, now.start_date):
        return start
    has_series = now.capacity and now.capacity.series in start.model.series
    return start.replace(days=now.days, start_date=now.start_date, capacity=now.capacity if has_series else None)


def listing_of(workspace: Workspace) -> Listing:
    names = names_of(workspace)
    shared = workspace.assumptions
    first = Listed(workspace.baseline_name, applied(shared, workspace.baseline))
    tried = Listed(names[EXPLORING], applied(shared, workspace.exploring), EXPLORING)
    is_trying = workspace.is_exploring
    if start := _start_of_step(workspace):
        first = first if start == first.scenario else Listed(_BEFORE, start)
        tried = tried._replace(is_apart=not shares_assumptions(tried.scenario, start))
        is_trying = tried.scenario != start

    entries = [first]
    for policy in workspace.policies:
        scenario = applied(policy.assumptions or shared, policy.decisions)
        entries.append(Listed(names[policy.id], scenario, policy.id, bool(policy.assumptions)))
    if is_trying:
        entries.append(tried)
    by_id = {entry.id: entry for entry in entries}
    return Listing(tuple(entries), by_id.get(workspace.chosen, first), by_id[workspace.against or None])


def reference_of(workspace: Workspace) -> Scenario:
    """What the sliders are measured against, and reset to: for levers the baseline, and else the preset or the fit."""
    if step := open_step(workspace):
        usual = _start_of_step(workspace) or step.stage.assumptions
        if has_same_model(usual, workspace.scenario) and usual.ages == workspace.scenario.ages:
            return usual
    assumed = workspace.assumed
    usual = baseline_of(assumed)
    values: dict[str, float | str] = {}
    if (fit := workspace.fit) and has_same_model(fit.scenario, usual):
        fitted = {**fit.scenario.parameters, **fit.scenario.start}
        values = {name: it for name, it in fitted.items() if name in usual.parameters or name in usual.start}
    values |= {name: it for name, it in levers_of(assumed).items() if it != values.get(name, usual.parameters[name])}
    return usual.with_values(values) if values else usual

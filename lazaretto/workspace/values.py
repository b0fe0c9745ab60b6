"""Setting one value or one measure. A lever or a measure belongs to the open option, and all else to the assumptions."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InputError, validated
from ..scenario.decisions import levers_moved, levers_of
from ..scenario.parameters import HORIZON, with_parameters
from ..scenario.scenario import Scenario, baseline_of
from .carrying import with_assumptions
from .decisions import Decisions, Measure, assumptions_in, decisions_in
from .state import EXPLORING, FRAME, Changed, Workspace, differing


def with_scenario(workspace: Workspace, scenario: Scenario, levers: Mapping[str, float] | None = None) -> Changed:
    """So that the open option has this scenario, which is its own with some changes. `levers` is a new baseline."""
    assumptions = assumptions_in(scenario, levers_of(workspace.assumed) | dict(levers or {}))
    decisions = decisions_in(scenario, assumptions, workspace.decisions, workspace.next_id)
    if assumptions == workspace.assumed:
        return Changed(workspace.with_decisions(decisions))
    # Its former decisions are about to be replaced, so it is no loss if they do not fit.
    changed = with_assumptions(workspace.with_decisions(Decisions()), assumptions)
    return changed.with_workspace(changed.workspace.with_decisions(decisions))


def with_values(workspace: Workspace, values: Mapping[str, float]) -> Changed:
    """For any parameters: the model's, starting values, the horizon, and fields of the open option's measures."""
    scenario = workspace.scenario
    if all(name in scenario.model.levers for name in values):  # as in most frames of a drag
        return Changed(workspace.with_decisions(workspace.decisions.with_levers(workspace.assumed, values)))
    assumed = {HORIZON, *scenario.parameters, *scenario.start}.intersection(values).difference(scenario.model.levers)
    return with_scenario(workspace.with_given(assumed), with_parameters(scenario, values))


def with_assumed(workspace: Workspace, values: Mapping[str, float]) -> Changed:
    """For a lever, its baseline."""
    return with_assumptions(workspace.with_given(values), workspace.assumed.with_values(values))


def with_frame(workspace: Workspace, **fields: Any) -> Changed:
    """Whole fields of the open option's scenario, such as its capacity, costs or ranges."""
    given = [name for name, field in FRAME.items() if field in fields]
    return with_scenario(workspace.with_given(given), workspace.scenario.replace(**fields))


def with_horizon(workspace: Workspace, days: float) -> Workspace:
    """For every option, whatever its assumptions."""
    policies = [
        policy.replace(assumptions=policy.assumptions.replace(days=days)) if policy.assumptions else policy
        for policy in workspace.policies
    ]
    return workspace.replace(assumptions=workspace.assumptions.replace(days=days), policies=policies)


def with_reset(workspace: Workspace, names: Iterable[str], reference: Scenario) -> Changed:
    """These assumptions as the reference has them."""
    usual: dict[str, float | str] = {**reference.parameters, **reference.start}
    wanted = set(names)
    assumptions = workspace.assumed.with_values({name: usual[name] for name in wanted if name in usual})
    if HORIZON in wanted:
        assumptions = assumptions.replace(days=reference.days)
    return with_assumptions(workspace.with_given(removed=wanted), assumptions)


def with_adjusted(workspace: Workspace, scenario: Scenario, has_new_preset: bool) -> Changed:
    """For a command's flags, which say what the whole scenario is."""
    levers = levers_of(baseline_of(scenario)) if has_new_preset else None
    if not workspace.policies and (has_new_preset or not workspace.fit):
        stage = Workspace.of(scenario, levers or levers_of(workspace.assumptions))
        parts = ("assumptions", "given", "baseline", "baseline_name", "exploring", "next_id")
        return Changed(workspace.replace(**{name: getattr(stage, name) for name in parts}))
    if workspace.policies and workspace.chosen == EXPLORING:  # among options, a flag on the baseline is for them all
        levers = (levers or {}) | levers_moved(scenario, workspace.scenario)
    changed = with_scenario(workspace, scenario, levers)
    given = differing(changed.workspace.assumed, workspace.assumed) if not has_new_preset else ()
    return changed.with_workspace(changed.workspace.with_given(given))


def position_of(workspace: Workspace, id: int) -> int:
    """That of one of the open option's measures, from 0."""
    for index, measure in enumerate(workspace.decisions.measures):
        if measure.id == id:
            return index
    raise InputError("that measure is no longer there")


def measure_with(workspace: Workspace, id: int) -> Measure:
    return workspace.decisions.measures[position_of(workspace, id)]


def with_measure_added(workspace: Workspace, fields: Mapping[str, Any]) -> Workspace:
    decisions = workspace.decisions
    measure = validated(Measure, {**fields, "id": workspace.next_id})
    return workspace.with_decisions(decisions.replace(measures=(*decisions.measures, measure)))


def with_measure(workspace: Workspace, id: int, **fields: Any) -> Workspace:
    new = measure_with(workspace, id).replace(**fields)
    measures = [new if old.id == id else old for old in workspace.decisions.measures]
    return workspace.with_decisions(workspace.decisions.replace(measures=measures))


def without_measure(workspace: Workspace, id: int) -> Workspace:
    gone = measure_with(workspace, id)
    decisions = workspace.decisions
    measures = [measure for measure in decisions.measures if measure.id != id]
    of_campaign = {"capacity": None, "doses": 0.0} if gone.campaign else {}
    return workspace.with_decisions(decisions.replace(measures=measures, **of_campaign))


def key_of(workspace: Workspace, parameter: str) -> str:
    """How a control names its parameter: "2.cut" is "#7.cut" if the second measure has the id 7."""
    number, dot, field = parameter.partition(".")
    measures = workspace.decisions.measures
    if dot and number.isdecimal() and 0 < int(number) <= len(measures):
        return f"#{measures[int(number) - 1].id}.{field}"
    return parameter


def parameter_of(workspace: Workspace, key: str) -> str:
    """The reverse of `key_of`."""
    id, dot, field = key.removeprefix("#").partition(".")
    if key.startswith("#") and dot and id.isdecimal():
        return f"{position_of(workspace, int(id)) + 1}.{field}"
    return key

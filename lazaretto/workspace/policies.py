"""Keeping, opening, naming and removing options."""

from string import ascii_uppercase

from ..errors import InputError, at, quoted
from ..scenario.decisions import framed_like, levers_of, shares_assumptions
from ..scenario.scenario import Scenario, baseline_of
from .carrying import Carrier, with_assumptions
from .decisions import NOTHING, Decisions, applied, assumptions_in, decisions_in
from .names import free_name, in_quotes, names_of
from .state import EXPLORING, Changed, Policy, Stage, Workspace


def policy_with(workspace: Workspace, id: int) -> Policy:
    for policy in workspace.policies:
        if policy.id == id:
            return policy
    raise InputError("that option is no longer there")


def opened(workspace: Workspace, id: int) -> Workspace:
    return workspace.replace(chosen=id if id == EXPLORING else policy_with(workspace, id).id)


def with_added(
    workspace: Workspace, decisions: Decisions, name: str = "", assumptions: Scenario | None = None
) -> Workspace:
    """With one more option, which is open. Without a name it gets the next letter."""
    taken = [workspace.baseline_name, *(policy.name for policy in workspace.policies), *names_of(workspace).values()]
    letters = (f"Option {letter}" for letter in ascii_uppercase)
    id = max([workspace.next_id, *(measure.id + 1 for measure in decisions.measures)])
    first_free = next(letter for letter in letters if letter not in taken)
    policy = Policy(
        id=id,
        name=free_name(name, taken) if name else first_free,
        is_named=bool(name),
        decisions=decisions,
        assumptions=assumptions,
    )
    return workspace.replace(policies=(*workspace.policies, policy), chosen=id, next_id=id + 1)


def with_scenario_added(workspace: Workspace, name: str, scenario: Scenario) -> Workspace:
    """For an option that comes as a whole scenario. If it differs in more than decisions, it keeps its assumptions."""
    shared = workspace.assumptions
    own = None
    if shares_assumptions(scenario, shared):
        scenario = framed_like(scenario, shared)
    else:
        own = assumptions_in(scenario, levers_of(baseline_of(scenario)))
    decisions = decisions_in(scenario, own or shared, NOTHING, workspace.next_id)
    return with_added(workspace, decisions, name, own)


def kept_as_option(workspace: Workspace) -> Workspace:
    if not workspace.is_exploring:
        raise InputError("there is nothing to keep yet; move a lever or add a measure first")
    return with_added(workspace.replace(exploring=workspace.baseline), workspace.exploring)


def kept_as_baseline(workspace: Workspace) -> Changed:
    """The moved levers become assumptions. Measures that are being tried stay as they are."""
    levers = {move.lever: move.under(workspace.assumptions) for move in workspace.exploring.moves}
    if not levers:
        raise InputError("there is nothing to keep yet; move a lever first")
    shared = opened(workspace, EXPLORING).with_given(levers)
    return with_assumptions(shared, workspace.assumptions.with_values(levers))


def renamed(workspace: Workspace, typed: str) -> Workspace:
    """The open option."""
    name = typed.strip()
    policy = workspace.policy
    if not policy:
        raise InputError("no option is open")
    if not name:
        raise InputError("an option needs a name")
    if name in (other for id, other in names_of(workspace).items() if id != policy.id):
        raise InputError(f"there is already an option called {quoted(name)}; choose another name")
    return workspace.with_policy(policy.replace(name=name, is_named=True))


def removed(workspace: Workspace, id: int) -> Changed:
    name = names_of(workspace)[policy_with(workspace, id).id]
    ids = [policy.id for policy in workspace.policies]
    others = [other for other in ids if other != id]
    chosen = workspace.chosen
    if chosen == id:
        chosen = others[min(ids.index(id), len(others) - 1)] if others else EXPLORING
    told = f"Removed {in_quotes(name)}."
    if workspace.against == id:
        told += f" Options are now measured against {in_quotes(workspace.baseline_name)}."
    left = workspace.replace(
        policies=[policy for policy in workspace.policies if policy.id != id],
        chosen=chosen,
        against=0 if workspace.against == id else workspace.against,
    )
    return Changed(left, told)


def with_shared_assumptions(workspace: Workspace, id: int) -> Changed:
    """For an option that has its own."""
    policy = policy_with(workspace, id)
    if not policy.assumptions:
        return Changed(workspace)
    carrier = Carrier(policy.assumptions, workspace.assumptions)
    decisions, lost = carrier.carried(policy.decisions)
    if lost:
        raise InputError(f"this option does not fit the shared model, which has no place for {lost[0]}")
    shared = workspace.with_policy(policy.replace(assumptions=None, decisions=decisions))
    return Changed(shared, f"{in_quotes(names_of(workspace)[id])} has given up its own assumptions.")


def check_options(stage: Stage) -> None:
    """Each must make sense under its assumptions, and no id may be given out again."""
    decided = [stage.baseline, *stage.decisions_by_id.values()]
    for decisions in decided:
        ids = [measure.id for measure in decisions.measures]
        if len(set(ids)) < len(ids) or any(measure.assumed for measure in decisions.measures):
            raise InputError("each measure of an option needs an id of its own, and none can be assumed")
    ids = [policy.id for policy in stage.policies]
    ids += [measure.id for decisions in decided for measure in decisions.measures]
    if max(ids, default=0) >= stage.next_id:
        raise InputError(f"next_id must be above every id, so at least {max(ids) + 1}")
    applied(stage.assumptions, stage.baseline)
    applied(stage.assumptions, stage.exploring)
    for policy in stage.policies:
        with at(f"option {quoted(policy.name)}"):
            applied(policy.assumptions or stage.assumptions, policy.decisions)

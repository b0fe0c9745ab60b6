"""Policy options over shared assumptions.

The workspace's scenario is the open option, so a change to an assumption there is a change for all. The others are
stored as what they decide. Every change to the list goes through `options_of` and `with_list`, which deal in whole
scenarios.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

from .. import limits
from ..errors import InputError, at, quoted
from ..scenario.decisions import (
    decided,
    framed_like,
    has_same_model,
    levers_moved,
    levers_of,
    ranges_on_measures,
    shares_assumptions,
)
from ..scenario.scenario import Scenario, baseline_of, measures_of
from .state import Policy, Workspace

NO_ACTION = "No action"
SCENE = "This scene"
"""The option that a paper's figure brings, and that the next one replaces."""
_LONGEST_STEM = 190  # characters, which leaves room for a number


class Option(NamedTuple):
    name: str
    scenario: Scenario


def free_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    numbered = (f"{wanted[:_LONGEST_STEM]} ({copy})" if copy > 1 else wanted for copy in count(1))
    return next(name for name in numbered if name not in names)


def next_name(options: Sequence[Option]) -> str:
    taken = [option.name for option in options]
    return next(name for letter in ascii_uppercase if (name := f"Option {letter}") not in taken)


def no_action(workspace: Workspace) -> Scenario:
    """The shared assumptions, with the levers at their baseline and no measure."""
    scenario = workspace.scenario
    if not workspace.policies:
        return decided(scenario, levers_of(baseline_of(scenario)))
    if not workspace.chosen:
        return decided(scenario, {})
    first = workspace.policies[0]
    return first.scenario or decided(scenario, first.levers)


def options_of(workspace: Workspace) -> tuple[list[Option], int]:
    """Every option, and the position of the open one. Whatever has been decided on top of "No action" is an option."""
    shared = no_action(workspace)
    options = []
    for index, policy in enumerate(workspace.policies or [Policy(name=NO_ACTION)]):
        with at(f"option {quoted(policy.name)}"):
            options.append(Option(policy.name, _scenario_of(policy, shared) if index else shared))
    chosen = workspace.chosen
    scenario = workspace.scenario
    if not chosen and (measures_of(scenario) or levers_moved(scenario, shared)):
        own_name = _named_after(scenario, shared)
        name = free_name(own_name, (option.name for option in options)) if own_name else next_name(options)
        return [*options, Option(name, scenario)], len(options)
    options[chosen] = Option(options[chosen].name, scenario)
    return options, chosen


def _named_after(scenario: Scenario, shared: Scenario) -> str:
    """ "Close schools + Vaccination"; empty if no measure has a name."""
    names = [change.name for change in measures_of(scenario)]
    shown = list(filter(None, names))[:2]
    has_more = len(names) > len(shown) or levers_moved(scenario, shared)
    return " + ".join([*shown, "more"] if shown and has_more else shown)[:_LONGEST_STEM]


def _with_name_following(old: Workspace, new: Workspace) -> Workspace:
    """An option that is named after its measures must not take the credit for one that its name leaves out."""
    name = old.policies[old.chosen].name
    if not any(change.name for change in (*old.scenario.interventions, *new.scenario.interventions)):
        return new
    shared = no_action(old)
    wanted = _named_after(new.scenario, shared)
    is_unnamed = bool(re.fullmatch("Option [A-Z]", name) and not measures_of(old.scenario))
    if not (is_unnamed or name == _named_after(old.scenario, shared)) or name == wanted:
        return new
    options, chosen = options_of(new)
    name = free_name(wanted, (it.name for it in options)) if wanted else next_name(options)
    options[chosen] = options[chosen]._replace(name=name)
    return with_list(new, options, chosen)


def _scenario_of(policy: Policy, shared: Scenario) -> Scenario:
    return policy.scenario or decided(shared, policy.levers, policy.interventions, policy.ranges)


def with_list(workspace: Workspace, options: Sequence[Option], chosen: int) -> Workspace:
    """The first option gives the shared assumptions. One that differs from it in those keeps its own."""
    shared = options[0].scenario
    opened = options[chosen].scenario
    is_shared = shares_assumptions(opened, shared)

    def stored(index: int, name: str, scenario: Scenario) -> Policy:
        if index == chosen:
            return Policy(name=name)
        if not index:
            return Policy(name=name, levers=levers_of(shared)) if is_shared else Policy(name=name, scenario=shared)
        if not shares_assumptions(scenario, shared):
            return Policy(name=name, scenario=scenario)
        levers = levers_moved(scenario, shared)
        return Policy(
            name=name, levers=levers, interventions=measures_of(scenario), ranges=ranges_on_measures(scenario)
        )

    policies = [stored(index, *option) for index, option in enumerate(options)]
    opened = framed_like(opened, shared)
    if is_shared:
        opened = opened.replace(preset=shared.preset)
    return workspace.replace(scenario=opened, policies=policies, chosen=chosen)


def opened(workspace: Workspace, index: int) -> Workspace:
    options, _ = options_of(workspace)
    if not 0 <= index < len(options):
        raise InputError("that option is no longer there")
    return with_list(workspace, options, index)


def with_added(workspace: Workspace, name: str, scenario: Scenario) -> Workspace:
    """With one more option, which is open. Without a name it gets the next letter."""
    options, _ = options_of(workspace)
    name = free_name(name, (option.name for option in options)) if name else next_name(options)
    return with_list(workspace, [*options, Option(name, scenario)], len(options))


def with_decision(workspace: Workspace, scenario: Scenario) -> Workspace:
    """A change to the open option. "No action" takes no measure, and a lever's baseline only once it has company."""
    if workspace.chosen:
        return _with_name_following(workspace, workspace.replace(scenario=scenario))
    if workspace.options.lesson:
        return workspace.replace(scenario=scenario)
    is_alone = len(workspace.policies) == 1
    if is_alone and levers_moved(scenario, workspace.scenario):
        baseline = decided(scenario, levers_of(workspace.scenario))
        return with_added(workspace.replace(scenario=baseline), "", scenario)
    changed = workspace.replace(scenario=scenario)
    if len(scenario.interventions) > len(workspace.scenario.interventions):
        return with_list(changed, *options_of(changed))
    return changed


def with_assumptions(workspace: Workspace, change: Callable[[Scenario], Scenario]) -> Workspace:
    """For a change that may move the levers' baseline too, such as another preset. Every option keeps its decisions."""
    if not workspace.policies or workspace.policies[0].scenario:
        return workspace.replace(scenario=change(workspace.scenario))
    at_baseline = opened(workspace, 0)
    changed = at_baseline.replace(scenario=change(at_baseline.scenario))
    options, chosen = options_of(changed)
    return with_list(changed, options, chosen or workspace.chosen)


def with_world(workspace: Workspace, world: Scenario) -> Workspace:
    """`world` has estimated values, which are the baseline even if they are levers, and the open option's measures.

    An option that halved a lever halves its new value.
    """
    options, chosen = options_of(workspace)
    if not workspace.policies:  # levers that were moved before there were options are part of the estimate
        options = options[: 1 + bool(measures_of(world))]
        chosen = len(options) - 1
    old = options[0].scenario if workspace.policies else workspace.scenario
    shared = decided(world, {})

    def carried(scenario: Scenario) -> Scenario:
        if workspace.policies and not shares_assumptions(scenario, old):
            return scenario
        levers = levers_moved(scenario, old)
        for name, value in levers.items():
            if old.parameters[name] and shared.parameters[name] != old.parameters[name]:
                levers[name] = float(f"{value * shared.parameters[name] / old.parameters[name]:.6g}")
        return decided(shared, levers, scenario.interventions, ranges_on_measures(scenario))

    others = [Option(name, carried(scenario)) for name, scenario in options[1:]]
    if chosen:
        own = others[chosen - 1]
        levers = levers_of(own.scenario) if shares_assumptions(own.scenario, shared) else {}
        others[chosen - 1] = own._replace(
            scenario=decided(shared, levers, world.interventions, ranges_on_measures(workspace.scenario))
        )
    return with_list(workspace, [Option(options[0].name, shared), *others], chosen)


def with_model_edited(workspace: Workspace, scenario: Scenario, follow: Callable[[Policy], Policy]) -> Workspace:
    """`follow` renames what an option names. One that the edit would break keeps the model as it was."""
    if not workspace.policies or workspace.policies[0].scenario:
        return workspace.replace(scenario=scenario)
    before, _ = options_of(workspace)
    policies: list[Policy] = []
    for old, option in zip(workspace.policies, before, strict=False):
        policy = old if old.scenario else follow(old)
        if not policies:
            kept = {name: value for name, value in policy.levers.items() if name in scenario.model.levers}
            policy = Policy(name=policy.name, levers=kept)
        try:
            _scenario_of(policy, decided(scenario, {}))
        except InputError:
            policy = Policy(name=policy.name, scenario=option.scenario)
        policies.append(policy)
    return workspace.replace(scenario=scenario, policies=policies)


def _home_name(scenario: Scenario) -> str:
    return f"{NO_ACTION}, {scenario.model.file.name}"[:_LONGEST_STEM]


def carried_over(old: Workspace, new: Workspace, name: str = "") -> Workspace:
    """`new` has another model or scene. A lesson being written stays, and so do the options, with the assumptions that they had.

    So does their "No action", if the user had changed it, and it takes its place again on a return to its model.
    """
    new = new.replace(lesson=new.lesson or old.lesson, writing=new.writing or (old.writing and not new.lesson))
    if old.aside:  # the options on show are a lesson's
        old = old.with_stage(old.aside)
    first, *others = options_of(old)[0]
    kept = [option for option in others if option.name != SCENE] if old.policies else []
    if not kept or new.policies:
        return new
    is_fresh = new.scenario == baseline_of(new.scenario) and not name
    home = next((it for it in kept if is_fresh and it.name == _home_name(new.scenario)), None)
    if home and has_same_model(home.scenario, new.scenario) and not measures_of(home.scenario):
        kept.remove(home)
        new = new.replace(scenario=home.scenario, policies=[Policy(name=NO_ACTION)])
    options, chosen = options_of(new)
    is_worth_keeping = first.scenario != baseline_of(first.scenario) and any(
        shares_assumptions(option.scenario, first.scenario) for option in kept
    )
    if is_worth_keeping and len(options) + len(kept) < limits.POLICIES:
        kept.append(Option(free_name(_home_name(first.scenario), (it.name for it in kept)), first.scenario))
    taken = [option.name for option in kept]
    names = [free_name(NO_ACTION, taken), free_name(name, taken) if name else next_name(kept)]
    own = [Option(name, option.scenario) for name, option in zip(names, options, strict=False)]
    return with_list(new, [*own, *kept], chosen)

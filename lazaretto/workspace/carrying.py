"""The one way in which assumptions change: every decision that still makes sense is carried over to the new ones.

Whatever has to change or go is named in the notice.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ..errors import InputError
from ..scenario.scenario import Scenario
from ..text import in_sentence, listed, number
from .decisions import Decisions, Measure, Move, applied
from .names import in_quotes, names_of
from .state import EXPLORING, Changed, Workspace

_STALE_FIT = "These are no longer the fitted assumptions, so there is no projection until you fit again."


def label_in(scenario: Scenario, name: str) -> str:
    """For the middle of a sentence."""
    return in_sentence(scenario.model.label(name))


def measure_name(scenario: Scenario, measure: Measure) -> str:
    return in_quotes(measure.name) if measure.name else f"the measure on {label_in(scenario, measure.parameter)}"


@dataclass(frozen=True)
class Carrier:
    """Takes decisions from old assumptions to new ones. The functions restate one, or give None if it must go."""

    old: Scenario
    new: Scenario
    move: Callable[[Move], Move | None] = lambda move: move
    measure: Callable[[Measure], Measure | None] = lambda measure: measure

    def _fits(self, decisions: Decisions) -> bool:
        try:
            applied(self.new, decisions)
        except InputError:
            return False
        return True

    def carried(self, decisions: Decisions) -> tuple[Decisions, list[str]]:
        """And what was left behind, in words."""
        moves = [(old, self.move(old)) for old in decisions.moves]
        measures = [(old, self.measure(old)) for old in decisions.measures]
        if all(new for _, new in (*moves, *measures)):
            whole = decisions.replace(moves=[new for _, new in moves], measures=[new for _, new in measures])
            if self._fits(whole):
                return whole, []

        kept = Decisions()
        lost = []
        for old_move, move in moves:
            if move and self._fits(more := kept.replace(moves=(*kept.moves, move))):
                kept = more
            else:
                lost.append(f"the change to {label_in(self.old, old_move.lever)}")
        for old_measure, measure in measures:
            if measure and self._fits(more := kept.replace(measures=(*kept.measures, measure))):
                kept = more
            else:
                lost.append(measure_name(self.old, old_measure))
        if decisions.capacity:
            lost.append("its capacity")
        return kept, lost


def _bent(name: str, decisions: Decisions, carrier: Carrier) -> list[str]:
    """Where a lever cannot keep its proportion to the baseline."""
    told = []
    for move in decisions.moves:
        now = carrier.new.parameters[move.lever]
        if now == carrier.old.parameters.get(move.lever):
            continue
        label = label_in(carrier.new, move.lever)
        if move.under(carrier.new) != move.wanted_under(carrier.new):
            told.append(f"In {name}, {label} stops at 100%.")
        elif move.under(carrier.new) == now:
            told.append(f"{name} no longer changes {label}, whose baseline is now {number(now)}.")
    return told


def _giving_way(exploring: Decisions, old_exploring: Decisions, carrier: Carrier) -> tuple[Decisions, list[str]]:
    """A lever that is only being tried takes its new baseline, since that value is what the user has asked for."""
    overtaken = []
    told = []
    for old in old_exploring.moves:
        move = carrier.move(old)
        if move not in exploring.moves:
            continue
        now = carrier.new.parameters[move.lever]
        if now != carrier.old.parameters[old.lever]:
            overtaken.append(move.lever)
            if now != (was := old.under(carrier.old)):
                told.append(
                    f"{carrier.new.model.label(move.lever)} is now {number(now, 4)}, not your {number(was, 4)}."
                )
    return exploring.without_moves(overtaken), told


def rebased(workspace: Workspace, assumptions: Scenario, carrier: Carrier | None = None) -> Changed:
    """With other assumptions for the open option, and for every option that shares them."""
    carrier = carrier or Carrier(workspace.assumed, assumptions)
    names = names_of(workspace)
    if workspace.policy and workspace.own_assumptions:
        decisions, lost = carrier.carried(workspace.decisions)
        changed = workspace.with_policy(workspace.policy.replace(assumptions=assumptions, decisions=decisions))
        return Changed(changed, f"This option has lost {listed(lost)}." if lost else "")

    baseline, _ = carrier.carried(workspace.baseline)
    exploring, lost = carrier.carried(workspace.exploring)
    exploring, told = _giving_way(exploring, workspace.exploring, carrier)
    if lost:
        told.append(f"There is no place here for {listed(lost)}, which you were trying.")

    policies = []
    gone = []
    for policy in workspace.policies:
        if policy.assumptions:
            policies.append(policy)
            continue
        name = in_quotes(names[policy.id])
        decisions, lost = carrier.carried(policy.decisions)
        if lost and not (decisions.moves or decisions.measures):
            gone.append(name)
            continue
        policies.append(policy.replace(decisions=decisions))
        told += [f"{name} has lost {listed(lost)}."] if lost else []
        told += _bent(name, decisions, carrier)
    if gone:
        told.append(f"{listed(gone)} cannot apply here, and {'is' if len(gone) == 1 else 'are'} gone.")

    ids = [policy.id for policy in policies]
    changed = workspace.replace(
        assumptions=assumptions,
        baseline=baseline,
        exploring=exploring,
        policies=policies,
        chosen=workspace.chosen if workspace.chosen in ids else EXPLORING,
        against=workspace.against if workspace.against in ids else 0,
    )
    return Changed(changed, " ".join(told))


def telling_of_fit(old: Workspace, changed: Changed) -> Changed:
    if old.current_fit and not changed.workspace.current_fit and _STALE_FIT not in changed.notice:
        return changed.then(Changed(changed.workspace, _STALE_FIT))
    return changed


def with_assumptions(workspace: Workspace, assumptions: Scenario, carrier: Carrier | None = None) -> Changed:
    """As `rebased`, for an edit that leaves the fit as it is."""
    return telling_of_fit(workspace, rebased(workspace, assumptions, carrier))

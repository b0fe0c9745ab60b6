"""Proposing which compartments are infected and which flows are infections, from the rates alone."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from .flow import Move
from .model import Model
from .net_rates import moves_of
from .populations import reached


def _drivers(model: Model, moves: Sequence[Move]) -> list[set[str]]:
    """For each move, the compartments other than its source that raise it, if it stops without them.

    They are emptied round by round: in (I + A/10)/N, A dilutes more than it infects, and shows only once I is gone.
    """
    names = np.array(model.compartments)
    found: list[set[str]] = [set() for _ in moves]
    pending: dict[frozenset[str], list[int]] = {frozenset(): list(range(len(moves)))}
    while pending:
        empty, indices = pending.popitem()
        is_filled = ~np.isin(names, list(empty))
        trials = is_filled[:, None] + np.eye(len(names), len(names) + 1, 1)
        for index, rates in zip(indices, model.probe.rates([moves[it].rate for it in indices], trials), strict=True):
            raising = (rates[1:] > rates[0] * (1 + 1e-12)) & is_filled & (names != moves[index].source)
            if empty and rates[0] == 0:
                found[index] = set(empty)
            elif raising.any():
                pending.setdefault(empty.union(names[raising].tolist()), []).append(index)
    return found


def infection_flows(model: Model, infected: Collection[str]) -> list[bool]:
    """For each flow, whether it brings the uninfected into an infected compartment, at a rate that the infected drive."""
    moves = moves_of([replace(flow, infection=False) for flow in model.flows], model.probe, infected)
    marked = {move.written for move in moves if move.infection}
    for move, drivers in zip(moves, _drivers(model, moves), strict=True):
        is_meeting = move.source is not None or bool(drivers.difference(infected))
        if move.target in infected and move.source not in infected and drivers.intersection(infected) and is_meeting:
            marked.add(move.written)
    return [index in marked and flow.target in infected for index, flow in enumerate(model.flows)]


def likely_infected(model: Model) -> list[str]:
    """Those that lie after an infection, and that either lead to a driver of infection or are a passing stage."""
    driven = [
        (flow, drivers)
        for flow, drivers in zip(model.moves, _drivers(model, model.moves), strict=True)
        if drivers and flow.target
    ]
    catching = [it for it in driven if it[0].source] or [
        it for it in driven if 1 < len(it[1]) < len(model.compartments)
    ]
    susceptible = {flow.source for flow, _ in catching}
    onward = {
        name: {
            flow.target
            for flow in model.moves
            if flow.source == name and flow.target and flow.target not in susceptible
        }
        for name in model.compartments
    }
    # Virus, or germs in water, come from the infected without anyone moving.
    leads_to = {name: set(targets) for name, targets in onward.items()}
    for flow, drivers in driven:
        shedding = drivers - {flow.target}  # they may also multiply by themselves
        if flow.source is None and len(shedding) == 1 and flow.target not in susceptible:
            leads_to[min(shedding)].add(flow.target or "")
    caught = {flow.target or "" for flow, _ in catching}
    spreaders = set().union(*(drivers for _, drivers in catching))
    after = reached(caught, leads_to)
    passing = {name for name in reached(caught, onward) if onward[name]}
    return [
        name
        for name in model.compartments
        if name in passing or (name in after and reached({name}, leads_to) & spreaders)
    ]


def transmission_parameters(model: Model) -> list[str]:
    """Those that raise the rate of infection, the ones that raise it in proportion first."""
    trees = [move.rate for move in model.moves if move.infection]
    if not trees:
        return []
    gains = {name: model.probe.gain(trees, name) for name in model.parameters}
    return sorted((name for name, gain in gains.items() if gain > 1 + 1e-9), key=lambda name: -round(gains[name], 6))

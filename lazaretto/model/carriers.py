"""Compartments that carry infection although the file does not mark them: contaminated water, or a class that relapses.

Left out, their route would be missing from R0, which could then be below 1 while the outbreak grows.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from .flow import Move
from .populations import populations_of
from .probe import Probe


def unmarked_carriers(moves: Sequence[Move], marked: Collection[str], probe: Probe) -> tuple[str, ...]:
    """Those that only the disease fills, and that can start it again by themselves."""
    infected = set(marked)
    if not _filled(moves, probe, [infected])[0] & infected:
        return ()
    traces = _traces_of_disease(moves, infected, probe)
    carriers: set[str] = set()
    while True:
        others = sorted(traces - carriers)
        regardless, *alone = _filled(moves, probe, [infected | traces - {name} for name in ["", *others]])
        sought = (infected | carriers) - regardless
        new = {name for name, filled in zip(others, alone, strict=True) if filled & sought}
        if not new:
            return tuple(name for name in probe.compartments if name in carriers)
        carriers |= new


def _filled(moves: Sequence[Move], probe: Probe, trials: Sequence[Collection[str]]) -> list[set[str]]:
    """For each trial, the compartments into which something flows while the trial's own are empty."""
    rates = probe.without([move.rate for move in moves], trials)
    return [{move.target for move, rate in zip(moves, row, strict=True) if rate and move.target} for row in rates.T]


def _traces_of_disease(moves: Sequence[Move], infected: set[str], probe: Probe) -> set[str]:
    """The unmarked compartments that the infected fill, and that stay empty without them."""
    traces = set(probe.compartments) - infected - _never_infected(moves, infected, probe)
    while True:
        fed: set[str] = set()
        while more := (_filled(moves, probe, [traces - fed])[0] & traces) - fed:
            fed |= more
        # A predator fills itself, so it is not fed; the vaccinated are fed whether or not there is disease.
        kept = fed - _filled(moves, probe, [infected | traces])[0]
        if kept == traces:
            return traces
        traces = kept


def _never_infected(moves: Sequence[Move], infected: set[str], probe: Probe) -> set[str]:
    """Where people are before they meet the disease, even if, as in SIS, only the infected flow in."""
    needs = probe.needs([move.rate for move in moves])
    at_risk = {it.source for it, needed in zip(moves, needs, strict=True) if it.infection or needed - {it.source}}
    recovered = {move.target for move in moves if move.source in infected}
    found: set[str] = set()
    for population in populations_of(probe.compartments, moves):
        susceptible = (set(population) - infected) & at_risk
        found |= (susceptible - recovered) or susceptible
    return found


def with_their_infections(
    moves: Sequence[Move], carriers: Collection[str], marked: Collection[str], probe: Probe
) -> tuple[Move, ...]:
    """An unmarked vector's infections cannot be marked either. Count them, so that R0 is as if both were."""
    if not carriers:
        return tuple(moves)
    infected = {*marked, *carriers}
    overlooked = {
        name
        for population in populations_of(probe.compartments, moves)
        if not any(move.infection and move.target in population for move in moves)
        for name in population
        if name in carriers
    }
    return tuple(
        replace(move, infection=True) if move.target in overlooked and move.source not in {*infected, None} else move
        for move in moves
    )

"""The populations of a model, and which of them count as the people whom it is about."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from .flow import Move
from .probe import Probe

Population = tuple[str, ...]


def reached(starts: Iterable[str], onward: Mapping[str, Iterable[str]]) -> set[str]:
    """The starts, and everything that can be reached from them."""
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(onward.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def populations_of(compartments: Sequence[str], moves: Sequence[Move]) -> tuple[Population, ...]:
    """The groups of compartments that moves connect, in the file's order."""
    neighbours: dict[str, set[str]] = {name: set() for name in compartments}
    for move in moves:
        if move.source and move.target:
            neighbours[move.source].add(move.target)
            neighbours[move.target].add(move.source)
    found: list[Population] = []
    seen: set[str] = set()
    for name in compartments:
        if name not in seen:
            batch = reached([name], neighbours)
            found.append(tuple(it for it in compartments if it in batch))
            seen |= batch
    return tuple(found)


def hosts_of(
    populations: Sequence[Population], moves: Sequence[Move], infected: Collection[str], probe: Probe, focus: str | None
) -> tuple[Population, ...]:
    """The populations whose infections are added up: that of the focus, and those that mix with it as one.

    Age groups each infect themselves and each other. A vector, or an animal that people cannot infect, does not.
    """
    catching = [it for it in populations if any(move.infection and move.target in it for move in moves)]
    if len(catching) < 2:
        return tuple(catching)
    # A vector stays infected for life, so without a focus the people are the first who can recover.
    recovering = [it for it in catching if any(_is_recovery(move, infected) and move.source in it for move in moves)]
    main = next((it for it in catching if focus in it), (recovering or catching)[0])

    infects = _who_infects_whom(catching, moves, infected, probe)
    mixing = {name: others for name, others in infects.items() if name in others}
    onward = reached([main[0]], mixing)
    both_ways = [it for it in catching if it[0] in onward and main[0] in reached([it[0]], mixing) & mixing.keys()]
    # Numbered copies, such as two towns, are the same kind of host even where infection passes only one way.
    copies = [it for it in catching if it[0] in mixing and main[0] in mixing and _unnumbered(it) == _unnumbered(main)]
    return tuple(it for it in catching if it in (main, *both_ways, *copies))


def _unnumbered(population: Population) -> list[str]:
    return sorted(name.rstrip("0123456789") for name in population)


def _is_recovery(move: Move, infected: Collection[str]) -> bool:
    return move.source in infected and move.target is not None and move.target not in infected


def _who_infects_whom(
    catching: Sequence[Population], moves: Sequence[Move], infected: Collection[str], probe: Probe
) -> dict[str, set[str]]:
    """Directly or through a reservoir. A population goes by the name of its first compartment."""
    head = {name: population[0] for population in catching for name in population}
    sources = list(infected)
    rates = probe.without([move.rate for move in moves], [set(infected) - {name} for name in sources])
    feeds = {
        name: {move.target or "" for move, rate in zip(moves, column, strict=True) if rate} - head.keys()
        for name, column in zip(sources, rates.T, strict=True)
    }
    infects: dict[str, set[str]] = {population[0]: set() for population in catching}
    for name in head.keys() & infected:
        for carrier in reached([name], feeds) & set(infected):
            column = rates[:, sources.index(carrier)]
            caught = [move.target for move, rate in zip(moves, column, strict=True) if rate and move.infection]
            infects[head[name]] |= {head[target] for target in caught if target}
    return infects

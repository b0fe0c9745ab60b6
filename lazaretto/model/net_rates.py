"""From flows as written to moves: net rates are split into their terms, and terms that cancel are joined.

    to S: -b*S*I     to I: b*S*I - g*I     to R: g*I        becomes        S → I: b*S*I     I → R: g*I

The moves add up to the same equations. They say who goes where, which R0, incidence and runs with chance need.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from .expression import Expression, Operation, names
from .flow import Flow, Move
from .probe import Probe
from .terms import Expander, Fingerprints, Term, sum_of

_ROUNDING = 1e-10
_MOST_RIVALS = 12  # among which every group of up to four is tried


@dataclass(eq=False)
class _Part:
    """One or more terms of a flow, running one way."""

    source: str | None
    target: str | None
    rate: Expression
    needs: frozenset[str]
    written: int
    total: str | None


def moves_of(flows: Sequence[Flow], probe: Probe, infected: Collection[str]) -> tuple[Move, ...]:
    """Flows that are neither split nor joined stay as they are, and keep their order."""
    expander = Expander(probe.compartments, probe.definitions)
    terms = [expander.terms(flow.rate) for flow in flows]
    split = [_split(flow, index, terms[index], probe) for index, flow in enumerate(flows)]
    net = {index for index, flow in enumerate(flows) if _runs_both_ways(flow, split[index])}
    has_net_equations = any(not (flows[index].source and flows[index].target) for index in net)

    parts: list[_Part] = []
    for index, flow in enumerate(flows):
        one_ended = not (flow.source and flow.target)
        if index in net or (one_ended and has_net_equations):
            parts += split[index]
        elif one_ended:
            parts.append(_whole(flow, index, probe))

    parts = _Joiner(probe, infected, flows).joined(parts, loosely=has_net_equations)
    return _with_infections(flows, _netted(parts, probe, infected), net, infected)


def _whole(flow: Flow, index: int, probe: Probe) -> _Part:
    return _Part(flow.source, flow.target, flow.rate, probe.needs([flow.rate])[0], index, flow.total)


def _split(flow: Flow, index: int, terms: list[Term], probe: Probe) -> list[_Part]:
    has_minus = any(term.sign < 0 for term in terms)
    if flow.source and flow.target and not has_minus:
        return []
    if flow.total and has_minus:  # the total counts the net rate
        return [_whole(flow, index, probe)]
    parts = []
    forward: dict[frozenset[str], list[Term]] = defaultdict(list)
    for term, needs in zip(terms, probe.needs([term.tree for term in terms]), strict=True):
        if term.sign < 0 and _runs_backward(flow, needs):
            parts.append(_Part(flow.target, flow.source, term.tree, needs, index, None))
        else:
            forward[needs].append(term)
    for needs, alike in forward.items():
        # Any other minus sign only lessens the terms beside it, as in (gamma - delta) * I.
        groups = [alike] if any(term.sign < 0 for term in alike) else [[term] for term in alike]
        parts += [_Part(flow.source, flow.target, sum_of(it), needs, index, flow.total) for it in groups]
    return parts


def _runs_backward(flow: Flow, needs: frozenset[str]) -> bool:
    """Whether a negative term is a flow of its own. People can only leave a compartment that holds some."""
    if flow.target is None:
        return needs != {flow.source}
    return flow.target in needs and flow.source not in needs


def _runs_both_ways(flow: Flow, parts: list[_Part]) -> bool:
    return any(part.source != flow.source for part in parts)


class _Joiner:
    """Pairs what leaves one compartment with the same amount arriving in others."""

    def __init__(self, probe: Probe, infected: Collection[str], flows: Sequence[Flow]) -> None:
        self._prints = Fingerprints(probe.definitions)
        self._infected = infected
        trees = [*probe.definitions.values(), *(flow.rate for flow in flows)]
        self._read = {name for tree in trees for name in names(tree)}

    def joined(self, parts: list[_Part], loosely: bool) -> list[_Part]:
        """With `loosely`, one term may also match several, or a fixed share of another."""
        # A count of cases has the same term as the infected, but it is the infected whom people join.
        arrivals = sorted(
            (part for part in parts if part.source is None),
            key=lambda part: (part.target not in self._infected, part.target not in self._read),
        )
        self._size = {part: self._prints.of(part.rate) for part in parts}
        self._arrivals: dict[frozenset[str], list[_Part]] = defaultdict(list)
        for part in arrivals:
            self._arrivals[part.needs].append(part)
        removals = [part for part in parts if part.target is None and part.source in part.needs]

        absorbed = set()
        for most in (1, 4) if loosely else (1,):
            for removal in removals:
                if removal not in absorbed and self._absorb(removal, most):
                    absorbed.add(removal)
        for removal in removals if loosely else ():
            if removal not in absorbed:
                self._take_shares(removal)
        return [part for part in parts if part not in absorbed]

    def _rivals(self, removal: _Part) -> list[_Part]:
        return [
            part
            for part in self._arrivals[removal.needs]
            if part.source is None and part.target != removal.source and removal.total in (None, part.total)
        ]

    def _groups(self, removal: _Part, most: int) -> Iterator[tuple[_Part, ...]]:
        rivals = self._rivals(removal)
        yield from ((part,) for part in rivals)
        for count in range(2, most + 1):
            yield from combinations(rivals[:_MOST_RIVALS], count)

    def _absorb(self, removal: _Part, most: int) -> bool:
        wanted = self._size[removal]
        for group in self._groups(removal, most):
            gap = sum(self._size[part] for part in group) - wanted
            if (np.abs(gap) < _ROUNDING * np.abs(wanted)).all():
                for part in group:
                    part.source = removal.source
                return True
        return False

    def _take_shares(self, removal: _Part) -> None:
        """0.12*I leaves and 0.1*I arrives: the other 0.02*I is still a removal."""
        left = 1.0
        for part in self._rivals(removal):
            with np.errstate(all="ignore"):
                shares = self._size[part] / self._size[removal]
                is_fixed_share = np.ptp(shares) < _ROUNDING and 0 < shares[0] <= left
            if is_fixed_share:
                part.source = removal.source
                left -= float(shares[0])
        if left < 1:
            removal.rate = Operation("*", (left, removal.rate))


def _netted(parts: list[_Part], probe: Probe, infected: Collection[str]) -> list[_Part]:
    """Take back a split that cut one flow in two, as with b*S*I - u*b*S*I, where nobody goes from I to S."""
    by_ends: dict[tuple[str | None, str | None], list[_Part]] = defaultdict(list)
    for part in parts:
        by_ends[part.source, part.target].append(part)
    gone = set()
    for part in parts:
        for other in by_ends.get((part.target, part.source), ()):
            if part not in gone and other not in gone and _lessens(other, part, probe, infected):
                part.rate = Operation("-", (part.rate, other.rate))
                gone.add(other)
    return [part for part in parts if part not in gone]


def _lessens(other: _Part, part: _Part, probe: Probe, infected: Collection[str]) -> bool:
    if part.total or other.total:
        return False
    if part.source and part.target:
        forward, backward = probe.without([part.rate, other.rate], [()])[:, 0]
        return part.needs == other.needs and part.source in part.needs and forward > backward
    # b*I - b*I*I/N
    own = set(names(part.rate))
    is_multiple = own < set(names(other.rate)) and not own <= set(probe.compartments)
    return part.target in infected and part.written == other.written and is_multiple


def _likeness(part: _Part, infected: Collection[str]) -> int:
    """How much a part looks like new infections: 2 for a meeting, 1 for cases that breed cases, and 0 for neither."""
    if part.target not in infected:
        return 0
    drivers = part.needs - {part.source}
    if part.source in infected:
        return 2 * bool(drivers.intersection(infected))
    if part.source or len(drivers) > 1:
        return 2 * bool(drivers)
    return int(bool(drivers))


def _infections_among(parts: list[_Part], infected: Collection[str], is_marked: bool) -> set[_Part]:
    least = max([1, *(_likeness(part, infected) for part in parts)])
    found = [part for part in parts if _likeness(part, infected) >= least]
    if least == 1:
        # b*(N - I)*I/N rather than immigrants at p*I, where both are there.
        crowded = [part for part in found if len(list(names(part.rate))) > 2]
        found = crowded or found
    if is_marked and not found:
        found = [part for part in parts if part.target in infected]
    return set(found)


def _with_infections(
    flows: Sequence[Flow], parts: list[_Part], net: set[int], infected: Collection[str]
) -> tuple[Move, ...]:
    """A marked net flow has infections among its terms. Where no flow at all is marked, any net flow may."""
    by_flow: dict[int, list[_Part]] = defaultdict(list)
    for part in parts:
        by_flow[part.written].append(part)
    infections: set[_Part] = set()
    if not any(flow.infection for flow in flows):
        infections = _infections_among([part for part in parts if part.written in net], infected, is_marked=False)

    moves = []
    for index, flow in enumerate(flows):
        if flow.source and flow.target and index not in net:
            moves.append(Move(flow.source, flow.target, flow.rate, flow.infection, flow.total, index))
            continue
        if flow.infection and index in net:
            infections |= _infections_among(by_flow[index], infected, is_marked=True)
        elif flow.infection:
            infections.update(by_flow[index])
        moves += _gathered(by_flow[index], infections)
    return tuple(moves)


def _gathered(parts: list[_Part], infections: set[_Part]) -> list[Move]:
    """One move for the parts that have the same ends and kind."""
    rates: dict[Move, list[Term]] = defaultdict(list)
    for part in parts:
        rates[Move(part.source, part.target, 0.0, part in infections, part.total, part.written)].append(
            Term(1, part.rate)
        )
    return [replace(move, rate=sum_of(terms)) for move, terms in rates.items()]

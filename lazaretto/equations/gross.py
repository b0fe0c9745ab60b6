"""Each compartment's gross inflow and outflow, with every rate taken apart into what it adds and what it takes.

`r*S*(1 - S/K)` is then an inflow `r*S` and an outflow `r*S*S/K`. Both are positive, so they have logarithms.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .compiled import Equations, Linearised, graph_of
from .graph import Graph


class Side(NamedTuple):
    amount: np.ndarray
    """(members, compartments)"""
    gradient: np.ndarray
    """(members, compartments, compartments)"""


class Gross:
    def __init__(self, equations: Equations) -> None:
        # A graph of its own, because other threads may be reading that of the equations.
        graph, scope = graph_of(equations.model)
        rates = [graph.add(move.rate, scope) for move in equations.model.moves]
        parts = _signed_parts(graph, max(rates))
        terms = [
            (node, sign * column)
            for rate, column in zip(rates, equations.stoichiometry.T, strict=True)
            for node, sign in zip(parts[rate], (1, -1), strict=True)
            if sign > 0 or node != graph.zero
        ]
        nodes = [node for node, _ in terms]
        signs = np.column_stack([column for _, column in terms])
        self._adds = np.maximum(signs, 0)
        self._takes = np.maximum(-signs, 0)
        self._linearised = Linearised(graph, equations.size, nodes, graph.gradients(nodes))

    def __call__(self, x: np.ndarray, p: np.ndarray) -> tuple[Side, Side]:
        """The inflows and the outflows."""
        values, gradients = self._linearised(x, p)
        adds, takes = self._adds, self._takes
        with np.errstate(all="ignore"):
            if (negative := values < 0).any():  # a parameter, a sine or a logarithm can still turn a term round
                values = np.hstack([values * ~negative, -values * negative])
                gradients = np.hstack([gradients * ~negative[:, :, None], -gradients * negative[:, :, None]])
                adds, takes = np.hstack([adds, takes]), np.hstack([takes, adds])
            return Side(values @ adds.T, adds @ gradients), Side(values @ takes.T, takes @ gradients)


@lru_cache(maxsize=48)
def gross_of(equations: Equations) -> Gross:
    return Gross(equations)


def _signed_parts(graph: Graph, last: int) -> list[tuple[int, int]]:
    """For each node, two nodes whose difference it is. What involves no compartment stays whole: (1 - p)."""
    parts: list[tuple[int, int]] = []
    with_state: set[int] = set()
    for node in range(last + 1):
        op = graph.nodes[node][0]
        arguments = graph.arguments(node)
        if op == "state" or with_state.intersection(arguments):
            with_state.add(node)
        if node not in with_state or op not in ("+", "-", "neg", "*", "/"):
            parts.append((node, graph.zero))
            continue
        plus, minus = parts[arguments[0]]
        other_plus, other_minus = parts[arguments[-1]]
        if op == "-":
            other_plus, other_minus = other_minus, other_plus
        if op == "neg":
            parts.append((minus, plus))
        elif op == "/":
            parts.append((graph.apply("/", plus, arguments[1]), graph.apply("/", minus, arguments[1])))
        elif op == "*":
            alike = graph.total([graph.apply("*", plus, other_plus), graph.apply("*", minus, other_minus)])
            unlike = graph.total([graph.apply("*", plus, other_minus), graph.apply("*", minus, other_plus)])
            parts.append((alike, unlike))
        else:
            parts.append((graph.total([plus, other_plus]), graph.total([minus, other_minus])))
    return parts

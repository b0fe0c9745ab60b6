"""Sums that together are a matrix times a vector, as the contacts between age groups are, and their evaluation."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..deadline import check_time
from .graph import Graph

_LEAST_SIDE = 8  # a smaller product is quicker term by term


class Product(NamedTuple):
    inputs: tuple[int, ...]
    rows: dict[int, list[int]]
    """For the node of each sum, those of its coefficients, which need only parameters."""


def _terms(graph: Graph, node: int, uses: Counter[int], varies: Container[int]) -> dict[int, int] | None:
    """The coefficient of each input, if the node is such a sum and nothing else needs its parts."""
    found: dict[int, int] = {}
    pending = list(graph.arguments(node))
    while pending:
        part = pending.pop()
        op, arguments = graph.nodes[part][0], graph.arguments(part)
        moving = [it for it in arguments if it in varies]
        if uses[part] == 1 and op == "+":
            pending += arguments
        elif op == "*" and len(moving) == 1 and moving[0] not in found:
            found[moving[0]] = arguments[1 - arguments.index(moving[0])]
        else:
            return None
    return found


def products_in(graph: Graph, uses: Counter[int], varies: Container[int]) -> list[Product]:
    """`uses` counts how often each node is needed; `varies` has those that need the state or the time."""
    by_inputs: dict[tuple[int, ...], dict[int, list[int]]] = defaultdict(dict)
    for node in sorted(uses):
        if graph.nodes[node][0] != "+" or node not in varies:
            continue
        check_time("compiling the model")
        terms = _terms(graph, node, uses, varies)
        if terms and len(terms) >= _LEAST_SIDE:
            by_inputs[tuple(sorted(terms))][node] = [terms[it] for it in sorted(terms)]
    # The first terms of each sum are such a sum too. Only the whole ones are wanted.
    large = [Product(inputs, rows) for inputs, rows in by_inputs.items() if len(rows) >= _LEAST_SIDE]
    return [it for it in large if not any(set(it.inputs) < set(other.inputs) for other in large)]


def stacked(values: Sequence[Any]) -> np.ndarray:
    """Numbers, or arrays with an entry for each member, or some of each."""
    is_mixed = len({type(value) is np.ndarray for value in values}) > 1
    return np.array(np.broadcast_arrays(*values) if is_mixed else values)


def matrix(columns: int, *entries: Any) -> np.ndarray:
    """(rows, columns), with the members last if the entries differ among them."""
    flat = stacked(entries)
    return flat.reshape(-1, columns, *flat.shape[1:])


def product(coefficients: np.ndarray, *inputs: Any) -> np.ndarray:
    vector = stacked(inputs)
    return coefficients @ vector if coefficients.ndim == 2 else np.einsum("rc...,c...->r...", coefficients, vector)

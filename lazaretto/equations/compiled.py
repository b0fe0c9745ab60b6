"""A model's equations, compiled once and shared by every scenario of that model.

Arrays have members first: states are (members, compartments) and parameters (members, parameters). Either may
have a single row that serves all members.
"""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .. import limits
from ..errors import at
from ..lazy import cached_property
from ..model.expression import TIME
from ..model.flow import Flow
from ..model.model import Model
from .codegen import array_function, scalar_function
from .graph import Graph


class Equations:
    """ "Flows" here are the model's moves, each of which runs one way. Only the slopes use the flows as written."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.size = len(model.compartments)
        self.index = {name: i for i, name in enumerate(model.compartments)}
        self.infected = np.array([self.index[name] for name in model.carriers], dtype=int)
        """Marked in the file or not."""
        self.uninfected = np.setdiff1d(np.arange(self.size), self.infected)
        self.is_infected = np.isin(np.arange(self.size), self.infected)
        self.is_infection = np.array([move.infection for move in model.moves])
        self.sources = np.array([self.index.get(move.source or "", -1) for move in model.moves])
        self.targets = np.array([self.index.get(move.target or "", -1) for move in model.moves])
        self.entries = np.flatnonzero(np.isin(self.infected, self.targets[self.is_infection]))
        """The places among the infected where new cases arrive."""
        self.stoichiometry = self._stoichiometry(model.moves)
        """(compartments, flows): +1 where a flow arrives, -1 where it leaves."""
        self.tallies = np.array(
            [
                self._infections_in(model.hosts),
                *([move.total == name for move in model.moves] for name in model.totals),
                *(self._infections_in(population) for population in model.other_populations),
            ]
        )
        """(tallies, flows): what feeds the hosts' infections, each named total, and each other population's infections."""
        self.width = self.size + len(self.tallies)
        """The solver's state holds the compartments, then the tallies."""
        self._build_graph()

    def _stoichiometry(self, flows: Sequence[Flow]) -> np.ndarray:
        return np.array(
            [[(flow.target == name) - (flow.source == name) for flow in flows] for name in self.model.compartments],
            dtype=float,
        )

    def _infections_in(self, compartments: Collection[str]) -> list[bool]:
        return [move.infection and move.target in compartments for move in self.model.moves]

    def _build_graph(self) -> None:
        self.graph, self._scope = graph_of(self.model)
        self._written_nodes: list[int] = []
        for number, flow in enumerate(self.model.flows, 1):
            with at(f"flow {number}, rate"):
                self._written_nodes.append(self.graph.add(flow.rate, self._scope))
        self.rate_nodes = [self.graph.add(move.rate, self._scope) for move in self.model.moves]
        self._slope_nodes = [
            *self._sums(self._stoichiometry(self.model.flows), self._written_nodes),
            *self._sums(self.tallies, self.rate_nodes),
        ]
        self.budget = min(limits.RATE_EVALUATIONS, limits.RATE_EVALUATIONS * 400 // len(self.graph.nodes))
        """Evaluations allowed in one run: fewer for a large model, so that the time stays bounded."""
        self.gradient_nodes = self.graph.gradients(self.rate_nodes)

    def _sums(self, signs: np.ndarray, nodes: list[int]) -> list[int]:
        terms = np.array(nodes)
        return [self.graph.total(terms[row > 0].tolist(), terms[row < 0].tolist()) for row in signs]

    def _array_function(self, nodes: list[int]) -> Callable[..., Any]:
        return array_function(self.graph, self.size, {(i,): node for i, node in enumerate(nodes)})

    @cached_property
    def bind_scalar(self) -> Callable[..., Any]:
        return scalar_function(self.graph, self.size, self._slope_nodes)

    @cached_property
    def bind_slopes(self) -> Callable[..., Any]:
        return self._array_function(self._slope_nodes)

    @cached_property
    def bind_rates(self) -> Callable[..., Any]:
        return self._array_function(self.rate_nodes)

    @cached_property
    def _bind_written(self) -> Callable[..., Any]:
        return self._array_function(self._written_nodes)

    @cached_property
    def _bind_definitions(self) -> Callable[..., Any]:
        return self._array_function([self._scope[name] for name in self.model.definitions])

    @cached_property
    def linearised(self) -> "Linearised":
        """`(x, p, t)` gives the rates (members, flows) and their exact derivatives (members, flows, compartments)."""
        return Linearised(self.graph, self.size, self.rate_nodes, self.gradient_nodes)

    def _call(self, bind: Callable[..., Any], count: int, x: np.ndarray, p: np.ndarray, t: Any) -> Any:
        return _filled(bind, (count,), x[:, : self.size], p, t).T

    def rates(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """(members, flows)"""
        return self._call(self.bind_rates, len(self.rate_nodes), x, p, t)

    def written_rates(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """(members, flows of the file)"""
        return self._call(self._bind_written, len(self._written_nodes), x, p, t)

    def slopes(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """(members, width): the rate of change of each compartment and tally."""
        return self._call(self.bind_slopes, self.width, x, p, t)

    def definition(self, name: str, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        names = list(self.model.definitions)
        return self._call(self._bind_definitions, len(names), x, p, t)[:, names.index(name)]

    def few(self, wanted: int) -> int:
        """At how many states to look at the derivatives: fewer than wanted where a large model makes each look slow."""
        return max(4, min(wanted, self.chunk(500_000)))

    def chunk(self, cells: int = 4_000_000) -> int:
        """How many members' derivatives fit in an array of about this many cells."""
        return max(1, cells // (len(self.rate_nodes) * (self.size + 1)))


class Linearised:
    """Some nodes of a graph, evaluated together with their derivatives because the two share most of their work."""

    def __init__(self, graph: Graph, size: int, nodes: list[int], gradients: list[dict[int, int]]) -> None:
        outputs: dict[tuple[int, ...], int] = {(row, size): node for row, node in enumerate(nodes)}
        for row, gradient in enumerate(gradients):
            outputs |= {(row, state): node for state, node in gradient.items()}
        self._bind = array_function(graph, size, outputs)
        self._size = size
        self._count = len(nodes)

    def __call__(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> tuple[np.ndarray, np.ndarray]:
        both = _filled(self._bind, (self._count, self._size + 1), x[:, : self._size], p, t).transpose(2, 0, 1)
        return both[:, :, -1], both[:, :, :-1]


def _filled(bind: Callable[..., Any], shape: tuple[int, ...], x: np.ndarray, p: np.ndarray, t: Any) -> np.ndarray:
    """A generated function's outputs, with the members last."""
    members = len(x) if len(p) == 1 else len(p)
    out = np.zeros((*shape, members), dtype=np.result_type(x, p))
    if not members:
        return out
    # A single row goes in as NumPy scalars, which are several times faster than arrays of one.
    states = x[0] if len(x) == 1 else x.T
    with np.errstate(all="ignore"):
        is_alike = len(p) == 1 or (p == p[0]).all()
        fill = _bound(bind, p[0].tobytes(), p.dtype) if is_alike else bind(p.T)
        fill(states, t, out)
    return out


@lru_cache(maxsize=64)
def _bound(bind: Callable[..., Any], row: bytes, dtype: np.dtype) -> Callable[..., Any]:
    """One scenario asks many times, and with age groups the part that needs only parameters is the larger."""
    return bind(np.frombuffer(row, dtype))


def graph_of(model: Model) -> tuple[Graph, dict[str, int]]:
    """A new graph, and the node of every name that a rate may use."""
    graph = Graph()
    scope = {TIME: graph.node("time", 0)}
    scope |= {name: graph.node("parameter", i) for i, name in enumerate(model.parameters)}
    scope |= {name: graph.node("state", i) for i, name in enumerate(model.compartments)}
    for name, tree in model.definitions.items():
        with at(f"definition {name}"):
            scope[name] = graph.add(tree, scope)
    return graph, scope


@lru_cache(maxsize=48)
def equations_of(model: Model) -> Equations:
    return Equations(model)

"""A model's equations, compiled once and shared by every scenario of that model.

Arrays have members first: states are (members, compartments) and parameters (members, parameters). Either may
have a single row that serves all members.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .. import limits
from ..errors import at
from ..lazy import cached_property
from ..model.expression import TIME
from ..model.model import Model
from .codegen import array_function, scalar_function
from .graph import Graph


class Equations:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.size = len(model.compartments)
        self.index = {name: i for i, name in enumerate(model.compartments)}
        self.infected = np.array([self.index[name] for name in model.infected], dtype=int)
        self.uninfected = np.setdiff1d(np.arange(self.size), self.infected)
        flows = model.flows
        self.is_infection = np.array([flow.infection for flow in flows])
        self.sources = np.array([self.index.get(flow.source or "", -1) for flow in flows])
        self.targets = np.array([self.index.get(flow.target or "", -1) for flow in flows])
        rows = np.arange(self.size)[:, None]
        self.stoichiometry = (rows == self.targets).astype(float) - (rows == self.sources)
        """(compartments, flows): +1 where a flow arrives, -1 where it leaves."""
        unit = model.quantity(model.focus).unit  # infected mosquitoes are not added to infected people
        counted = [flow.infection and model.quantity(flow.target or "").unit == unit for flow in flows]
        self.tallies = np.array(
            [
                counted if any(counted) else self.is_infection,
                *([flow.total == name for flow in flows] for name in model.totals),
            ]
        )
        """(tallies, flows): which flows feed cumulative infections, then each named total."""
        self.width = self.size + len(self.tallies)
        """The solver's state holds the compartments, then the tallies."""
        self._build_graph()

    def _build_graph(self) -> None:
        model, graph = self.model, Graph()
        scope = {TIME: graph.node("time", 0)}
        scope |= {name: graph.node("parameter", i) for i, name in enumerate(model.parameters)}
        scope |= {name: graph.node("state", i) for i, name in enumerate(model.compartments)}
        for name, tree in model.definitions.items():
            with at(f"definition {name}"):
                scope[name] = graph.add(tree, scope)
        self.rate_nodes: list[int] = []
        for number, flow in enumerate(model.flows, 1):
            with at(f"flow {number}, rate"):
                self.rate_nodes.append(graph.add(flow.rate, scope))
        rates = np.array(self.rate_nodes)
        balance = np.vstack([self.stoichiometry, self.tallies])
        self._slope_nodes = [graph.total(rates[row > 0].tolist(), rates[row < 0].tolist()) for row in balance]
        self.budget = min(limits.RATE_EVALUATIONS, limits.RATE_EVALUATIONS * 400 // len(graph.nodes))
        """Evaluations allowed in one run: fewer for a large model, so that the time stays bounded."""
        self.gradient_nodes = graph.gradients(self.rate_nodes)
        self.graph, self._scope = graph, scope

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
    def _bind_definitions(self) -> Callable[..., Any]:
        return self._array_function([self._scope[name] for name in self.model.definitions])

    @cached_property
    def _bind_gradients(self) -> Callable[..., Any]:
        """The rates in the last column, beside their derivatives, because the two share most of their work."""
        outputs: dict[tuple[int, ...], int] = {(flow, self.size): node for flow, node in enumerate(self.rate_nodes)}
        for flow, gradient in enumerate(self.gradient_nodes):
            outputs |= {(flow, state): node for state, node in gradient.items()}
        return array_function(self.graph, self.size, outputs)

    def _call(self, bind: Callable[..., Any], shape: tuple[int, ...], x: np.ndarray, p: np.ndarray, t: Any) -> Any:
        members = len(x) if len(p) == 1 else len(p)
        out = np.zeros((*shape, members), dtype=np.result_type(x, p))
        # A single row goes in as NumPy scalars, which are several times faster than arrays of one.
        states = x[0, : self.size] if len(x) == 1 else x.T[: self.size]
        with np.errstate(all="ignore"):
            bind(p[0] if len(p) == 1 else p.T)(states, t, out)
        return out

    def rates(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """(members, flows)"""
        return self._call(self.bind_rates, (len(self.rate_nodes),), x, p, t).T

    def slopes(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """(members, width): the rate of change of each compartment and tally."""
        return self._call(self.bind_slopes, (self.width,), x, p, t).T

    def definition(self, name: str, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
        names = list(self.model.definitions)
        return self._call(self._bind_definitions, (len(names),), x, p, t)[names.index(name)]

    def linearised(self, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> tuple[np.ndarray, np.ndarray]:
        """The rates (members, flows) and their exact derivatives (members, flows, compartments)."""
        both = self._call(self._bind_gradients, (len(self.rate_nodes), self.size + 1), x, p, t).transpose(2, 0, 1)
        return both[:, :, -1], both[:, :, :-1]

    def chunk(self, cells: int = 4_000_000) -> int:
        """How many members' derivatives fit in an array of about this many cells."""
        return max(1, cells // (len(self.rate_nodes) * (self.size + 1)))


@lru_cache(maxsize=48)
def equations_of(model: Model) -> Equations:
    return Equations(model)

"""What the wiring of a model implies, given which parameters are zero."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .compiled import Equations
from .graph import TIME_INPUT


@dataclass(frozen=True, eq=False)
class Structure:
    timed: bool
    """Some rate depends on t."""
    active: np.ndarray
    """For each flow, whether it can be other than zero."""
    live: np.ndarray
    """The compartments that are more than pure tallies: infected, or read by some rate."""
    susceptible: np.ndarray
    origins: np.ndarray
    """[i, j] is true where the people in i would be in susceptible compartment j had there been no disease."""
    closed: bool
    """Nobody is born, and nobody uninfected leaves."""
    strains: tuple[np.ndarray, ...]
    """Each group of infected compartments that can sustain itself."""
    transmitting: np.ndarray
    """The infected compartments whose people infect, or may yet. Those in isolation for good are not among them."""


def _reachable(edges: np.ndarray) -> np.ndarray:
    """From each row to each column, in any number of steps or none. SciPy's graphs are slow to import."""
    reach = (edges != 0) | np.eye(len(edges), dtype=bool)
    while ((further := reach.astype(float) @ reach > 0) != reach).any():
        reach = further
    return reach


def _components(edges: np.ndarray) -> np.ndarray:
    """A label from 0 up for each node, shared by those that can reach each other."""
    reach = _reachable(edges)
    return np.unique((reach & reach.T).argmax(axis=1), return_inverse=True)[1]


def _risks(equations: Equations) -> np.ndarray:
    """How fast one person in each compartment is infected, at the file's values with one person everywhere."""
    p = np.array([[item.value or 0.37 for item in equations.model.file.parameters.values()]])
    rates = np.nan_to_num(equations.rates(np.ones((1, equations.size)), p)[0])
    return np.asarray((equations.stoichiometry < 0) @ (rates * equations.is_infection))


@lru_cache(maxsize=256)
def structure_of(equations: Equations, zero_parameters: frozenset[int] = frozenset()) -> Structure:
    size, sources, targets = equations.size, equations.sources, equations.targets
    inputs = equations.graph.inputs(equations.rate_nodes, {("parameter", index) for index in zero_parameters})
    active = np.array([found is not None for found in inputs])
    reads = np.array([[state in (found or ()) for state in range(size)] for found in inputs])
    infected = np.isin(np.arange(size), equations.infected)
    infecting = active & equations.is_infection

    moves = np.zeros((size, size), dtype=bool)
    inner = (sources >= 0) & (targets >= 0) & (active | equations.is_infection)
    moves[sources[inner], targets[inner]] = True
    susceptible = np.isin(np.arange(size), sources[equations.is_infection]) & ~infected
    after_infection = np.asarray(_reachable(moves & ~susceptible)[infected].any(axis=0))
    reinfected: np.ndarray = _reachable(moves)[infected].any(axis=0) & susceptible
    if (never := susceptible & ~reinfected).any():
        # The partly immune go back to the never-infected. A less susceptible group, such as the vaccinated, is no home.
        risk = _risks(equations)
        after_infection |= reinfected & (risk <= risk[never].max() * (1 + 1e-9))
    homes = susceptible & ~after_infection
    origins = _reachable(moves & ~homes).T & homes & after_infection[:, None]

    drives = _drives(equations, zero_parameters)
    feeds = drives.T.astype(float) @ (equations.stoichiometry.T > 0) * np.outer(infected, infected)
    group = _components(feeds)
    transmitting = infected & _reachable(feeds)[:, drives[infecting].any(axis=0) & infected].any(axis=1)
    return Structure(
        timed=any(TIME_INPUT in found for found in inputs if found),
        active=active,
        live=np.flatnonzero(infected | reads.any(axis=0)),
        susceptible=np.flatnonzero(susceptible),
        origins=origins,
        closed=not (active & ((sources < 0) | ((targets < 0) & ~infected[sources]))).any(),
        strains=tuple(np.flatnonzero(group == label) for label in np.unique(group[targets[infecting]])),
        transmitting=np.flatnonzero(transmitting if transmitting.any() else infected),
    )


def structure_under(equations: Equations, p: np.ndarray) -> Structure:
    """For one row of parameters."""
    return structure_of(equations, frozenset(np.flatnonzero(p == 0).tolist()))


def _drives(equations: Equations, zero_parameters: frozenset[int]) -> np.ndarray:
    """(flows, compartments): what drives each flow while cases are few, as opposed to being counted in a denominator."""
    slopes = {
        (flow, state): node
        for flow, gradient in enumerate(equations.gradient_nodes)
        for state, node in gradient.items()
    }
    zeros = {("state", index) for index in equations.infected} | {("parameter", index) for index in zero_parameters}
    drives = np.zeros((len(equations.rate_nodes), equations.size), dtype=bool)
    for place, inputs in zip(slopes, equations.graph.inputs(list(slopes.values()), zeros), strict=True):
        drives[place] = inputs is not None
    return drives


@lru_cache(maxsize=48)
def transmitters_of(equations: Equations) -> set[int]:
    """The compartments that drive an infection flow."""
    return set(np.flatnonzero(_drives(equations, frozenset())[equations.is_infection].any(axis=0)).tolist())


@lru_cache(maxsize=48)
def downstream_of(equations: Equations, closed_flows: frozenset[int] = frozenset()) -> np.ndarray:
    """[i, j] is true where a person in i can come to be in j."""
    moves = np.zeros((equations.size, equations.size), dtype=bool)
    inner = (equations.sources >= 0) & (equations.targets >= 0)
    inner[list(closed_flows)] = False
    moves[equations.sources[inner], equations.targets[inner]] = True
    return _reachable(moves)


@lru_cache(maxsize=48)
def groups_of(equations: Equations) -> np.ndarray:
    """A label for each compartment, shared by those that flows connect. Hosts and vectors are two groups."""
    downstream = downstream_of(equations)
    return _components(downstream | downstream.T)


@lru_cache(maxsize=48)
def linear_without_disease(equations: Equations) -> bool:
    """Then there is just one disease-free state for given totals."""
    slopes = [
        node
        for gradient in equations.gradient_nodes
        for state, node in gradient.items()
        if state in equations.uninfected
    ]
    return not any(equations.graph.inputs(slopes, {("state", index) for index in equations.infected}))


@lru_cache(maxsize=48)
def disease_free_parameters(equations: Equations) -> list[int]:
    """Those that play a part while nobody is infected."""
    zeros = {("state", index) for index in equations.infected}
    return sorted(equations.graph.parameters_of(equations.rate_nodes, zeros))


@lru_cache(maxsize=48)
def has_arrivals(equations: Equations) -> bool:
    """Whether anything but an infection adds to the infected."""
    gains = equations.stoichiometry[equations.infected].sum(axis=0) > 0
    return bool((gains & ~equations.is_infection).any())

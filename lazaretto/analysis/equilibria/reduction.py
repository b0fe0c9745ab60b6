"""Endemic equilibria from one equation in one unknown, for the many models that allow it.

Suppose that every infection moves people the same way, by the vector c, and that all other rates are linear, so that
x′ = b + Ax + cu, where u is the incidence. At rest, x = x₀ − A⁻¹cu, where x₀ is the disease-free state. So the endemic
equilibria are the roots of incidence(x(u)) / u = 1, between u = 0 and the u at which some compartment is empty.
"""

from functools import lru_cache

import numpy as np

from ...equations.compiled import Equations
from ..reproduction.threshold import Threshold

_LOGITS = np.linspace(-28, 28, 225)  # of u as a share of its greatest value: fine near both ends
_ZOOM = np.linspace(0, 1, 513)  # so fine that two steps along the secant reach the root
_NEAR_MISS = 0.02  # a curve that turns this close to 1 may hide two roots between its points
_AT_THRESHOLD = 1e-6


@lru_cache(maxsize=256)
def _applies(equations: Equations, zero_parameters: frozenset[int]) -> bool:
    moves = equations.stoichiometry[:, equations.is_infection]
    if not moves.size or (moves != moves[:, :1]).any():
        return False
    slopes = [
        node
        for gradient, is_infection in zip(equations.gradient_nodes, equations.is_infection, strict=True)
        if not is_infection
        for node in gradient.values()
    ]
    return not any(equations.graph.inputs(slopes, {("parameter", index) for index in zero_parameters}))


def endemic_by_reduction(threshold: Threshold) -> np.ndarray | None:
    """Those of a system with one member, as rows, smallest first. None where the method does not apply."""
    system = threshold.system
    equations = system.equations
    is_plain = threshold.exists[0] and threshold.comes_to_rest
    if not is_plain or not _applies(equations, frozenset(np.flatnonzero(system.p[0] == 0).tolist())):
        return None
    healthy = threshold.resting[0]
    direction = _direction(threshold)
    if direction is None or not (direction < 0).any():
        return None
    is_drained = direction < 0
    greatest = np.min(healthy[is_drained] / -direction[is_drained])
    if greatest <= 0:  # any incidence would make a compartment negative
        return np.empty((0, equations.size))

    def incidence_at(logits: np.ndarray) -> np.ndarray:
        return greatest / (1 + np.exp(-logits.ravel()))

    def excess(logits: np.ndarray) -> np.ndarray:
        incidence = incidence_at(logits)
        rates = equations.rates(healthy + incidence[:, None] * direction, system.p)
        return (rates @ equations.is_infection / incidence - 1).reshape(logits.shape)

    scan = excess(_LOGITS)
    if not np.isfinite(scan).all() or abs(scan[0]) < _AT_THRESHOLD or _nearly_touches(scan):
        return None
    cells = np.flatnonzero(np.diff(scan > 0))
    if not len(cells):
        return np.empty((0, equations.size))

    logits = _LOGITS[cells, None] + (_LOGITS[1] - _LOGITS[0]) * _ZOOM
    values = excess(logits)
    each = np.arange(len(cells))
    cells = np.diff(values > 0).argmax(axis=1)
    before = values[each, cells]
    after = values[each, cells + 1]
    if (before * after > 0).any() or (before == after).any():
        return None
    slopes = (after - before) / (logits[0, 1] - logits[0, 0])
    roots = logits[each, cells] - before / slopes
    roots -= excess(roots) / slopes
    return healthy + incidence_at(roots)[:, None] * direction


def _direction(threshold: Threshold) -> np.ndarray | None:
    """−A⁻¹c, which is zero for pure tallies. None if A is singular, as it is where a total is conserved."""
    system = threshold.system
    equations = system.equations
    live = system.structure.live
    gradients = equations.linearised(threshold.resting, system.p)[1][0]
    is_linear = ~equations.is_infection
    A = equations.stoichiometry[live][:, is_linear] @ gradients[is_linear][:, live]
    if not np.isfinite(A).all() or np.linalg.cond(A) > 1e10:
        return None
    direction = np.zeros(equations.size)
    direction[live] = -np.linalg.solve(A, equations.stoichiometry[live, equations.is_infection.argmax()])
    direction[np.abs(direction) < 1e-15 * np.abs(direction).max()] = 0
    return direction


def _nearly_touches(scan: np.ndarray) -> bool:
    distance = np.abs(scan)
    middle = distance[1:-1]
    is_closest = (middle < distance[:-2] * (1 - 1e-9)) & (middle < distance[2:] * (1 - 1e-9))
    stays_on_one_side = scan[:-2] * scan[2:] > 0
    return bool((is_closest & stays_on_one_side & (middle < _NEAR_MISS)).any())

"""How R0 answers to each parameter in force."""

import numpy as np

from ...equations.generations import split_matrices
from ...scenario.batch import Batch
from ..basics import Basics
from ..equilibria.system import System, systems
from ..reproduction.threshold import Threshold

_STEP = 1e-30
_DIFFERENCE = 1e-3


def _each_scaled(analysis: Basics, factor: complex) -> tuple[np.ndarray, np.ndarray]:
    """Parameters and starting values, with row j having parameter j multiplied by `factor`."""
    scenario, names = analysis.scenario, analysis.scenario.model.parameters
    factors = np.where(np.eye(len(names), dtype=bool), factor, 1.0)
    batch = Batch(scenario, {name: scenario.parameters[name] * factors[:, j] for j, name in enumerate(names)})
    return analysis.threshold.system.p * factors, batch.start


def elasticities(analysis: Basics) -> dict[str, float]:
    """∂ ln R0 / ∂ ln p, largest first; empty where R0 is undefined or zero.

    By complex step, which is exact to rounding. One Newton step carries it through the disease-free state.
    """
    threshold, names = analysis.threshold, analysis.scenario.model.parameters
    if not analysis.R0 or not names:
        return {}
    if threshold.cycle:
        return _largest_first(_by_differences(analysis))
    equations, (p, start) = threshold.system.equations, _each_scaled(analysis, 1 + 1j * _STEP)
    values, vectors = np.linalg.eig(threshold.F[0] @ np.linalg.inv(threshold.V[0]))
    right = vectors[:, values.real.argmax()].real
    values, vectors = np.linalg.eig((threshold.F[0] @ np.linalg.inv(threshold.V[0])).T)
    left = vectors[:, values.real.argmax()].real
    found = {}
    for index, name in enumerate(names):
        block = System(equations, threshold.system.structure, p[[index]], start[[index]]).healthy
        who, state = np.zeros(1, dtype=int), block.origin if threshold.from_start[0] else threshold.state + 0j
        if len(block.unknowns) and not threshold.from_start[0]:
            tallies = np.setdiff1d(equations.uninfected, block.unknowns)
            state[:, tallies] = block.origin[:, tallies]
            state[:, block.unknowns] += 1j * block.newton_step(state, who, *block.linearise(state, who)).imag
        F, V = split_matrices(equations, block.linearise(state, who)[1][:, :, equations.infected])
        change = left @ (F[0] @ np.linalg.inv(V[0])).imag @ right / (left @ right) / _STEP / analysis.R0
        found[name] = 0.0 if abs(change) < 1e-12 or not p[index, index] else float(change)
    return _largest_first(found)


def _largest_first(found: dict[str, float]) -> dict[str, float]:
    return dict(sorted(found.items(), key=lambda item: -round(abs(item[1]), 9)))


def _by_differences(analysis: Basics) -> dict[str, float]:
    """For the R0 of a cycle, to five decimals. A parameter whose change breaks the cycle is left out."""
    above = relative_changes(analysis, 1 + _DIFFERENCE)
    below = relative_changes(analysis, 1 - _DIFFERENCE)
    slopes = {name: (above[name] - below[name]) / (2 * _DIFFERENCE) for name in above}
    return {name: round(slope, 5) + 0.0 for name, slope in slopes.items() if np.isfinite(slope)}


def relative_changes(analysis: Basics, factor: float) -> dict[str, float]:
    """The true relative change of R0 when one parameter is multiplied by `factor`; NaN where R0 is then undefined."""
    p, start = _each_scaled(analysis, factor)
    values = np.empty(len(p))
    for rows, system in systems(analysis.scenario.equations, p, start):
        values[rows] = Threshold(system).R0
    changes = np.where((start >= 0).all(axis=1), values / analysis.threshold.R0[0] - 1, np.nan)
    return dict(zip(analysis.scenario.model.parameters, changes.tolist(), strict=True))

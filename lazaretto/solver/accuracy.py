"""Tolerances, and the tests that tell a real fault from solver noise."""

from functools import lru_cache

import numpy as np

from .. import limits
from ..equations.compiled import Equations

RELATIVE = 1e-8
PAST_HORIZON = 1e-7
"""The relative tolerance there, which still leaves results well within their promised accuracy."""
DEEP = 1e-200
"""The absolute tolerance of infected compartments in a run whose infection nearly vanishes and can come back.

The day of its return depends on the logarithm of the trough, so the trough needs relative accuracy however deep.
"""


def absolute(equations: Equations, start: np.ndarray, deep: bool = False) -> np.ndarray:
    """(members, width). Infected compartments are scaled to the first cases, the others to the population."""
    population = start.sum(axis=1, keepdims=True)
    population = np.where(population > 0, population, 1.0)
    seed = start[:, equations.infected].sum(axis=1, keepdims=True)
    tolerance = np.repeat(1e-12 * population, equations.width, axis=1)
    tolerance[:, equations.infected] = DEEP if deep else 1e-14 * np.where(seed > 0, seed, 1e-6 * population)
    return np.maximum(tolerance, DEEP)


def in_trough(strain: np.ndarray, states: np.ndarray, tolerance: np.ndarray) -> np.ndarray:
    """Where a strain existed, but has sunk too close to the tolerance to be followed. Time comes first."""
    total = sum(states[..., index] for index in strain)
    low = total < 1e7 * tolerance[..., strain[0]]
    return low & np.logical_or.accumulate(~low, axis=0) if low.any() else low


@lru_cache(maxsize=48)
def lowest_values(equations: Equations) -> np.ndarray:
    """For each column of the solver's state. A run that truly goes lower stops, so anything lower is noise."""
    lowest = np.full(equations.width, -np.inf)
    lowest[[index for name, index in equations.index.items() if name not in equations.model.may_be_negative]] = 0
    return lowest


def negative_floor(equations: Equations, tolerance: np.ndarray) -> np.ndarray:
    """The value of each compartment below which it is truly negative."""
    noise = 1e3 * tolerance[..., : equations.size]
    allowed = [name in equations.model.may_be_negative for name in equations.model.compartments]
    return np.where(allowed, -np.inf, -np.maximum(noise, 1e-4 * noise.max(axis=-1, keepdims=True)))


def ceiling(start: np.ndarray) -> np.ndarray:
    """The total past which a run has diverged."""
    return np.maximum(limits.POPULATION, 1e3 * start.sum(axis=-1))

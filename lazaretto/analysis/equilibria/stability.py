"""What eigenvalues and R0 imply: the characteristic polynomial, oscillation, and herd immunity."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...equations.generations import effective_reproduction
from ...equations.structure import downstream_of
from ...text import side_of_one
from ..basics import Basics

HIGHEST_DEGREE = 12


def characteristic_polynomial(eigenvalues: tuple[complex, ...]) -> list[float]:
    """a₁ … aₙ of λⁿ + a₁λⁿ⁻¹ + … + aₙ."""
    return (np.atleast_1d(np.poly(eigenvalues)).real[1:] + 0.0).tolist()


def hurwitz_determinants(coefficients: list[float]) -> list[float]:
    """Δ₁ … Δₙ, all positive exactly where the equilibrium is stable. The list ends early at a zero.

    Elimination is in exact fractions, because the determinants are small differences of large products.
    """
    a, size = dict(enumerate(map(Fraction, [1.0, *coefficients]))), len(coefficients)
    rows = [[a.get(2 * column - row + 1, Fraction(0)) for column in range(size)] for row in range(size)]
    minor, found = Fraction(1), []
    for index, top in enumerate(rows):
        minor *= top[index]
        found.append(float(minor) if abs(minor) < 1e308 else math.inf if minor > 0 else -math.inf)
        if not minor:
            break
        for row in rows[index + 1 :]:
            factor = row[index] / top[index]
            row[:] = [own - factor * above for own, above in zip(row, top, strict=True)]
    return found


@dataclass(frozen=True)
class Oscillation:
    period: float
    damping_time: float
    """Days in which the swings shrink by a factor e; negative where they grow, infinite where they last."""


def oscillation(eigenvalues: tuple[complex, ...]) -> Oscillation | None:
    """The longest-lived one."""
    turning = [value for value in eigenvalues if value.imag > 1e-4 * abs(value)]
    if not turning:
        return None
    leading = max(turning, key=lambda value: value.real)
    return Oscillation(2 * math.pi / leading.imag, -1 / leading.real if leading.real else math.inf)


def herd_immunity(analysis: Basics) -> float | None:
    """1 − 1/R0, where making that share of the susceptible immune really does bring Rt to 1."""
    R0, system = analysis.R0, analysis.threshold.system
    if R0 is None or side_of_one(R0) <= 0 or analysis.threshold.cycle:
        return None
    equations, susceptible = system.equations, system.structure.susceptible
    share, state = 1 - 1 / R0, analysis.threshold.state.copy()
    immune = np.setdiff1d(equations.uninfected, susceptible)
    for index in susceptible:
        homes = immune[downstream_of(equations)[index, immune]]
        if not len(homes):
            return None
        state[0, homes[np.isin(homes, equations.sources).argmax()]] += share * state[0, index]
        state[0, index] *= 1 - share
    return share if abs(effective_reproduction(equations, state, system.p)[0] - 1) < 1e-6 else None

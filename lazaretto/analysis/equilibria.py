"""Equilibria with their eigenvalues and local stability."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..scenario.members import Members
from ..text import side_of_one
from .endemic import endemic_states
from .system import System, systems
from .threshold import Threshold

Stability = Literal["stable", "unstable", "neutral", "undetermined"]


@dataclass(frozen=True)
class Equilibrium:
    kind: Literal["disease-free", "endemic"]
    state: dict[str, float | None]
    """None for a pure tally, such as the dead, that keeps growing."""
    stability: Stability
    eigenvalues: tuple[complex, ...]

    def as_dict(self) -> dict[str, Any]:
        eigenvalues = [[value.real + 0.0, value.imag + 0.0] for value in self.eigenvalues]
        return {"kind": self.kind, "state": self.state, "stability": self.stability, "eigenvalues": eigenvalues}


def stability_of(eigenvalues: np.ndarray) -> Stability:
    leading = eigenvalues.real.max() if len(eigenvalues) else 0.0
    return "stable" if leading < 0 else "unstable" if leading > 0 else "neutral" if leading == 0 else "undetermined"


def equilibria_of(threshold: Threshold) -> list[Equilibrium]:
    """Those of a system with one member: disease-free first, then endemic from the smallest up."""
    system = threshold.system
    if system.structure.timed:
        return []
    healthy: list[np.ndarray] = []
    for state in threshold.candidates[:, 0]:
        if not np.isnan(state[0]) and not any(np.abs(state - seen).max() <= 1e-7 * state.max() for seen in healthy):
            healthy.append(state)
    states = np.vstack([*healthy, endemic_states(system)[0]])
    if not len(states):
        return []
    rates, gradients = system.whole.linearise(states, np.zeros(len(states), dtype=int))
    spectra = system.whole.eigenvalues(gradients)
    if np.isfinite(threshold.R0[0]) and not side_of_one(threshold.R0[0]):  # the same tolerance as R0's own verdict
        near = spectra[: len(healthy)]
        near.real[np.abs(near.real) < 1e-9 * np.abs(threshold.V[0]).max()] = 0
    return [
        Equilibrium(
            kind="disease-free" if index < len(healthy) else "endemic",
            state=_with_tallies(system, state, rates[index]),
            stability=stability_of(spectrum),
            eigenvalues=tuple(spectrum[np.isfinite(spectrum)].tolist()),
        )
        for index, (state, spectrum) in enumerate(zip(states, spectra, strict=True))
    ]


def _with_tallies(system: System, state: np.ndarray, rates: np.ndarray) -> dict[str, float | None]:
    equations = system.equations
    values: list[float | None] = state.tolist()
    tallies = [index for index in range(equations.size) if index not in system.structure.live]
    for index in tallies:
        if equations.stoichiometry[index] @ rates != 0:
            values[index] = None
        elif len(tallies) == 1 and system.structure.closed:
            rest = float(system.start[0].sum() - np.delete(state, index).sum())
            values[index] = rest if rest > 1e-12 * system.scale[0, 0] else 0.0
    return dict(zip(equations.model.compartments, values, strict=True))


def endemic_levels(members: Members, compartment: str, day: float = 0.0) -> np.ndarray:
    """For each member, the compartment at the largest endemic equilibrium, or failing that, the disease-free one."""
    result = np.full(members.count, np.nan)
    valid, column = np.flatnonzero(members.valid), members.equations.index[compartment]
    for rows, system in systems(members.equations, members.parameters_on(day)[valid], members.start[valid]):
        if column in system.structure.live:
            threshold = Threshold(system)
            levels = np.where(np.isnan(threshold.R0), np.nan, threshold.candidates[0, :, column])
            states, who = endemic_states(system)
            levels[who] = states[:, column]
            result[valid[rows]] = levels
    return result

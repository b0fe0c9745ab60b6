"""Equilibria with their eigenvalues and local stability."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..equations.compiled import Equations
from ..equations.structure import linear_without_disease
from ..model.outline import DOSES, VACCINATED
from ..scenario.members import Members
from ..text import side_of_one
from .search import QUICK, THOROUGH, Effort, disease_free_states, endemic_states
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


def _disease_free(threshold: Threshold, effort: Effort) -> list[np.ndarray]:
    """The one at which the population settles comes first."""
    system = threshold.system
    equations = system.equations
    found = [state for state in threshold.resting if not np.isnan(state[0])]
    if not found or not linear_without_disease(equations):
        others = disease_free_states(system, effort)
        live = system.structure.live
        found += [
            state
            for state in others[np.argsort(-others.sum(axis=1))]
            if not (found and np.abs(state - found[0])[live].max() <= 1e-6 * state.max())
        ]
    return [state for state in found if not equations.slopes(state[None], system.p)[0, equations.infected].any()]


def equilibria_of(threshold: Threshold, effort: Effort = THOROUGH) -> list[Equilibrium]:
    """Those of a system with one member: disease-free first, then endemic from the smallest up."""
    system = threshold.system
    if system.structure.timed:
        return []
    healthy = _disease_free(threshold, effort)
    states = np.vstack([*healthy, endemic_states(system, effort)[0]])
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


def _of_a_campaign(equations: Equations) -> tuple[str, ...]:
    """They are empty at rest."""
    return ("", VACCINATED) if equations.model.strata and DOSES in equations.model.parameters else ()


def _with_tallies(system: System, state: np.ndarray, rates: np.ndarray) -> dict[str, float | None]:
    equations = system.equations
    values: list[float | None] = state.tolist()
    tallies = [index for index in range(equations.size) if index not in system.structure.live]
    for index in tallies:
        if equations.stoichiometry[index] @ rates != 0:
            values[index] = None
    ends = [index for index in tallies if equations.model.wholes[index] not in _of_a_campaign(equations)]
    if (
        len({equations.model.wholes[index] for index in ends}) == 1
        and system.structure.closed
        and values[ends[0]] is not None
    ):
        rest = float(system.start[0].sum() - np.delete(state, ends).sum())
        for index in ends:
            values[index] = rest / len(ends) if rest > 1e-12 * system.scale[0, 0] else 0.0
    totals: dict[str, float | None] = {}
    for name, value in zip(equations.model.wholes, values, strict=True):
        so_far = totals.get(name, 0.0)
        totals[name] = None if value is None or so_far is None else so_far + value
    return {name: value for name, value in totals.items() if name not in _of_a_campaign(equations)}


def endemic_levels(members: Members, compartment: str, day: float = 0.0) -> np.ndarray:
    """For each member, the compartment at the equilibrium that matters most; NaN if none is found.

    That is the largest stable endemic one; failing that, a stable disease-free one; then any endemic or disease-free one.
    """
    result = np.full(members.count, np.nan)
    valid = np.flatnonzero(members.valid)
    columns = members.equations.model.parts_of(compartment)
    for rows, system in systems(members.equations, members.parameters_on(day)[valid], members.start[valid]):
        if columns[0] not in system.structure.live:
            continue
        threshold = Threshold(system)
        healthy = np.where(np.isnan(threshold.R0)[:, None], np.nan, threshold.resting)
        levels = _largest_stable(system, *endemic_states(system, QUICK))[:, columns].sum(axis=1)
        if len(rest := np.flatnonzero(np.isnan(levels))):
            levels[rest] = _after_closer_look(system[rest], healthy[rest])[:, columns].sum(axis=1)
        result[valid[rows]] = levels
    return result


def _after_closer_look(system: System, healthy: np.ndarray) -> np.ndarray:
    states, who = endemic_states(system, THOROUGH)
    any_endemic = np.full_like(healthy, np.nan)
    any_endemic[who] = states
    chosen = _largest_stable(system, states, who)
    for fallback in (_largest_stable(system, healthy, np.arange(len(healthy))), any_endemic, healthy):
        chosen = np.where(np.isnan(chosen[:, :1]), fallback, chosen)
    return chosen


def _largest_stable(system: System, states: np.ndarray, who: np.ndarray) -> np.ndarray:
    """A row for each member, NaN where none of its states is stable. They come smallest first, so the last wins."""
    chosen = np.full(system.start.shape, np.nan)
    if len(who):
        spectra = system.whole.eigenvalues(system.whole.linearise(states, who)[1])
        stable = (spectra.real < 0).all(axis=1)
        chosen[who[stable]] = states[stable]
    return chosen

"""Equilibria with their eigenvalues and local stability."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ... import limits
from ...equations.compiled import Equations
from ...equations.structure import linear_without_disease
from ...model.outline import DOSES, VACCINATED
from ...scenario.batch import Batch
from ...text import side_of_one
from ..reproduction.threshold import Threshold
from .effort import QUICK, Effort, OutOfWork
from .reduction import endemic_by_reduction
from .search import disease_free_states, endemic_states
from .system import System, systems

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


def _is_disease_free(system: System, state: np.ndarray) -> bool:
    return not system.equations.slopes(state[None], system.p)[0, system.equations.infected].any()


def _other_disease_free(threshold: Threshold, effort: Effort) -> list[np.ndarray]:
    """Besides the one at which the population settles; the largest first."""
    system = threshold.system
    if threshold.comes_to_rest and linear_without_disease(system.equations):
        return []
    states = disease_free_states(system, effort)
    live = system.structure.live
    return [
        state
        for state in states[np.argsort(-states.sum(axis=1))]
        if not np.abs(state - threshold.resting[0])[live].max() <= 1e-6 * state.max()
    ]


def equilibria_of(threshold: Threshold) -> tuple[list[Equilibrium], bool]:
    """Those of a system with one member, disease-free first and then endemic from the smallest up.

    Also whether the search was cut short by its budget.
    """
    system = threshold.system
    if system.structure.timed:
        return [], False
    healthy = [threshold.resting[0]] if threshold.comes_to_rest else []
    endemic: list[np.ndarray] = []
    effort = Effort(operations=limits.SEARCH_OPERATIONS)
    is_cut_short = False
    try:
        healthy += _other_disease_free(threshold, effort)
        reduced = endemic_by_reduction(threshold)
        endemic += list(endemic_states(system, effort)[0] if reduced is None else reduced)
    except OutOfWork:
        is_cut_short = True
    healthy = [state for state in healthy if _is_disease_free(system, state)]
    return _described(threshold, healthy, endemic), is_cut_short


def _described(threshold: Threshold, healthy: list[np.ndarray], endemic: list[np.ndarray]) -> list[Equilibrium]:
    system = threshold.system
    states = np.array(healthy + endemic)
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


def endemic_levels(batch: Batch, compartment: str, day: float = 0.0) -> np.ndarray:
    """For each member, the compartment at the equilibrium that matters most; NaN if none is found.

    That is the largest stable endemic one; failing that, a stable disease-free one; then any endemic or disease-free one.
    """
    result = np.full(batch.count, np.nan)
    valid = np.flatnonzero(batch.valid)
    columns = batch.equations.model.parts_of(compartment)
    for rows, system in systems(batch.equations, batch.parameters_on(day)[valid], batch.start[valid]):
        if columns[0] not in system.structure.live:
            continue
        threshold = Threshold(system)
        healthy = np.where(np.isnan(threshold.R0)[:, None], np.nan, threshold.resting)
        levels = _largest_stable(system, *endemic_states(system, Effort(QUICK)))[:, columns].sum(axis=1)
        if len(rest := np.flatnonzero(np.isnan(levels))):
            levels[rest] = _after_closer_look(system[rest], healthy[rest])[:, columns].sum(axis=1)
        result[valid[rows]] = levels
    return result


def _after_closer_look(system: System, healthy: np.ndarray) -> np.ndarray:
    states, who = endemic_states(system, Effort())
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

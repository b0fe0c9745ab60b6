"""The disease-free state, and R0 and the early growth rate there."""

from dataclasses import dataclass
from threading import Lock
from typing import Literal

import numpy as np
from cachetools import LRUCache

from ...equations.compiled import Equations
from ...equations.generations import residence_times, spectral_radius, split_matrices
from ...equations.structure import disease_free_parameters, groups_of, linear_without_disease, transmitters_of
from ...lazy import cached_property
from ...scenario.batch import Batch
from ...scenario.scenario import Scenario
from ...text import finite
from ..equilibria.system import System, rounding_of, systems
from .cycle import Cycle, cycle_of

_kept: LRUCache = LRUCache(maxsize=128)
_guard = Lock()


@dataclass(frozen=True)
class Undefined:
    """Why there is no R0, or no Rt."""

    cause: Literal[
        "no infection", "timed", "not computable", "imported", "negative", "swelling", "stuck", "contradicted"
    ]
    compartments: tuple[str, ...] = ()


class Threshold:
    """For each member of a system: the disease-free state, F, V and R0 (NaN where it is undefined).

    `resting` is where the population would settle without the disease; NaN if nowhere. Where `from_start` holds, R0 is
    taken instead in the starting population, as it would be had it never met the disease.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        equations = system.equations
        self.resting, self.from_start = _without_disease(system)
        self.state = np.where(self.from_start[:, None], system.naive, self.resting)
        rates, gradients = equations.linearised(self.state, system.p)
        self.finite = np.isfinite(rates).all(axis=1)
        self.clean = (rates @ equations.stoichiometry[equations.infected].T == 0).all(axis=1)
        """No one joins or leaves an infected compartment while nobody is infected."""
        self.exists = self.clean & (not system.structure.timed)
        self._gradients = gradients[:, :, equations.infected]
        with np.errstate(all="ignore"):
            self.F, self.V = split_matrices(equations, self._gradients)
        R0 = np.where(self.exists, spectral_radius(equations, self.F, self.V), np.nan)
        self.contradicted = _contradicted(system, gradients, R0)
        self.R0 = np.where(self.contradicted, np.nan, R0)
        self.cycle: Cycle | None = None
        """The first member's, where the rates repeat. Its R0 then comes from there."""
        if system.structure.timed:
            cycles = [cycle_of(system[np.array([member])], state) for member, state in enumerate(self.state)]
            self.cycle = cycles[0]
            self.R0 = np.array([cycle.R0 if cycle else np.nan for cycle in cycles])

    @property
    def comes_to_rest(self) -> bool:
        """Whether the first member's population does, without the disease."""
        return not np.isnan(self.resting[0, 0])

    @property
    def all_susceptible(self) -> bool:
        """Whether everyone is, in the state in which the first member's R0 is taken."""
        return not np.delete(self.state[0], self.system.structure.susceptible).any()

    @cached_property
    def growth_rate(self) -> float | None:
        """Of the first member's infected compartments while cases are few, per day."""
        if self.cycle:
            return self.cycle.growth_rate
        change = self.F[0] - self.V[0]
        if not (self.exists[0] and change.size and np.isfinite(change).all()) or self.contradicted[0]:
            return None
        rate = float(np.linalg.eigvals(change).real.max())
        return 0.0 if abs(rate) <= rounding_of(self._gradients)[0] else rate

    def parts(self) -> dict[str, float]:
        """The first member's R0 by transmitting compartment. Defined where new cases always start in the same mix."""
        F, equations = self.F[0], self.system.equations
        if np.isnan(self.R0[0]) or self.cycle or (F.any(axis=1).sum() > 1 and np.linalg.matrix_rank(F) > 1):
            return {}
        shares = np.diag(np.linalg.solve(self.V[0], F))
        found: dict[str, float] = {}
        for index, share in zip(equations.infected, shares, strict=True):
            if index in transmitters_of(equations):
                name = equations.model.wholes[index]
                found[name] = found.get(name, 0.0) + float(share)
        return found

    def undefined(self) -> Undefined | None:
        """Why the first member has no R0."""
        if not np.isnan(self.R0[0]):
            return None
        if self.contradicted[0]:
            return Undefined("contradicted")
        if self.system.structure.timed and self.system.equations.is_infection.any():
            return Undefined("timed")
        return why_undefined(self.system.equations, self.F[0], self.V[0], self.finite[0] and not self.clean[0])


def why_undefined(equations: Equations, F: np.ndarray, V: np.ndarray, imported: bool) -> Undefined:
    """For matrices that give no reproduction number."""
    if not equations.is_infection.any():
        return Undefined("no infection")
    if imported:
        return Undefined("imported")
    if not (np.isfinite(F).all() and np.isfinite(V).all()) or (residence_times(V[None])[1][0] and (F >= 0).all()):
        return Undefined("not computable")
    if (F < 0).any() or (V - np.diag(np.diag(V)) > 0).any():
        return Undefined("negative")
    stuck = tuple(dict.fromkeys(equations.model.wholes[index] for index in equations.infected[np.diag(V) < 1e-14]))
    return Undefined("swelling" if np.linalg.eigvals(V).real.min() < -1e-14 else "stuck", stuck)


def _without_disease(system: System) -> tuple[np.ndarray, np.ndarray]:
    """`resting` and `from_start`. Few levers have any part in them, so those of a single member are kept."""
    if len(system.p) > 1:
        return _settled(system)
    parameters = system.p[0, disease_free_parameters(system.equations)]
    key = system.structure, parameters.tobytes(), system.start.tobytes()
    with _guard:
        found = _kept.get(key)
    if found is None:
        found = _settled(system)
        with _guard:
            _kept[key] = found
    resting, from_start = found
    return resting.copy(), from_start.copy()


def _settled(system: System) -> tuple[np.ndarray, np.ndarray]:
    resting = _attracting_states(system)
    return resting, np.isnan(resting[:, 0]) | _susceptibles_vanish(system, resting)


def _attracting_states(system: System) -> np.ndarray:
    block = system.healthy
    count = len(system.p)
    trials = [block.origin]
    if not linear_without_disease(system.equations):
        # Logistic births, say, have several resting states. The first trial is the one that this population reaches.
        crowded = block.origin.copy()
        crowded[:, block.unknowns] += 1e3 * system.scale
        trials = [block.relaxed(block.origin), block.origin, crowded]
    who = np.tile(np.arange(count), len(trials))
    states, settled = block.newton(np.vstack(trials), who)
    size = np.maximum(states.sum(axis=1, keepdims=True), system.scale[who])
    states[states < np.maximum(1e-14, block.dust) * size] = 0
    rates, gradients = block.linearise(states, who)
    attracting = (
        settled & block.at_rest(states, rates, gradients) & (block.eigenvalues(gradients).real <= 0).all(axis=1)
    )
    chosen = attracting.reshape(len(trials), count).argmax(axis=0) * count + np.arange(count)
    return np.where(attracting[chosen, None], states[chosen], np.nan)


def _susceptibles_vanish(system: System, resting: np.ndarray) -> np.ndarray:
    """Whether some population would lose all its susceptibles even without the disease, and none are born to it.

    R0 at rest would then be 0, and say nothing of the outbreak that the run shows.
    """
    equations = system.equations
    groups = groups_of(equations)
    susceptible = system.structure.susceptible
    born_into = groups[equations.targets[system.structure.active & (equations.sources < 0)]]
    vanish = np.zeros(len(resting), dtype=bool)
    for group in np.unique(groups[susceptible]):
        own = susceptible[groups[susceptible] == group]
        gone = system.naive[:, own].any(axis=1) & ~resting[:, own].any(axis=1)
        if group in born_into:
            gone &= ~resting[:, np.intersect1d(np.flatnonzero(groups == group), system.structure.live)].any(axis=1)
        vanish |= gone
    return vanish


def _contradicted(system: System, gradients: np.ndarray, R0: np.ndarray) -> np.ndarray:
    """Where R0 and the leading eigenvalue of the Jacobian fall on different sides of the threshold.

    Compartments that cannot affect the infected are left out: a predator that could invade is not an outbreak.
    Usually that leaves F − V alone, whose sign agrees with R0 by theorem.
    """
    equations = system.equations
    contradicted = np.zeros(len(R0), dtype=bool)
    with np.errstate(all="ignore"):
        from_others = equations.stoichiometry[equations.infected] @ gradients[:, :, equations.uninfected]
    for member in np.flatnonzero(np.isfinite(R0) & np.nan_to_num(from_others).any(axis=(1, 2))):
        jacobian = np.nan_to_num(equations.stoichiometry @ gradients[member], posinf=0, neginf=0)
        upstream = equations.is_infected.copy()
        while (more := jacobian[upstream].any(axis=0) & ~upstream).any():
            upstream |= more
        leading = np.linalg.eigvals(jacobian[np.ix_(upstream, upstream)]).real.max()
        is_clear = abs(leading) > 1e-9 * np.abs(jacobian).max()
        contradicted[member] = is_clear and (leading > 0) != (R0[member] > 1)
    return contradicted


def reproduction_numbers(batch: Batch, day: float = 0.0) -> np.ndarray:
    """R0 of each member under the timed interventions of that day; NaN where undefined."""
    result = np.full(batch.count, np.nan)
    valid = np.flatnonzero(batch.valid)
    for rows, system in systems(batch.equations, batch.parameters_on(day)[valid], batch.start[valid]):
        result[valid[rows]] = Threshold(system).R0
    return result


def R0_of(scenario: Scenario) -> float | None:
    """On day 0. This needs no run."""
    return finite(reproduction_numbers(Batch(scenario))[0])

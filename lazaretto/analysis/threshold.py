"""The disease-free state, and R0 and the early growth rate there."""

import numpy as np

from ..equations.generations import residence_times, spectral_radius, split_matrices
from ..equations.structure import linear_without_disease, transmitters_of
from ..lazy import cached_property
from ..scenario.members import Members
from ..text import listed
from .system import System, rounding_of, systems


class Threshold:
    """For each member of a system: the disease-free equilibrium, F, V and R0 (NaN where it is undefined)."""

    def __init__(self, system: System) -> None:
        self.system = system
        equations, structure, block = system.equations, system.structure, system.healthy
        count = len(system.p)
        # Non-linear demography, such as logistic births, can have several disease-free states; try from both sides.
        tries = 1 if linear_without_disease(equations) else 3
        trials, who = np.tile(block.origin, (tries, 1)), np.tile(np.arange(count), tries)
        if tries > 1:
            trials[count : 2 * count, block.unknowns] += 1e3 * system.scale
            trials[2 * count :, block.unknowns] = 0
        states, settled = block.newton(trials, who)
        states[
            states < np.maximum(1e-14, block.dust) * np.maximum(states.sum(axis=1, keepdims=True), system.scale[who])
        ] = 0
        rates, gradients = block.linearise(states, who)
        resting = settled & block.at_rest(rates)
        self.clean = (rates @ equations.stoichiometry[equations.infected].T == 0).all(axis=1)[:count]
        """No one joins or leaves an infected compartment while nobody is infected."""
        attracting = resting & (block.eigenvalues(gradients).real <= 0).all(axis=1)
        chosen = attracting.reshape(tries, count).argmax(axis=0) * count + np.arange(count)
        self.candidates = np.where((resting & self.clean[who])[:, None], states, np.nan).reshape(tries, count, -1)
        """(trials, members, compartments): disease-free equilibria, with repeats; NaN where a trial found none."""
        self.finite = np.isfinite(rates[chosen]).all(axis=1)
        self.exists = attracting[chosen] & self.clean & (not structure.timed)
        self.state, gradients = states[chosen], gradients[chosen]
        self.drained = self.exists & structure.closed & ~self.state[:, structure.susceptible].any(axis=1)
        """A closed population whose susceptibles all leave in time, as by vaccination: R0 is taken before they do."""
        self.drained &= block.origin[:, structure.susceptible].any(axis=1)
        if self.drained.any():
            self.state[self.drained] = block.origin[self.drained]
            gradients = block.linearise(self.state, np.arange(count))[1]
        self._gradients = gradients[:, :, equations.infected]
        with np.errstate(all="ignore"):
            self.F, self.V = split_matrices(equations, self._gradients)
        self.R0 = np.where(self.exists, spectral_radius(equations, self.F, self.V), np.nan)

    @cached_property
    def growth_rate(self) -> float | None:
        """Of the first member's infected compartments while cases are few, per day."""
        change = self.F[0] - self.V[0]
        if not (self.exists[0] and change.size and np.isfinite(change).all()):
            return None
        rate = float(np.linalg.eigvals(change).real.max())
        return 0.0 if abs(rate) <= rounding_of(self._gradients)[0] else rate

    def parts(self) -> dict[str, float]:
        """The first member's R0 by transmitting compartment. Defined where new cases always start in the same mix."""
        F, equations = self.F[0], self.system.equations
        if np.isnan(self.R0[0]) or (F.any(axis=1).sum() > 1 and np.linalg.matrix_rank(F) > 1):
            return {}
        shares = np.diag(np.linalg.solve(self.V[0], F))
        return {
            equations.model.compartments[index]: float(share) + 0.0
            for index, share in zip(equations.infected, shares, strict=True)
            if index in transmitters_of(equations)
        }

    def reason(self) -> str | None:
        """Why the first member has no R0."""
        equations, F, V = self.system.equations, self.F[0], self.V[0]
        if not np.isnan(self.R0[0]):
            return None
        if not equations.is_infection.any():
            return "No flow is marked as an infection."
        if self.system.structure.timed:
            return "The rates change with time, so R₀ and equilibria do not apply. Rt uses the rates of each day."
        if not (self.finite[0] and np.isfinite(F).all() and np.isfinite(V).all()):
            return "A rate, or its slope, cannot be computed when nobody is infected."
        if not self.clean[0]:
            return "Cases keep arriving even when nobody is infected, so there is no disease-free state to start from."
        if not self.exists[0]:
            return "Without the disease the population never settles, so there is no disease-free state to start from."
        if (F < 0).any() or (V - np.diag(np.diag(V)) > 0).any():
            return "A flow between infected compartments is negative, so cases cannot be counted by generation."
        model = equations.model
        stuck = [
            model.symbol(name) for name, leaving in zip(model.infected, np.diag(V), strict=True) if leaving < 1e-14
        ]
        where = listed(stuck) or "the infected compartments"
        if np.linalg.eigvals(V).real.min() < -1e-14 and not residence_times(V[None])[1][0]:
            return f"Infected people arrive in {where} faster than they leave, so the numbers grow without bound."
        return f"People leave {where} no faster than they arrive, so an infection never ends."


def reproduction_numbers(members: Members, day: float = 0.0) -> np.ndarray:
    """R0 of each member under the timed interventions of that day; NaN where undefined."""
    result = np.full(members.count, np.nan)
    valid = np.flatnonzero(members.valid)
    for rows, system in systems(members.equations, members.parameters_on(day)[valid], members.start[valid]):
        result[valid[rows]] = Threshold(system).R0
    return result

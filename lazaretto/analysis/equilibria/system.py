"""The steady-state problem of many members at once: conservation laws, residuals and Newton's method."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...deadline import check_time
from ...equations.compiled import Equations
from ...equations.generations import solve_each
from ...equations.structure import Structure, structure_under
from ...lazy import cached_property
from ...model.outline import DOSES

_AGES = 1e8  # days: a step this long is Newton's


@dataclass(frozen=True, eq=False)
class System:
    """Members whose zero parameters are the same ones, and which therefore share a structure."""

    equations: Equations
    structure: Structure
    p: np.ndarray
    start: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "System":
        return System(self.equations, self.structure, self.p[chosen], self.start[chosen])

    @cached_property
    def scale(self) -> np.ndarray:
        total = self.start.real.sum(axis=1, keepdims=True)
        return np.where(total > 0, total, 1.0)

    @cached_property
    def whole(self) -> "Block":
        """All compartments but pure tallies."""
        return Block(self, self.structure.live, self.start)

    @cached_property
    def healthy(self) -> "Block":
        """The uninfected among those, starting from `naive`."""
        live = self.structure.live
        return Block(self, live[self._ever_occupied(self.naive)[live]], self.naive, disease_free=True)

    @cached_property
    def naive(self) -> np.ndarray:
        """The start as it would be if the population had never met the disease."""
        origins = self.structure.origins
        weights = origins * (self.start[:, None, :] + 1e-100)
        moved = np.einsum("mi,mij->mj", self.start, weights / (weights.sum(axis=2, keepdims=True) + 1e-300))
        naive = np.where(origins.any(axis=1), 0, self.start) + moved
        naive[:, self.equations.infected] = 0
        return naive

    def _ever_occupied(self, naive: np.ndarray) -> np.ndarray:
        """The uninfected compartments that hold anyone without the disease. The others are exactly zero, not nearly."""
        equations, occupied = self.equations, (naive.real > 0).any(axis=0)
        uninfected = ~equations.is_infected
        while not (occupied >= uninfected).all():
            rates = equations.rates(sample_states(equations.size)[:1] * occupied * self.scale, self.p.real)
            reached = occupied | (uninfected & (np.abs(equations.stoichiometry) @ (rates != 0).any(axis=0) > 0))
            if (reached == occupied).all():
                break
            occupied = reached
        return np.asarray(occupied)


def systems(equations: Equations, p: np.ndarray, start: np.ndarray) -> Iterator[tuple[np.ndarray, System]]:
    """Split members into systems of a manageable size. Yields each with the rows that it holds."""
    if equations.model.strata and DOSES in equations.model.parameters:
        p = p * (np.array(equations.model.parameters) != DOSES)  # a campaign ends, so it has no part in a state of rest
    zero = p == 0
    kinds = np.unique(zero, axis=0, return_inverse=True)[1].ravel() if (zero != zero[:1]).any() else np.zeros(len(p))
    size = max(1, equations.chunk() // 50)
    for kind in np.unique(kinds):
        rows = np.flatnonzero(kinds == kind)
        structure = structure_under(equations, p[rows[0]])
        for first in range(0, len(rows), size):
            check_time("finding R₀ and equilibria")
            chunk = rows[first : first + size]
            yield chunk, System(equations, structure, p[chunk], start[chunk])


@lru_cache(maxsize=32)
def sample_states(size: int) -> np.ndarray:
    random = np.random.default_rng(0)
    return 10 ** (random.uniform(-1, 0, (3 * size + 6, size)) * random.choice([1, 9], (3 * size + 6, 1)))


class Block:
    """Some compartments as unknowns, the others held at `origin`.

    Conservation laws L make the Jacobian singular. Solving f − Lᵀ·L·(x − origin) = 0 instead has the same roots
    as f = 0 with the conserved totals of `origin`, and is regular.
    """

    def __init__(self, system: System, unknowns: np.ndarray, origin: np.ndarray, disease_free: bool = False) -> None:
        self.equations, self.p, self.unknowns, self.origin = system.equations, system.p, unknowns, origin
        self.balance = self.equations.stoichiometry[unknowns]
        self.laws = self._laws(system, disease_free)
        self.dust = 1e-11 * bool(len(self.laws)) * ~self.equations.is_infected
        """A conservation law spreads the rounding of the total over every compartment; a smaller share means empty."""

    def _laws(self, system: System, disease_free: bool) -> np.ndarray:
        """Found from sampled states, so that births which exactly replace deaths count as a law too."""
        states = sample_states(self.equations.size).copy()
        states[::2, self.equations.infected] *= 1e-8
        if disease_free:
            states[:, ~np.isin(np.arange(self.equations.size), self.unknowns)] = 0
        who = np.arange(len(states)) * 7919 % len(self.p)
        rates = self.equations.rates(states * system.scale[who], self.p.real[who])
        with np.errstate(all="ignore"):
            change = rates @ self.balance.T / (np.abs(rates) @ np.abs(self.balance.T)).sum(axis=1, keepdims=True)
        change[~np.isfinite(change)] = 0
        _, strengths, directions = np.linalg.svd(change, full_matrices=False)
        return directions[strengths < 1e-13]

    def linearise(self, x: np.ndarray, who: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.equations.linearised(x, self.p if len(self.p) == 1 else self.p[who])

    def jacobian(self, gradients: np.ndarray) -> np.ndarray:
        return self.balance @ gradients[:, :, self.unknowns]

    def newton_step(self, x: np.ndarray, who: np.ndarray, rates: np.ndarray, gradients: np.ndarray) -> np.ndarray:
        residual, jacobian = rates @ self.balance.T, self.jacobian(gradients)
        if len(self.laws):
            weight = np.abs(jacobian).max(axis=(1, 2))[:, None]
            weight[weight == 0] = 1
            pull = self.laws.T @ self.laws
            residual = residual - weight * ((x - self.origin[who])[:, self.unknowns] @ pull)
            jacobian = jacobian - weight[:, :, None] * pull
        return -solve_each(jacobian, residual[:, :, None])[:, :, 0]

    def relaxed(self, x: np.ndarray) -> np.ndarray:
        """Roughly where each member comes to rest from x, by implicit steps that lengthen as it slows down.

        Newton's method alone may jump to a resting state that the population would never reach from here.
        """
        x = x.copy()
        everyone = np.arange(len(x))
        identity = np.eye(len(self.unknowns))
        days = np.full(len(x), 0.1)
        with np.errstate(all="ignore"):
            for _ in range(150):
                check_time("finding R₀")
                rates, gradients = self.linearise(x, everyone)
                old = x[:, self.unknowns]
                change = rates @ self.balance.T
                matrix = identity / days[:, None, None] - self.jacobian(gradients)
                step = solve_each(matrix, change[:, :, None])[:, :, 0]
                size = old + 1e-6 * old.max(axis=1, keepdims=True, initial=0) * (step > 0)
                # A step too long for a growing compartment would run against the flow, and turn the determinant.
                good = (np.abs(step) <= 0.4 * size).all(axis=1) & (np.linalg.slogdet(matrix)[0] > 0)
                x[:, self.unknowns] = np.where(good[:, None], old + step, old)
                days = np.where(good, np.minimum(1.7 * days, _AGES), days / 3)
                faded = x[:, self.unknowns] < 1e-9 * self.origin[:, self.unknowns]
                if ((days == _AGES) | faded.all(axis=1)).all():
                    break
        return x

    def newton(self, x: np.ndarray, who: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Iterate from each row of x, for member `who`, staying non-negative. Also returns which rows settled."""
        x, settled = x.copy(), np.full(len(x), not len(self.unknowns))
        rows, blocked = np.flatnonzero(~settled), np.zeros(len(x))
        with np.errstate(all="ignore"):
            for _ in range(80):
                if not len(rows):
                    break
                check_time("finding R₀")
                state, members = x[rows], who[rows]
                found = self.linearise(state, members)
                old = state[:, self.unknowns]
                step = self.newton_step(state, members, *found)
                new = old + step
                # The second term ends the chase of a compartment whose root is zero.
                noise = 1e-15 * np.abs(step).max(axis=1, keepdims=True) + (1e-32 + self.dust[self.unknowns]) * old.max(
                    axis=1, keepdims=True
                )
                outside = new < -noise
                state[:, self.unknowns] = np.where(outside, old / 20, np.maximum(new, 0))
                x[rows] = state
                done = (np.abs(step) <= 1e-9 * np.abs(new) + noise).all(axis=1)
                settled[rows[done]] = True
                blocked[rows] += outside.any(axis=1)  # a row that keeps heading below zero has its root there
                rows = rows[~done & np.isfinite(step).all(axis=1) & (blocked[rows] < 16)]
        return x, settled

    def at_rest(self, x: np.ndarray, rates: np.ndarray, gradients: np.ndarray) -> np.ndarray:
        """Whether each compartment's inflows and outflows cancel, to rounding."""
        with np.errstate(all="ignore"):
            # A net rate, such as logistic growth, is zero at rest although its terms are not.
            terms = np.abs(np.nan_to_num(gradients * x[:, None, :], posinf=0, neginf=0)).sum(axis=2)
            gross = (np.abs(rates) + terms) @ np.abs(self.balance.T)
            return (np.abs(rates @ self.balance.T) <= 1e-9 * gross).all(axis=1) & np.isfinite(gross).all(axis=1)

    def eigenvalues(self, gradients: np.ndarray) -> np.ndarray:
        """Those of the exact Jacobian, without the zero that each conservation law adds; leading one first."""
        jacobian = self.jacobian(gradients)
        finite = np.isfinite(jacobian).all(axis=(1, 2))
        values = np.full(jacobian.shape[:2], np.nan, dtype=complex)
        values[finite] = np.linalg.eigvals(jacobian[finite])
        if len(self.laws):
            values = np.take_along_axis(values, np.argsort(np.abs(values), axis=1)[:, len(self.laws) :], axis=1)
        values.real[np.abs(values.real) <= rounding_of(gradients)[:, None]] = 0
        return np.sort(values, axis=1)[:, ::-1]


def rounding_of(gradients: np.ndarray) -> np.ndarray:
    """The size of rate that cannot be told from zero."""
    return 2e-14 * np.abs(gradients).max(axis=(1, 2), initial=0)

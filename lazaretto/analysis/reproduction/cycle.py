"""R0 where the rates repeat, by Floquet's method.

A few cases in the disease-free cycle follow x' = (F(t) − V(t)) x. They grow if the matrix that carries x through one
period has an eigenvalue, a Floquet multiplier, above 1. R0 is the number by which F must be divided to bring the
largest to 1 (Bacaër 2007, doi:10.1007/s11538-006-9166-9; Wang and Zhao 2008, doi:10.1007/s10884-008-9111-8).
It is not the R0 of the mean rates, unless there is only one infected compartment.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy

from ... import limits
from ...deadline import check_time
from ...equations.breakpoints import timing_of
from ...equations.compiled import Equations
from ...equations.generations import spectral_radius, split_matrices
from ...solver.stepping import Monitor, StepBudget, lsoda
from ...text import side_of_one
from ..equilibria.system import System, sample_states

_LARGEST_DENOMINATOR = 60  # of the ratio of two periods that still have one in common
_FEWEST_STEPS = 96
_MOST_STEPS = 4000
_GAUSS = 0.5 + np.array([-1, 1]) * math.sqrt(3) / 6
_NEWTON_STEPS = 30


@dataclass(frozen=True)
class Cycle:
    """The disease-free cycle."""

    period: float
    R0: float
    growth_rate: float
    """Of a few cases, on average over a period: the logarithm of the largest multiplier, divided by the period."""
    R0_of_means: float

    @property
    def stability(self) -> str:
        """Against a few cases."""
        return {1: "unstable", 0: "neutral", -1: "stable"}[side_of_one(self.R0)]


def period_of(equations: Equations, p: np.ndarray) -> float | None:
    """After which every rate repeats, from the very start and for ever. None if they do not."""
    timing = timing_of(equations)
    lengths = sorted(timing.cycle_lengths(p), reverse=True)
    if not lengths:
        return None
    multiples = [Fraction(length / lengths[0]).limit_denominator(_LARGEST_DENOMINATOR).numerator for length in lengths]
    period = lengths[0] * math.lcm(*filter(None, multiples))
    # Each stretch between two breakpoints is tried, so that no short pulse goes unseen.
    edges = np.union1d(timing.breakpoints(p, 0.0, limits.DAYS), np.linspace(0, min(20 * period, limits.DAYS), 50))
    t = (edges[:-1] + 0.37 * np.diff(edges))[np.diff(edges) > 1e-4]
    t = np.r_[t, 0.9 * limits.DAYS]
    state = np.tile(sample_states(equations.size)[:1], (len(t), 1))
    now, first_time = (equations.rates(state, p[None], moments) for moments in (t, t % period))
    return period if (np.abs(now - first_time) <= 1e-4 * np.abs(now).max(axis=0)).all() else None


def cycle_of(system: System, guess: np.ndarray) -> Cycle | None:
    """For a system of one member. `guess` is near the disease-free cycle's start. None where the method does not apply."""
    equations = system.equations
    p = system.p[0]
    if not len(equations.infected) or not (period := period_of(equations, p)):
        return None
    check_time("finding R₀")
    edges = _steps(equations, p, guess, period)
    widths = np.diff(edges)
    t = (edges[:-1, None] + widths[:, None] * _GAUSS).ravel()
    states = _disease_free_cycle(system, guess, period, t)
    if states is None:
        return None
    rates, gradients = equations.linearised(states, p[None], t)
    with np.errstate(all="ignore"):
        F, V = split_matrices(equations, gradients[:, :, equations.infected])
    has_imports = (rates @ equations.stoichiometry[equations.infected].T).any()
    if has_imports or not (np.isfinite(F).all() and np.isfinite(V).all()) or (F < 0).any():
        return None
    weights = np.repeat(widths, 2) / (2 * period)
    of_means = float(spectral_radius(equations, *(np.tensordot(weights, it, 1)[None] for it in (F, V)))[0])
    if math.isnan(of_means):
        return None

    def growth(log_divisor: float) -> float:
        return _log_multiplier(F / math.exp(log_divisor) - V, widths) / period

    R0 = of_means
    if of_means and F.shape[1] > 1:
        for reach in (0.5, 3, 20):
            low, high = math.log(of_means) - reach, math.log(of_means) + reach
            if growth(low) > 0 > growth(high):
                R0 = math.exp(scipy.optimize.brentq(growth, low, high, xtol=1e-12))
                break
        else:
            return None
    return Cycle(period, R0, growth(0), of_means)


def _steps(equations: Equations, p: np.ndarray, state: np.ndarray, period: float) -> np.ndarray:
    """Their edges: short against the fastest rate, and with every jump among them."""
    gradients = equations.linearised(state[None], p[None])[1][0][:, equations.infected]
    fastest = np.abs(np.nan_to_num(np.diag(equations.stoichiometry[equations.infected] @ gradients))).max()
    count = int(np.clip(2 * fastest * period, _FEWEST_STEPS, _MOST_STEPS))
    return np.union1d(np.linspace(0, period, count + 1), timing_of(equations).breakpoints(p, 0.0, period))


def _disease_free_cycle(system: System, guess: np.ndarray, period: float, t: np.ndarray) -> np.ndarray | None:
    """The states at the times `t`. Births or mosquitoes may have seasons of their own; then it is found by shooting."""
    equations = system.equations
    block = system.healthy
    unknowns = block.unknowns
    still = np.tile(guess, (len(t), 1))
    rates = equations.rates(still, system.p, t)
    if (np.abs(rates @ block.balance.T) <= 1e-9 * np.abs(rates) @ np.abs(block.balance.T)).all():
        return still
    budget = StepBudget(10 * equations.budget)
    breakpoints = timing_of(equations).breakpoints(system.p[0], 0.0, period)
    times = np.union1d(np.r_[0, t, period], breakpoints)
    scale = max(float(guess.sum()), float(system.scale[0, 0]))

    def path(start: np.ndarray) -> np.ndarray:
        """NaN if the solver does not get round the cycle."""
        state = np.r_[guess, np.zeros(len(equations.tallies))]
        state[unknowns] = start
        monitor = Monitor(budget, equations.size)
        slope = equations.bind_scalar(system.p[0].tolist(), monitor)
        solved = lsoda(slope, state, times, monitor, rtol=1e-10, atol=1e-13 * scale, tcrit=np.r_[breakpoints, period])
        budget.spent += solved.evaluations
        if len(solved.rows) < len(times):
            return np.full((len(times), len(state)), np.nan)
        return solved.rows

    start = guess[unknowns]
    for _ in range(3):  # what settles fast needs no Newton's method, and might mislead it
        start = path(start)[-1, unknowns]
    for _ in range(_NEWTON_STEPS):
        states = path(start)
        end = states[-1, unknowns]
        if not np.isfinite(states).all():
            return None
        sizes = np.abs(start) + 1e-6 * scale
        if (np.abs(end - start) <= 1e-9 * sizes).all():
            return np.maximum(states[np.searchsorted(times, t), : equations.size], 0)
        nudges = np.diag(1e-4 * sizes)
        monodromy = np.column_stack([path(start + nudge)[-1, unknowns] - end for nudge in nudges]) / np.diag(nudges)
        # The conservation laws settle what the cycle alone leaves open.
        matrix = np.vstack([monodromy - np.eye(len(start)), block.laws])
        step = np.linalg.lstsq(matrix, np.r_[start - end, np.zeros(len(block.laws))], rcond=1e-6)[0]
        start = np.maximum(start + step, start / 10)
    return None


def _log_multiplier(matrices: np.ndarray, widths: np.ndarray) -> float:
    """Of x' = A(t) x over all the steps, from A at each step's two Gauss points: Magnus's method of order four."""
    early, late = matrices[0::2], matrices[1::2]
    h = widths[:, None, None]
    exponents = h / 2 * (early + late) + math.sqrt(3) / 12 * h**2 * (late @ early - early @ late)
    # All exponentials at once, by a short series and repeated squaring. scipy.linalg.expm would take ten times as long.
    squarings = max(0, math.ceil(math.log2(np.abs(exponents).sum(axis=2).max() + 1e-300)) + 2)
    identity = np.eye(matrices.shape[1])
    factors = np.broadcast_to(identity, exponents.shape)
    for order in range(10, 0, -1):
        factors = identity + exponents @ factors / (order * 2.0**squarings)
    logarithms = np.zeros(len(factors))
    for _ in range(squarings):
        factors, logarithms = _scaled(factors @ factors, 2 * logarithms)
    while len(factors) > 1:
        if len(factors) % 2:
            factors = np.concatenate([factors, identity[None]])
            logarithms = np.r_[logarithms, 0]
        factors, logarithms = _scaled(factors[1::2] @ factors[0::2], logarithms[1::2] + logarithms[0::2])
    return float(logarithms[0] + math.log(np.abs(np.linalg.eigvals(factors[0])).max() + 1e-300))


def _scaled(matrices: np.ndarray, logarithms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each to a size of 1, with its size kept as a logarithm: a year of growth can overflow."""
    sizes = np.abs(matrices).max(axis=(1, 2)) + 1e-300
    return matrices / sizes[:, None, None], logarithms + np.log(sizes)

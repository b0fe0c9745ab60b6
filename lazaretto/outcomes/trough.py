"""Waves that come back from less than one case, and the chance that a real outbreak would have ended there."""

from dataclasses import dataclass

import numpy as np

from ..equations.compiled import Equations
from ..equations.generations import matrices_of_the_day
from ..scenario.scenario import counts_people
from ..solver.run import solution_of
from ..solver.runs import Single
from ..solver.stepping import lsoda
from .fate import cases_of, structure_throughout

_AS_DEEP = 1 + 1e-5  # times the lowest: a trigger makes many troughs alike, and noise must not choose among them
_DEPTH = 2  # the waves on both sides are at least this many times as high
_SAFE = 100  # cases: so many are not lost by chance
_HOPELESS = 1e-4  # cases: the chance of going on is at most the number expected, so below this that bound will do
_MOST_ROWS = 150


@dataclass(frozen=True)
class Trough:
    cases: float
    """The fewest who infect or may yet, between any two waves."""
    day: float
    first_day: float
    """When they first become less than one."""
    chance: float
    """That nobody is left in that first trough, so that no wave follows unless the disease is brought in again."""


def trough_of(single: Single) -> Trough | None:
    """None where the model holds shares, or where cases arrive from outside meanwhile."""
    scenario = single.run.scenario
    equations = scenario.equations
    if not len(equations.infected):
        return None
    cases = cases_of(single)[:, 0]
    most_before = np.maximum.accumulate(cases)
    most_after = np.maximum.accumulate(cases[::-1])[::-1]
    low_level = np.minimum(1, np.minimum(most_before, most_after) / _DEPTH)
    is_low = (cases < low_level) & (most_after >= 1)
    if not is_low.any() or not counts_people(scenario):
        return None

    falls = int(is_low.argmax())
    returns = falls + int((cases[falls:] >= 1).argmax())
    first = np.flatnonzero(cases[:falls] >= min(_SAFE, most_before[falls]))[-1]
    last = returns + _top_of_rise(cases[returns:])
    solution = solution_of(single.run)
    rows = _thinned(solution.t, first, last, equations.few(_MOST_ROWS))
    t = solution.t[rows]
    F, V, is_imported = matrices_of_the_day(equations, solution.y[rows], solution.p[rows], t)
    if is_imported[rows >= falls].any():
        return None

    expected = float(cases[falls:returns].min())
    chance = 1 - expected
    if expected > _HOPELESS and np.isfinite(F).all() and np.isfinite(V).all():
        kinds = np.searchsorted(equations.infected, structure_throughout(single).transmitting)
        among = np.ix_(np.arange(len(t)), kinds, kinds)
        survival = _survival(t, (F - V)[among], _births(equations, F, V)[among])
        at_first = solution.y[first, equations.infected[kinds]]
        chance = max(chance, float(np.prod((1 - survival) ** at_first)))

    lows = np.where(is_low, cases, np.inf)
    day, fewest = _lowest_point(solution.t, cases, int((lows <= _AS_DEEP * lows.min()).argmax()))
    around = [falls, falls - 1]
    first_day = np.interp(low_level[falls], cases[around], solution.t[around])
    return Trough(fewest, day, float(first_day), chance)


def _top_of_rise(cases: np.ndarray) -> int:
    """The row at which a rising curve is safe from chance, or else turns."""
    has_ended = (cases >= _SAFE) | (np.diff(cases, append=-np.inf) < 0)
    return int(has_ended.argmax())


def _thinned(days: np.ndarray, first: int, last: int, most: int) -> np.ndarray:
    """Rows at even steps, and those on both sides of every switch."""
    rows = np.arange(first, last)
    switches = rows[days[rows] == days[rows + 1]]
    even = rows[:: 1 + len(rows) // most]
    return np.unique(np.concatenate([even, switches, switches + 1, [last]]))


def _lowest_point(days: np.ndarray, cases: np.ndarray, row: int) -> tuple[float, float]:
    """The day and the cases, by a parabola through three logarithms. At a switch the row itself is lowest."""
    near = slice(row - 1, row + 2)
    offsets = days[near] - days[row]
    if cases[row] > 0 and (np.diff(offsets) > 0).all():
        bend, slope, height = np.polyfit(offsets, np.log(cases[near]), 2)
        if bend > 0:
            return float(days[row] - slope / (2 * bend)), float(np.exp(height - slope**2 / (4 * bend)))
    return float(days[row]), float(cases[row])


def _births(equations: Equations, F: np.ndarray, V: np.ndarray) -> np.ndarray:
    """The rates at which one case adds another and stays itself: infections, and shedding into a reservoir."""
    is_move = np.eye(equations.size, dtype=bool)
    inner = (equations.sources >= 0) & (equations.targets >= 0)
    is_move[equations.targets[inner], equations.sources[inner]] = True
    return F + np.maximum(-V, 0) * ~is_move[np.ix_(equations.infected, equations.infected)]


def _survival(days: np.ndarray, change: np.ndarray, births: np.ndarray) -> np.ndarray:
    """For one case of each kind on the first day, the chance u that its line of infection lasts until the last.

    Cases are a branching process, with the run's rates per person on each day (Kendall 1948,
    doi:10.1214/aoms/1177730285, for one kind). With A = F − V and the births B, u solves −u′ = Aᵀu − u∘Bᵀu, and is 1
    on the last day.
    """
    rows = np.arange(len(days))

    def slope(u: np.ndarray, days_left: float) -> np.ndarray:
        row, share = divmod(min(np.interp(days[-1] - days_left, days, rows), len(days) - 1 - 1e-9), 1)
        weights = np.array([1 - share, share])
        around = slice(int(row), int(row) + 2)
        return weights @ (u @ change[around] - u * (u @ births[around]))

    length = days[-1] - days[0]
    ones = np.ones(change.shape[1])
    solved = lsoda(slope, ones, np.array([0, length]), rtol=1e-4, atol=1e-12, hmax=length / 50)
    return np.clip(solved.rows[-1], 0, 1)

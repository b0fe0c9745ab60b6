"""What would it take? The value of one knob at which an outcome meets a target."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ..equations.generations import spectral_radius, split_matrices
from ..equations.structure import linear_without_disease, structure_of
from ..model.ranges import Range
from ..scenario.knobs import range_of, symbol_of, turned, value_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..text import in_sentence, number
from .comparison import remembered
from .outcomes import R0, Outcome

_HUGE = 1e300


@dataclass(frozen=True)
class Answer:
    value: float | None
    reason: str | None = None
    best_value: float | None = None
    """Where no value meets the target: the one that comes closest, and what it reaches."""
    best_outcome: float | None = None


def solve(
    scenario: Scenario, knob: str, outcome: Outcome, target: float, day: float = 0.0, within: Range | None = None
) -> Answer:
    """Of several solutions in range, the one nearest the present value."""
    span, now = within or range_of(scenario, knob), value_of(scenario, knob)
    grid = np.unique(span.spread(61))
    members = Members(scenario, {knob: grid})
    grid, values = grid[members.valid], outcome.of_members(members, day)[members.valid]

    def miss(value: float) -> float:
        reached = outcome.of(turned(scenario, {knob: value}), day)
        # An undefined R0 or a diverging run lies beyond any target, so it can close a bracket.
        return _HUGE if math.isnan(reached) else reached - target

    above = ~(values <= target)
    brackets = np.flatnonzero(above[1:] != above[:-1])
    for low in sorted(brackets, key=lambda low: abs(span.share(grid[low]) - span.share(np.array(now)))):
        ends = grid[low], grid[low + 1]
        misses = miss(ends[0]), miss(ends[1])
        if misses[0] * misses[1] > 0:  # the root is on a grid point, to the solver's accuracy
            root = ends[int(abs(misses[1]) < abs(misses[0]))]
        else:
            root = brentq(miss, *ends, xtol=1e-15 * abs(ends[1]), rtol=1e-14 if outcome == R0 else 1e-9, disp=False)
        if abs(miss(root)) <= 1e-5 * (abs(target) or np.nanmax(np.abs(values))):
            return Answer(float(root))
    return _out_of_reach(scenario, knob, outcome, target, grid, values)


def _out_of_reach(
    scenario: Scenario, knob: str, outcome: Outcome, target: float, grid: np.ndarray, values: np.ndarray
) -> Answer:
    symbol, label = symbol_of(scenario, knob), in_sentence(outcome.label(scenario))
    if np.isnan(values).all():
        return Answer(None, f"No value of {symbol} in its range gives a defined {label}.")
    tried = f"{symbol} from {number(grid[0])} to {number(grid[-1])}"
    best = int(np.nanargmin(np.abs(values - target)))
    closest = f"{outcome.shown(values[best])}, at {symbol} = {number(grid[best], 4)}"
    if np.nanmax(values) - np.nanmin(values) <= 1e-7 * abs(values[best]):
        reason = f"{symbol} has no effect here: {label} stays at {outcome.shown(values[best])}."
    elif np.nanmin(values) > target:
        reason = f"No value of {tried} is enough. The best reachable {label} is {closest}."
    elif np.nanmax(values) < target:
        reason = f"Every value of {tried} keeps {label} below {number(target)}. The highest is {closest}."
    else:
        reason = f"With {tried}, {label} jumps past {number(target)} without meeting it. The nearest is {closest}."
    return Answer(None, reason, float(grid[best]), float(values[best]))


@dataclass(frozen=True)
class Reach:
    """What one lever can do to R0, the others held."""

    share: float | None = None
    """How far along its slider R0 is 1. Good to a pixel; `solve` is exact."""
    lowest: float | None = None
    """Where R0 stays above 1 all along: the best that the lever reaches."""
    idle: bool = False


def _R0_nearby(members: Members, day: float) -> np.ndarray:
    """Most levers leave the disease-free state where it is, and it then need not be found again for each member."""
    known, equations, p = remembered(members.scenario, day).threshold, members.equations, members.parameters_on(day)
    if (
        known.exists[0]
        and linear_without_disease(equations)
        and not structure_of(equations).timed
        and not np.ptp(members.start, axis=0).any()
    ):
        rates, gradients = equations.linearised(known.state, p)
        if (
            np.abs(rates @ equations.stoichiometry.T) <= 1e-12 * np.abs(rates) @ np.abs(equations.stoichiometry.T)
        ).all():
            return spectral_radius(equations, *split_matrices(equations, gradients[:, :, equations.infected]))
    return R0.of_members(members, day)


def reach_of(scenario: Scenario, knobs: list[str], day: float = 0.0) -> dict[str, Reach]:
    if not knobs:
        return {}
    # Just inside the ends, so that no member has a zero that the others lack and all are solved together.
    shares = np.linspace(1e-9, 1 - 1e-9, 49)
    columns = {knob: np.full((len(knobs), len(shares)), value_of(scenario, knob)) for knob in knobs}
    for row, knob in enumerate(knobs):
        columns[knob][row] = range_of(scenario, knob).at(shares)
    members = Members(scenario, {knob: column.ravel() for knob, column in columns.items()})
    found = {}
    for knob, values in zip(knobs, _R0_nearby(members, day).reshape(len(knobs), -1), strict=True):
        miss = values - 1
        if len(crossings := np.flatnonzero(np.sign(miss[:-1]) * np.sign(miss[1:]) < 0)):
            low = crossings[0]
            found[knob] = Reach(float(shares[low] + shares[1] * miss[low] / (miss[low] - miss[low + 1])))
        elif len(edges := np.flatnonzero((miss[:-1] < 0) & np.isnan(miss[1:]) & (miss[:-1] > miss[0] + 1e-9))):
            found[knob] = Reach(float(shares[edges[0]] + shares[1] / 2))  # R0 passes 1 on its way to infinity
        elif (lowest := float(np.fmin.reduce(values))) > 1:
            found[knob] = Reach(lowest=lowest, idle=bool(np.ptp(values) <= 1e-9 * lowest))
    return found

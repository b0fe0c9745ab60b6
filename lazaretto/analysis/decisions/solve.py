"""What would it take? The value of one parameter at which an outcome meets a target."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
import scipy

from ...model.ranges import Range
from ...outcomes.outcome import R0, Outcome
from ...scenario.batch import Batch
from ...scenario.parameters import range_of, value_of, with_parameters
from ...scenario.scenario import Scenario
from ..measuring import value_for, values_of

_HUGE = 1e300

Obstacle = Literal["undefined", "no effect", "too high", "too low", "jump"]


@dataclass(frozen=True)
class Answer:
    value: float | None
    obstacle: Obstacle | None = None
    tried: tuple[float, float] = (math.nan, math.nan)
    best_value: float | None = None
    """Where no value meets the target: the one that comes closest, and what it reaches."""
    best_outcome: float | None = None


def solve(
    scenario: Scenario, parameter: str, outcome: Outcome, target: float, day: float = 0.0, within: Range | None = None
) -> Answer:
    """Of several solutions in range, the one nearest the present value."""
    span = within or range_of(scenario, parameter)

    @cache
    def reached(value: float) -> float:
        return value_for(outcome, with_parameters(scenario, {parameter: value}), day)

    def miss(value: float) -> float:
        # An undefined R0 or a diverging run lies beyond any target, so it can close a bracket.
        return _HUGE if math.isnan(reached(value)) else reached(value) - target

    grid = np.unique(span.spread(31 if outcome.window.to_end else 61))
    batch = Batch(scenario, {parameter: grid})
    grid = grid[batch.valid]
    values = values_of(outcome, batch, day)[batch.valid]

    above = ~(values <= target)
    here = span.share(np.array(value_of(scenario, parameter)))
    for low in sorted(np.flatnonzero(above[1:] != above[:-1]), key=lambda low: abs(span.share(grid[low]) - here)):
        ends = grid[low], grid[low + 1]
        misses = miss(ends[0]), miss(ends[1])
        if misses[0] * misses[1] > 0:  # the root is on a grid point, to the solver's accuracy
            root = ends[int(abs(misses[1]) < abs(misses[0]))]
        else:
            root = scipy.optimize.brentq(
                miss, *ends, xtol=1e-15 * abs(ends[1]), rtol=1e-14 if outcome == R0 else 1e-9, disp=False
            )
        if abs(miss(root)) <= 1e-5 * (abs(target) or np.nanmax(np.abs(values))):
            return Answer(float(root))
    if np.isnan(values).all():
        return Answer(None, "undefined")
    best = int(np.nanargmin(np.abs(values - target)))
    tried = float(grid[0]), float(grid[-1])
    return Answer(None, _obstacle(values, target), tried, float(grid[best]), float(values[best]))


def _obstacle(values: np.ndarray, target: float) -> Obstacle:
    lowest = np.nanmin(values)
    highest = np.nanmax(values)
    if highest - lowest <= 1e-7 * abs(highest):
        return "no effect"
    if lowest > target:
        return "too high"
    return "too low" if highest < target else "jump"

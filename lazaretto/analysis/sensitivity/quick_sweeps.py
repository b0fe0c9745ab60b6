"""Sweeps that are cut down to what a page can wait for."""

import math
import time
from dataclasses import replace
from functools import lru_cache

from ...equations.structure import structure_of
from ...outcomes.outcome import Outcome
from ...scenario.scenario import Scenario
from .sweep import Swept, Varied, sweep

_PILOT_SIDE = 10
_SECONDS = 3


def quick_runs(scenario: Scenario, outcome: Outcome) -> int:
    """How many members take a fraction of a second."""
    runs = 1600
    if outcome.kind == "endemic":
        runs = 400
    elif outcome.kind == "R0" and structure_of(scenario.equations).timed:
        runs = 100
    elif outcome.is_of_runs and any(change.trigger for change in scenario.interventions):
        runs = 25  # these cannot be stacked
    return max(9, int(runs * min(1, (8 / scenario.equations.size) ** 2)))


@lru_cache(maxsize=16)
def quick_grid(
    scenario: Scenario, asked: tuple[Varied, ...], outcome: Outcome, day: float
) -> tuple[list[Varied], Swept]:
    """As fine as a second or two allow, judged by a small grid first: the cost of a cell varies a hundredfold."""

    def grid(side: int) -> tuple[list[Varied], Swept]:
        axes = [replace(axis, count=min(axis.count, side)) for axis in asked]
        return axes, sweep(scenario, axes, outcome, day)

    most = math.isqrt(quick_runs(scenario, outcome))
    small = min(most, _PILOT_SIDE)
    started = time.thread_time()
    pilot = grid(small)
    spent = max(time.thread_time() - started, 1e-3)
    side = min(most, int(small * math.sqrt(_SECONDS / spent)))
    return grid(side) if side >= 2 * small else pilot

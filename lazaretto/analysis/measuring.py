"""Any outcome of a scenario or a batch. R0 and endemic levels need no run; the rest go to `outcomes.evaluate`."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..outcomes.course import course_of
from ..outcomes.evaluate import Measured, measure, measured
from ..outcomes.figures import over_whole_outbreak
from ..outcomes.outcome import Outcome
from ..scenario.batch import Batch
from ..scenario.scenario import Scenario
from ..solver.batches import Progress, measure_all, no_progress
from .equilibria.points import endemic_levels
from .reproduction.threshold import reproduction_numbers

_LEVELS_AT_ONCE = 1000


def whole(outcome: Outcome, scenario: Scenario) -> Outcome:
    """Over the whole outbreak, or up to a named day where this scenario has no end to it."""
    if not outcome.is_of_runs:
        return outcome
    return over_whole_outbreak(outcome, course_of(scenario))


def measure_each(
    outcomes: Sequence[Outcome], batch: Batch, day: float = 0.0, progress: Progress = no_progress, lenient: bool = False
) -> list[Measured]:
    """`day` picks the period for R0 and endemic levels. All other outcomes share one set of runs."""
    of_runs = [outcome for outcome in outcomes if outcome.is_of_runs]
    found = {}
    if of_runs:
        values = measure_all(batch, partial(measure, of_runs), 2 * len(of_runs), progress, lenient=lenient)
        found = dict(zip(of_runs, measured(of_runs, values), strict=True))
    return [found.get(outcome) or _at_rest(outcome, batch, day, progress) for outcome in outcomes]


def _at_rest(outcome: Outcome, batch: Batch, day: float, progress: Progress) -> Measured:
    if outcome.kind == "R0":
        values = reproduction_numbers(batch, day)
    else:
        levels = []
        for first in range(0, batch.count, _LEVELS_AT_ONCE):
            levels.append(endemic_levels(batch[first : first + _LEVELS_AT_ONCE], outcome.series, day))
            progress(min(1, (first + _LEVELS_AT_ONCE) / batch.count))
        values = np.concatenate(levels)
    return Measured(outcome, values, values)


def values_of(outcome: Outcome, batch: Batch, day: float = 0.0) -> np.ndarray:
    """One for each member; NaN where the outcome is undefined, or has no end and one was asked for."""
    return measure_each([outcome], batch, day)[0].in_its_window()


def value_for(outcome: Outcome, scenario: Scenario, day: float = 0.0) -> float:
    return float(values_of(outcome, Batch(scenario), day)[0])

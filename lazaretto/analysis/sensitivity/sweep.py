"""Sweeps: an outcome over a grid of parameters, and the values at which R0 is 1."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import InputError
from ...model.ranges import Range
from ...outcomes.outcome import Outcome
from ...scenario.batch import Batch
from ...scenario.scenario import Scenario
from ...solver.batches import Progress, no_progress
from ..measuring import measure_each
from ..reproduction.threshold import reproduction_numbers


@dataclass(frozen=True)
class Varied:
    """A parameter and the values that it takes."""

    parameter: str
    span: Range
    count: int = 2

    @property
    def values(self) -> np.ndarray:
        return self.span.spread(self.count)


def check_distinct(parameters: list[str]) -> None:
    if len(set(parameters)) < len(parameters):
        raise InputError(f"{max(parameters, key=parameters.count)} is chosen twice; pick different parameters")


def grid_of(scenario: Scenario, axes: list[Varied]) -> Batch:
    """Every combination; the last axis varies fastest."""
    check_distinct([axis.parameter for axis in axes])
    if math.prod(axis.count for axis in axes) > limits.SWEEP_CELLS:
        raise InputError(f"a sweep can have at most {limits.SWEEP_CELLS:,} cells")
    columns = np.meshgrid(*(axis.values for axis in axes), indexing="ij")
    return Batch(scenario, {axis.parameter: column.ravel() for axis, column in zip(axes, columns, strict=True)})


class Swept(NamedTuple):
    outcome: Outcome
    """Its window is the one in which the values were taken."""
    values: np.ndarray
    """One dimension for each axis. NaN where the outcome is undefined, or the run stops early."""


def sweep(
    scenario: Scenario, axes: list[Varied], outcome: Outcome, day: float = 0.0, progress: Progress = no_progress
) -> Swept:
    """A run that is still rising has no peak. Where a count has no end in one run, all are taken on the named day."""
    (measured,) = measure_each([outcome], grid_of(scenario, axes), day, progress)
    outcome, values = (outcome, measured.in_its_window()) if outcome.is_peak else measured.for_all()
    return Swept(outcome, values.reshape([axis.count for axis in axes]))


def threshold_crossings(
    scenario: Scenario,
    parameter: str,
    span: Range,
    others: Mapping[str, np.ndarray],
    day: float = 0.0,
    points: int = 33,
) -> tuple[np.ndarray, np.ndarray]:
    """Every value of `parameter` in range that gives R0 = 1, each with the row of `others` for which it does."""
    count, grid = len(next(iter(others.values()))) if others else 1, span.spread(points)

    def miss(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        parameters = {name: column[rows.astype(int)] for name, column in others.items()} | {parameter: values}
        # Bounded, so that an R0 which has passed through infinity and become undefined still closes a bracket.
        return np.nan_to_num(1 - 2 / (1 + reproduction_numbers(Batch(scenario, parameters), day)), nan=1.0)

    misses = miss(np.tile(grid, count), np.repeat(np.arange(count), points)).reshape(count, points)
    rows, lows = np.nonzero((misses[:, 1:] > 0) != (misses[:, :-1] > 0))
    if not len(rows):
        return rows, grid[:0]
    from scipy.optimize.elementwise import find_root  # half a second that most commands need not spend

    found = find_root(miss, (grid[lows], grid[lows + 1]), args=(rows,), tolerances={"fatol": 1e-13}, maxiter=60)
    real = np.abs(found.f_x) < 1e-8
    return rows[real], found.x[real]


def threshold_curves(
    scenario: Scenario, solved: Varied, over: Varied, lines: Mapping[str, np.ndarray], day: float = 0.0
) -> np.ndarray:
    """(lines, values of `over`): the lowest value of `solved` that gives R0 = 1, or NaN if none in its range does."""
    check_distinct([solved.parameter, over.parameter, *lines])
    columns = np.meshgrid(*lines.values(), over.values, indexing="ij")
    others = {parameter: column.ravel() for parameter, column in zip([*lines, over.parameter], columns, strict=True)}
    result = np.full(columns[0].size, np.nan)
    np.fmin.at(result, *threshold_crossings(scenario, solved.parameter, solved.span, others, day))
    return result.reshape(-1, over.count)

"""Sweeps that are drawn as a family of lines, one for each of a few values of a parameter; and the line where R0 = 1."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from contourpy import contour_generator

from ...equations.structure import structure_of
from ...outcomes.outcome import R0
from ...scenario.batch import Batch
from ...scenario.parameters import with_parameters
from ...scenario.scenario import Scenario
from ...solver.run import Run, run_of
from .sweep import Varied, sweep, threshold_curves

Line = TypeVar("Line")


@dataclass(frozen=True, eq=False)
class Family(Generic[Line]):
    varied: Varied
    lines: dict[float, Line]
    """By the parameter's value, which is rounded so that a label can give it whole."""


def _levels(varied: Varied) -> list[float]:
    digits = 3 if len({f"{value:.3g}" for value in varied.values}) == varied.count else 8
    return [float(f"{value:.{digits}g}") for value in varied.values]


def runs(scenario: Scenario, varied: Varied) -> Family[Run]:
    return Family(
        varied, {level: run_of(with_parameters(scenario, {varied.parameter: level})) for level in _levels(varied)}
    )


def thresholds(scenario: Scenario, solved: Varied, over: Varied, varied: Varied, day: float) -> Family[np.ndarray]:
    """The value of `solved` that gives R0 = 1, along `over`."""
    levels = _levels(varied)
    curves = threshold_curves(scenario, solved, over, {varied.parameter: np.array(levels)}, day)
    return Family(varied, dict(zip(levels, curves, strict=True)))


def definitions(scenario: Scenario, name: str, along: Varied, varied: Varied) -> Family[np.ndarray]:
    """A definition along one compartment. The others keep their starting values."""
    equations = scenario.equations
    strata = equations.model.strata
    column = scenario.model.compartments.index(along.parameter)
    lines = {}
    for level in _levels(varied):
        batch = Batch(with_parameters(scenario, {varied.parameter: level}))
        totals = np.tile(list(batch.scenario.starting_values().values()), (along.count, 1)).astype(float)
        totals[:, column] = along.values
        states = totals @ strata.sharing if strata else totals
        lines[level] = equations.definition(name, states, batch.parameters_on(0.0))
    return Family(varied, lines)


def threshold_contour(scenario: Scenario, x: Varied, y: Varied, day: float) -> list[np.ndarray]:
    """Each stretch of the line as (points, 2)."""
    count = 61 if scenario.equations.size <= 12 and not structure_of(scenario.equations).timed else 13
    across = Varied(x.parameter, x.span, count)
    up = Varied(y.parameter, y.span, count)
    values = np.ma.masked_invalid(sweep(scenario, [up, across], R0, day).values)
    return [np.asarray(line) for line in contour_generator(across.values, up.values, values).lines(1.0)]

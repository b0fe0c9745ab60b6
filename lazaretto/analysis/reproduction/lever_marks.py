"""How far each lever can move R0 within its slider's range."""

from dataclasses import dataclass

import numpy as np

from ...equations.generations import spectral_radius, split_matrices
from ...equations.structure import linear_without_disease, structure_of
from ...scenario.batch import Batch
from ...scenario.parameters import range_of, value_of
from ...scenario.scenario import Scenario
from ..basics import basics_of
from .threshold import reproduction_numbers


@dataclass(frozen=True)
class LeverMark:
    """What one lever can do to R0, the others held."""

    share: float | None = None
    """How far along its slider R0 is 1. Good to a pixel; `solve` is exact."""
    lowest: float | None = None
    """Where R0 stays above 1 all along: the best that the lever reaches."""
    idle: bool = False


def _R0_nearby(batch: Batch, day: float) -> np.ndarray:
    """Most levers leave the disease-free state where it is, and it then need not be found again for each member."""
    known, equations, p = basics_of(batch.scenario, day).threshold, batch.equations, batch.parameters_on(day)
    if (
        known.exists[0]
        and not known.from_start[0]
        and linear_without_disease(equations)
        and not np.ptp(batch.start, axis=0).any()
    ):
        rates, gradients = equations.linearised(known.state, p)
        if (
            np.abs(rates @ equations.stoichiometry.T) <= 1e-12 * np.abs(rates) @ np.abs(equations.stoichiometry.T)
        ).all():
            return spectral_radius(equations, *split_matrices(equations, gradients[:, :, equations.infected]))
    return reproduction_numbers(batch, day)


def lever_marks(scenario: Scenario, parameters: list[str], day: float = 0.0) -> dict[str, LeverMark]:
    if not parameters or structure_of(scenario.equations).timed:  # each R0 of a cycle takes milliseconds
        return {}
    # Just inside the ends, so that no member has a zero that the others lack and all are solved together.
    shares = np.linspace(1e-9, 1 - 1e-9, 49)
    columns = {
        parameter: np.full((len(parameters), len(shares)), value_of(scenario, parameter)) for parameter in parameters
    }
    for row, parameter in enumerate(parameters):
        columns[parameter][row] = range_of(scenario, parameter).at(shares)
    batch = Batch(scenario, {parameter: column.ravel() for parameter, column in columns.items()})
    found = {}
    for parameter, values in zip(parameters, _R0_nearby(batch, day).reshape(len(parameters), -1), strict=True):
        miss = values - 1
        if len(crossings := np.flatnonzero(np.sign(miss[:-1]) * np.sign(miss[1:]) < 0)):
            low = crossings[0]
            found[parameter] = LeverMark(float(shares[low] + shares[1] * miss[low] / (miss[low] - miss[low + 1])))
        elif len(edges := np.flatnonzero((miss[:-1] < 0) & np.isnan(miss[1:]) & (miss[:-1] > miss[0] + 1e-9))):
            found[parameter] = LeverMark(float(shares[edges[0]] + shares[1] / 2))  # R0 passes 1 on its way to infinity
        elif (lowest := float(np.fmin.reduce(values))) > 1:
            found[parameter] = LeverMark(lowest=lowest, idle=bool(np.ptp(values) <= 1e-9 * lowest))
    return found

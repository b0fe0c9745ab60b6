"""How far each lever can move R0 within its slider's range."""

from dataclasses import dataclass

import numpy as np

from ..equations.generations import spectral_radius, split_matrices
from ..equations.structure import linear_without_disease, structure_of
from ..scenario.knobs import range_of, value_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from .outcomes import R0
from .results import remembered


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
        and not known.from_start[0]
        and linear_without_disease(equations)
        and not np.ptp(members.start, axis=0).any()
    ):
        rates, gradients = equations.linearised(known.state, p)
        if (
            np.abs(rates @ equations.stoichiometry.T) <= 1e-12 * np.abs(rates) @ np.abs(equations.stoichiometry.T)
        ).all():
            return spectral_radius(equations, *split_matrices(equations, gradients[:, :, equations.infected]))
    return R0.of_members(members, day)


def reach_of(scenario: Scenario, knobs: list[str], day: float = 0.0) -> dict[str, Reach]:
    if not knobs or structure_of(scenario.equations).timed:  # each R0 of a cycle takes milliseconds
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

"""A bifurcation diagram: every branch of equilibria over one parameter, and the points where stability changes."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ...equations.structure import structure_of
from ...errors import InputError, unknown
from ...model.ranges import Range
from ...scenario.batch import Batch
from ...scenario.scenario import Scenario
from ..reproduction.threshold import Threshold, reproduction_numbers
from ..sensitivity.sweep import threshold_crossings
from .continuation import Curve
from .effort import Effort
from .points import stability_of
from .search import endemic_states
from .system import systems


@dataclass(frozen=True, eq=False)
class Branch:
    """A stretch of one stability."""

    kind: str
    stability: str
    values: np.ndarray
    states: np.ndarray
    R0: np.ndarray


@dataclass(frozen=True, eq=False)
class Special:
    type: str
    value: float
    state: np.ndarray
    R0: float
    direction: str | None = None
    """Of a transcritical point at R0 = 1: "forward" or "backward"; None if no endemic branch leaves it."""
    invaders: tuple[str, ...] = ()
    """Of a transcritical point on an endemic branch: the empty compartments that start or cease to grow there."""


@dataclass
class Diagram:
    scenario: Scenario
    parameter: str
    span: Range
    branches: list[Branch] = field(default_factory=list)
    points: list[Special] = field(default_factory=list)

    @property
    def direction(self) -> str | None:
        return min((point.direction for point in self.points if point.direction), default=None)

    def batch(self, values: Any) -> Batch:
        return Batch(self.scenario, {self.parameter: np.array(values, dtype=float)})

    def R0_at(self, values: Any) -> np.ndarray:
        return reproduction_numbers(self.batch(values))

    def as_dict(self) -> dict[str, Any]:
        def named(states: np.ndarray) -> dict[str, Any]:
            return {name: self.level(name, states).tolist() for name in self.drawable}

        return {
            "parameter": self.parameter,
            "direction": self.direction,
            "points": [vars(point) | {"state": named(point.state)} for point in self.points],
            "branches": [vars(branch) | {"states": named(branch.states)} for branch in self.branches],
        }

    @property
    def drawable(self) -> list[str]:
        """The compartments that have a level at rest, unlike a tally of the dead."""
        equations = self.scenario.equations
        return list(dict.fromkeys(equations.model.wholes[index] for index in structure_of(equations).live))

    def level(self, name: str, states: np.ndarray) -> np.ndarray:
        return states[..., self.scenario.equations.model.parts_of(name)].sum(axis=-1)


def bifurcation(scenario: Scenario, parameter: str, span: Range) -> Diagram:
    """Of a scenario without interventions; see Results.frozen."""
    if parameter not in scenario.parameters:
        raise unknown("parameter", parameter, scenario.parameters)
    if structure_of(scenario.equations).timed:
        raise InputError("the rates change with time, so there are no equilibria to follow")
    diagram = Diagram(scenario, parameter, Range(span.low, span.high, span.log))
    thresholds = threshold_crossings(scenario, parameter, diagram.span, {}, points=161)[1]
    meetings = _add_disease_free(diagram, thresholds)
    directions: dict[float, str] = {}
    curves: list[Curve] = []
    for value, state in _seeds(diagram, thresholds):
        if not any(curve.passes(value, state) for curve in curves):
            curves.append(Curve(scenario, parameter, diagram.span, value, state))
            _add_endemic(diagram, curves[-1], meetings, directions)
    diagram.points += [Special("transcritical", at, state, 1.0, directions.get(at)) for at, state in meetings.items()]
    diagram.points.sort(key=lambda point: point.value)
    return diagram


def _add_stretches(diagram: Diagram, kind: str, values: np.ndarray, states: np.ndarray, verdicts: list[str]) -> None:
    """`verdicts` has the stability between each point and the next, or "" for a gap."""
    R0, first = diagram.R0_at(values), 0
    for verdict, run in groupby(verdicts):
        rows = slice(first, (first := first + len(list(run))) + 1)
        if verdict:
            diagram.branches.append(Branch(kind, verdict, values[rows], states[rows], R0[rows]))


def _add_disease_free(diagram: Diagram, thresholds: np.ndarray) -> dict[float, np.ndarray]:
    """Returns the state at each threshold."""
    values = np.union1d(diagram.span.spread(81), thresholds)
    batch = diagram.batch(np.r_[values, (values[1:] + values[:-1]) / 2])
    states = np.full((batch.count, batch.equations.size), np.nan)
    verdicts = np.full(batch.count, "", dtype=object)
    for rows, system in systems(batch.equations, batch.base_parameters, batch.start):
        threshold = Threshold(system)
        gradients = system.whole.linearise(threshold.state, np.arange(len(rows)))[1]
        exists = threshold.exists & batch.valid[rows] & ~threshold.from_start
        states[rows[exists]] = threshold.state[exists]
        verdicts[rows] = [stability_of(spectrum) for spectrum in system.whole.eigenvalues(gradients)]
    states, known = states[: len(values)], ~np.isnan(states[: len(values), 0])
    _add_stretches(
        diagram, "disease-free", values, states, list(np.where(known[1:] & known[:-1], verdicts[len(values) :], ""))
    )
    return {
        float(at): state
        for at, state in zip(values, states, strict=True)
        if at in thresholds and not np.isnan(state[0])
    }


def _seeds(diagram: Diagram, thresholds: np.ndarray) -> list[tuple[float, np.ndarray]]:
    """Endemic equilibria across the range and on both sides of each threshold, the most infected first."""
    span, equations = diagram.span, diagram.scenario.equations
    near = np.outer(np.r_[thresholds, diagram.scenario.parameters[diagram.parameter]], [0.999, 1.001]).ravel()
    values = np.r_[span.at(np.linspace(0.003, 0.997, 17)), near[(near > span.low) & (near < span.high)]]
    batch, found = diagram.batch(values), []
    for rows, system in systems(equations, batch.base_parameters, batch.start):
        states, who = endemic_states(system, Effort())
        found += [(float(values[row]), state) for row, state in zip(rows[who], states, strict=True) if batch.valid[row]]
    return sorted(found, key=lambda seed: -seed[1][equations.infected].sum())


def _add_endemic(
    diagram: Diagram, curve: Curve, meetings: dict[float, np.ndarray], directions: dict[float, str]
) -> None:
    points, infected = curve.points, diagram.scenario.equations.infected
    if len(points) < 2:
        return
    values, states = [point.value for point in points], [point.state for point in points]
    # Where the infection vanishes, so does an eigenvalue; the larger end of each step has the clearer verdict.
    sizes = [-1 if point.event else point.state[infected].sum() for point in points]
    verdicts = [
        stability_of(points[a if sizes[a] > sizes[b] else b].eigenvalues) for a, b in pairwise(range(len(points)))
    ]
    R0 = diagram.R0_at(values)
    for end, inward in ((0, R0), (-1, R0[::-1])):
        if meetings and abs(inward[0] - 1) < 1e-3 and sizes[end] < 1e-3 * max(sizes):
            at = min(meetings, key=lambda at: abs(at - values[end]))
            if len(apart := inward[np.abs(inward - 1) > 1e-8]):
                directions[at] = "forward" if apart[0] > 1 else "backward"
            place = len(values) * -end
            values.insert(place, at)
            states.insert(place, meetings[at])
            verdicts.insert(place, verdicts[end])
    _add_stretches(diagram, "endemic", np.array(values), np.array(states), list(verdicts))
    diagram.points += [
        Special(it.event, it.value, it.state, float(R), invaders=_invaders(diagram, it.value, it.state))
        for it, R in zip(points, R0, strict=True)
        if it.event
    ]


def _invaders(diagram: Diagram, value: float, state: np.ndarray) -> tuple[str, ...]:
    equations = diagram.scenario.equations
    empty = np.array([index for index in structure_of(equations).live if state[index] == 0], dtype=int)
    jacobian = equations.stoichiometry @ equations.linearised(state[None], diagram.batch([value]).base_parameters)[1][0]
    if not len(empty) or not np.isfinite(jacobian).all():
        return ()
    rates, modes = np.linalg.eig(jacobian[np.ix_(empty, empty)])
    slowest = np.abs(rates).argmin()
    if abs(rates[slowest]) > 1e-6 * np.abs(np.diag(jacobian)).max():
        return ()
    return tuple(equations.model.compartments[index] for index in empty[np.abs(modes[:, slowest]) > 1e-9])

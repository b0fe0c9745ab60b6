"""Things in a run that a reader should know before repeating its numbers. `words.cautions` words them."""

import math
from dataclasses import dataclass

import numpy as np

from ..equations.generations import matrices_of_the_day
from ..equations.structure import downstream_of, structure_under
from ..model.flow import Move
from ..scenario.intervention import Intervention
from ..solver.run import Run
from .reproduction.threshold import Undefined, why_undefined


def _negative_counts(run: Run) -> dict[str, float]:
    """The lowest value of each compartment that a variant allows below zero, and that goes there."""
    lowest = {name: float(run.series(name).min()) for name in run.scenario.model.may_be_negative}
    return {name: value for name, value in lowest.items() if value < -1e-9 * run.population()[0]}


def _backward_moves(run: Run) -> list[Move]:
    """Those whose rate turns negative. Growth such as r*S*(1 - S/K) is meant to, when S is above K."""
    equations = run.scenario.equations
    model = equations.model
    if model.may_be_negative:
        return []
    days = run.days[:: max(1, len(run.days) // 20)]
    rates = equations.rates(*run.states_at(days), days)
    backward = rates.min(axis=0) < -1e-6 * np.abs(rates).max()
    return [
        move
        for move, negative, gradient in zip(model.moves, backward, equations.gradient_nodes, strict=True)
        if negative and (move.source or equations.index[move.target or ""] not in gradient)
    ]


@dataclass(frozen=True)
class Overlap:
    changes: tuple[Intervention, ...]
    factor: float


def _overlaps(run: Run) -> list[Overlap]:
    """Multipliers of one parameter that are in force together."""
    changes = run.scenario.interventions
    found = []
    for period in run.periods if len(changes) > 1 else ():
        acting = [it for it, on in zip(changes, period.in_force, strict=True) if on and it.action == "multiply"]
        acting = [change for change in acting if not change.assumed]
        for parameter in dict.fromkeys(change.parameter for change in acting):
            together = tuple(change for change in acting if change.parameter == parameter)
            if len(together) > 1:
                found.append(Overlap(together, math.prod(change.value for change in together)))
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class Doubts:
    negative_counts: dict[str, float]
    backward_moves: list[Move]
    overlaps: list[Overlap]


def doubts_about(run: Run) -> Doubts:
    return Doubts(_negative_counts(run), _backward_moves(run), _overlaps(run))


@dataclass(frozen=True)
class Gap:
    """The first and last of the days on which there is no Rt, and the reason on the first."""

    first: float
    last: float
    whole_run: bool
    why: Undefined


def gap_in_Rt(run: Run) -> Gap | None:
    days = run.days[np.isnan(run.series("Rt"))]
    if not len(days):
        return None
    equations = run.scenario.equations
    F, V, imported = matrices_of_the_day(equations, *run.states_at(days[:1]), days[:1])
    why = why_undefined(equations, F[0], V[0], imported[0])
    return Gap(float(days[0]), float(days[-1]), len(days) == len(run.days), why)


@dataclass(frozen=True)
class Renewal:
    """Why there can be more infections than people."""

    population: float
    births: bool
    reinfection: bool


def renewal(run: Run, infections: float) -> Renewal | None:
    """None unless there are more infections than the population that they are counted in had at the start."""
    equations = run.scenario.equations
    model = equations.model
    population = float(sum(run.series(name)[0] for name in model.hosts))
    if not infections > population * (1 + 1e-6):
        return None
    hosts = [equations.index[name] for name in model.hosts]
    if not np.isin(equations.sources[equations.is_infection], hosts).any():
        return None  # the model leaves the susceptible out, so it has no population to exceed
    active = np.any([structure_under(equations, period.parameters).active for period in run.periods], axis=0)
    catching = equations.is_infection & np.isin(equations.sources, hosts)
    onward = downstream_of(equations, frozenset(np.flatnonzero(~active).tolist()))
    leads_to_risk = np.asarray(onward[:, equations.sources[catching]].any(axis=1))
    born = equations.targets[active & (equations.sources < 0)]
    return Renewal(population, bool(leads_to_risk[born].any()), bool(leads_to_risk[equations.targets[catching]].any()))

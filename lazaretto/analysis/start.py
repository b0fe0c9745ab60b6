"""How a run sets out: Rt and growth at its own state, which need not be the state that R0 describes."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..equations.generations import effective_reproduction, growth_of_the_day, matrices_of_the_day, spectral_radius
from ..equations.structure import groups_of, structure_under
from ..solver.run import Run
from ..text import side_of_one
from .course import Course, spreading
from .threshold import Threshold, Undefined, why_undefined

_ALIKE = 0.05  # R0 and an Rt within this share of it, and on the same side of 1, tell the same story


def doubling_time(rate: float | None) -> float | None:
    return math.log(2) / rate if rate and rate > 0 else None


def halving_time(rate: float | None) -> float | None:
    return math.log(2) / -rate if rate and rate < 0 else None


@dataclass(frozen=True)
class Start:
    Rt: float | None
    growth_rate: float | None
    """Per day, of those who infect or may yet, if the day's rates per person held."""
    undefined: Undefined | None
    """Why there is no Rt."""
    has_cases: bool

    @property
    def doubling_time(self) -> float | None:
        return doubling_time(self.growth_rate)

    @property
    def halving_time(self) -> float | None:
        return halving_time(self.growth_rate)


def start_on(run: Run, day: float) -> Start:
    equations = run.scenario.equations
    state, p = run.states_at(np.array([day]))
    transmitting = structure_under(equations, p[0]).transmitting
    F, V, imported = matrices_of_the_day(equations, state, p, day)
    Rt = math.nan if imported[0] else float(spectral_radius(equations, F, V)[0])
    rate = float(growth_of_the_day(equations, transmitting, state, p, day)[0])
    has_cases = bool(state[0, transmitting].any())
    if math.isnan(Rt):
        why = why_undefined(equations, F[0], V[0], imported[0])
        return Start(None, rate if math.isfinite(rate) else None, why, has_cases)
    return Start(Rt, rate if side_of_one(Rt) else 0.0, None, has_cases)


def _cases(run: Run, day: float) -> list[np.ndarray]:
    """What a reader may take "cases" to mean: all who may infect, and those of them whom the chart is about."""
    scenario = run.scenario
    p = run.states_at(np.array([day]))[1][0]
    curves = [spreading(run, p)]
    focus = scenario.equations.model.parts_of(scenario.model.focus)
    if np.isin(focus, structure_under(scenario.equations, p).transmitting).any():
        curves.append(run.series(scenario.model.focus))
    return curves


def _keeps_pace(course: Course, day: float, start: Start) -> bool:
    """Whether cases really do double, or halve, in about the time that the start implies."""
    pace = start.doubling_time or start.halving_time
    run = course.run
    if not pace or day + pace > run.end:
        return False

    def has_changed(curve: np.ndarray, paces: list[float]) -> bool:
        first, *later = np.interp(day + pace * np.array([0, *paces]), run.days, curve)
        return bool(max(later) >= 2 * first if start.doubling_time else min(later) <= first / 2)

    curves = _cases(run, day)
    is_too_soon = all(has_changed(curve, [0.5]) for curve in curves)
    return has_changed(curves[0], [1, 1.25, 1.5]) and not is_too_soon


def _grows_later(course: Course, day: float) -> bool:
    run = course.run
    days = run.days[run.days > day]
    return bool((run.at("Rt", days[:: max(1, len(days) // 60)]) > 1 + 1e-6).any())


def _rises_first(course: Course, day: float, pace: float) -> bool:
    """Whether cases become more within one halving time."""
    run = course.run
    curves = _cases(run, day)
    soon = (run.days >= day) & (run.days <= day + pace)
    return any(curve[soon].max(initial=0) > 1.02 * np.interp(day, run.days, curve) for curve in curves)


@dataclass(frozen=True)
class Gulf:
    """Why Rt at the start is not R0."""

    cause: Literal["unsettled", "immune", "partly immune", "infected"]
    compartment: str = ""
    amount: float = 0.0
    """For "unsettled", the compartment's size at rest; otherwise a share of the population."""


@dataclass(frozen=True)
class Opening:
    """A start, with what is needed to say nothing false about it."""

    start: Start
    keeps_pace: bool
    grows_later: bool
    rises_first: bool
    """Cases fall, but only after those already infected have become infectious."""
    gulf: Gulf | None


def opening_of(start: Start, day: float, course: Course, threshold: Threshold) -> Opening:
    falls = start.has_cases and start.halving_time is not None
    return Opening(
        start,
        keeps_pace=start.has_cases and _keeps_pace(course, day, start),
        grows_later=falls and _grows_later(course, day),
        rises_first=falls and _rises_first(course, day, start.halving_time or 0),
        gulf=None if day else _gulf_between(threshold, start),
    )


def _gulf_between(threshold: Threshold, start: Start) -> Gulf | None:
    """For the start of day 0. None where the two agree."""
    R0 = float(threshold.R0[0])
    if start.Rt is None or math.isnan(R0) or threshold.cycle:
        return None
    if side_of_one(R0) == side_of_one(start.Rt) and abs(start.Rt - R0) <= _ALIKE * R0:
        return None
    system = threshold.system
    naive = float(effective_reproduction(system.equations, system.healthy.origin, system.p)[0])
    return _unsettled(threshold) if abs(naive - R0) > abs(naive - start.Rt) else _already_touched(threshold)


def _unsettled(threshold: Threshold) -> Gulf:
    """Names the compartment that has furthest to go, such as the vaccinated."""
    block = threshold.system.healthy
    now = block.origin[0, block.unknowns]
    at_rest = threshold.state[0, block.unknowns]
    change = np.abs(at_rest - now) / (np.maximum(now, at_rest) + 0.01 * at_rest.max() + 1e-300)
    index = block.unknowns[change.argmax()]
    model = block.equations.model
    name = model.wholes[index]
    return Gulf("unsettled", name, float(threshold.state[0, model.parts_of(name)].sum()))


def _already_touched(threshold: Threshold) -> Gulf:
    """Names the largest group that R0 counts as susceptible, and that is not so at the start."""
    system = threshold.system
    equations = system.equations
    start = system.start[0]
    groups = groups_of(equations)
    shares = start / np.maximum(np.bincount(groups, start)[groups], 1e-300)
    infected = equations.is_infected
    immune = shares * (system.structure.origins.any(axis=1) & ~infected)
    ill = shares * (infected & np.isin(groups, groups[system.structure.susceptible]))
    index = int((immune if immune.max() > ill.max() else ill).argmax())
    own = groups == groups[index]
    name = equations.model.wholes[index]
    if infected[index] or not immune.any():
        return Gulf("infected", name, float(ill[own].sum()))
    cause: Literal["partly immune", "immune"] = "immune"
    if immune[system.structure.susceptible].any():
        cause = "partly immune"
    return Gulf(cause, name, float(immune[own].sum()))

"""How a run sets out: Rt and growth at its own state, which need not be the state that R0 describes."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...equations.generations import effective_reproduction, growth_from, matrices_of_the_day, spectral_radius
from ...equations.structure import groups_of, structure_under
from ...outcomes.course import Course
from ...outcomes.fate import cases_of, structure_throughout
from ...solver.run import Run
from ...solver.runs import Single
from ...text import side_of_one
from .threshold import Threshold, Undefined, why_undefined

_LEEWAY = 1.5  # times: how far a curve may be from the pace that is stated for it
_TURN = 0.98  # of its highest value so far: a curve below this has turned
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
    rate = float(growth_from(equations, transmitting, F, V, imported)[0])
    has_cases = bool(state[0, transmitting].any())
    if math.isnan(Rt):
        why = why_undefined(equations, F[0], V[0], imported[0])
        return Start(None, rate if math.isfinite(rate) else None, why, has_cases)
    return Start(Rt, rate if side_of_one(Rt) else 0.0, None, has_cases)


def _cases(run: Run) -> list[np.ndarray]:
    """What a reader may take "cases" to mean: all who may infect, and those of them whom the chart is about."""
    scenario = run.scenario
    curves = [cases_of(Single(run))[:, 0]]
    transmitting = structure_throughout(Single(run)).transmitting.tolist()
    if any(part in transmitting for part in scenario.equations.model.parts_of(scenario.model.focus)):
        curves.append(run.series(scenario.model.focus))
    return curves


def _doubles_on_time(run: Run, day: float, pace: float) -> bool:
    """Whether cases really do double in about the time that the start implies."""
    if day + pace > run.end:
        return False

    def has_doubled(curve: np.ndarray, paces: list[float]) -> bool:
        first, *later = np.interp(day + pace * np.array([0, *paces]), run.days, curve)
        return bool(max(later) >= 2 * first)

    curves = _cases(run)
    is_too_soon = all(has_doubled(curve, [0.5]) for curve in curves)
    return has_doubled(curves[0], [1, 1.25, 1.5]) and not is_too_soon


def _time_to_halve(run: Run, day: float) -> float | None:
    """How long the cases on the chart really take, from the top of any early rise. None if they grow again first."""
    is_later = run.days >= day
    days = run.days[is_later]
    curve = _cases(run)[-1][is_later]
    falls = np.flatnonzero(curve < _TURN * np.maximum.accumulate(curve))
    if not len(falls):
        return None
    top = curve[: falls[0]].argmax()
    has_halved = (curve <= curve[top] / 2) & (days > days[top])
    row = has_halved.argmax()
    if not has_halved.any() or curve[top:row].max() > curve[top]:
        return None
    return float(np.interp(curve[top] / 2, curve[[row, row - 1]], days[[row, row - 1]]) - days[top])


def _grows_later(course: Course, day: float) -> bool:
    run = course.followed
    days = run.days[run.days > day]
    return bool((run.at("Rt", days[:: max(1, len(days) // run.scenario.equations.few(60))]) > 1 + 1e-6).any())


def _rises_first(course: Course, day: float, pace: float) -> bool:
    """Whether cases become more within one halving time."""
    run = course.followed
    curves = _cases(run)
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
    gulf: Gulf | None
    keeps_pace: bool = False
    """The curve doubles, or halves, in about the time that the start implies."""
    time_to_halve: float | None = None
    """What it really takes, where cases fall."""
    grows_later: bool = False
    rises_first: bool = False
    """Cases fall, but only after those already infected have become infectious."""


def opening_of(start: Start, day: float, course: Course, threshold: Threshold) -> Opening:
    run = course.followed
    gulf = None if day else _gulf_between(threshold, start)
    if start.has_cases and start.halving_time:
        pace = start.halving_time
        taken = _time_to_halve(run, day)
        keeps_pace = taken is not None and pace / _LEEWAY <= taken <= _LEEWAY * pace
        return Opening(start, gulf, keeps_pace, taken, _grows_later(course, day), _rises_first(course, day, pace))
    if start.has_cases and start.doubling_time:
        return Opening(start, gulf, _doubles_on_time(run, day, start.doubling_time))
    return Opening(start, gulf)


def _gulf_between(threshold: Threshold, start: Start) -> Gulf | None:
    """For the start of day 0. None where the two agree."""
    R0 = float(threshold.R0[0])
    if start.Rt is None or math.isnan(R0) or threshold.cycle:
        return None
    if side_of_one(R0) == side_of_one(start.Rt) and abs(start.Rt - R0) <= _ALIKE * R0:
        return None
    system = threshold.system
    live = system.structure.live
    if np.abs(system.naive - threshold.state)[0, live].max() <= 1e-9 * system.scale[0, 0]:
        return _already_touched(threshold)
    naive = float(effective_reproduction(system.equations, system.naive, system.p)[0])
    if abs(naive - R0) > abs(naive - start.Rt):
        return _unsettled(threshold)
    return _already_touched(threshold)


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

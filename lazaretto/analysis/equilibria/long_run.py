"""What becomes of the disease in the long run, under one period's parameters."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...outcomes.course import Course, course_of
from ...scenario.scenario import Scenario, counts_people
from ..basics import Basics
from ..reproduction.start import Start, start_on
from .points import Equilibrium, equilibria_of

Outlook = Literal["stays", "would stay", "trace", "waves", "grows", "dies out", "burns out", "depends", "unclear"]

_ENOUGH_WAVES = 3


@dataclass(frozen=True)
class LongRun:
    equilibria: tuple[Equilibrium, ...]
    is_cut_short: bool
    """The search for equilibria used up its budget, so there may be others."""
    outlook: Outlook
    resting: Equilibrium | None
    """Where this run is bound, if that is the only stable equilibrium and an endemic one."""


def long_run_of(basics: Basics, course: Course) -> LongRun:
    found, is_cut_short = equilibria_of(basics.threshold)
    points = tuple(_with_everyone(basics, course, point) for point in found)
    return LongRun(points, is_cut_short, _outlook(basics, course, points), _resting(course, points))


def _held(basics: Basics, course: Course) -> Course:
    """The course that there would be if the period lasted."""
    return course_of(basics.frozen) if basics.scenario.interventions else course


def _with_everyone(basics: Basics, course: Course, point: Equilibrium) -> Equilibrium:
    """Where people end in several places for good, as recovered or vaccinated, any split is at rest: take this run's."""
    system = basics.threshold.system
    if not system.structure.closed or None in point.state.values():
        return point
    model = system.equations.model
    ends = [name for name in point.state if model.parts_of(name)[0] not in system.structure.live]
    missing = float(system.start[0].sum()) - sum(value or 0 for value in point.state.values())
    if len(ends) < 2 or missing <= 1e-9 * system.scale[0, 0]:
        return point
    run = _held(basics, course).followed
    shares = np.array([run.final(name) for name in ends]) + 1e-300
    added = dict(zip(ends, (missing * shares / shares.sum()).tolist(), strict=True))
    return replace(point, state={name: (value or 0) + added.get(name, 0) for name, value in point.state.items()})


def _resting(course: Course, points: tuple[Equilibrium, ...]) -> Equilibrium | None:
    stable = [point for point in points if point.stability == "stable"]
    if course.scenario.interventions or course.fate != "stays" or len(stable) != 1 or stable[0].kind != "endemic":
        return None
    # Stability is local: a run may circle the equilibrium for good, or never come near it.
    run = course.followed
    late = run.series(course.scenario.model.focus)[run.days >= run.end / 2]
    return stable[0] if np.ptp(late) <= 0.5 * late.max() else None


def _outlook(basics: Basics, course: Course, points: tuple[Equilibrium, ...]) -> Outlook:
    """The equilibria decide where they can. Stability is local, so the run has a say too."""
    scenario = basics.scenario
    if course.fate == "grows" and not scenario.interventions:
        return "grows"
    if course.shown.stopped and course.fate != "over":
        return "unclear"
    stable = {point.kind for point in points if point.stability == "stable"}
    if len(stable) > 1:
        return "depends"
    if "endemic" in stable:
        if _is_under_one_case(scenario, points):
            return "trace"
        return "stays" if basics.start.has_cases or basics.start.undefined else "would stay"

    held = _held(basics, course)
    start = start_on(held.shown, 0.0) if scenario.interventions else basics.start
    if held.fate == "grows":
        return "grows"
    if held.fate == "stopped":
        return "unclear"
    if "disease-free" in stable:
        return "depends" if held.fate == "stays" else _ending(start)
    if held.fate == "over":
        return _ending(start)
    if len(held.crests(scenario.model.focus)) >= _ENOUGH_WAVES:
        return "waves"
    return "stays" if held.fate == "stays" else "unclear"


def _is_under_one_case(scenario: Scenario, points: tuple[Equilibrium, ...]) -> bool:
    carriers = scenario.model.carriers
    stable = [point for point in points if point.stability == "stable"]
    for point in stable:
        if sum(point.state[name] or 0 for name in carriers) >= 1:
            return False
    start = scenario.starting_values()
    # A run that starts with a fraction of a case is in densities or thousands, where 1 is no threshold.
    is_head_count = not 0 < sum(start[name] for name in carriers) < 1
    return is_head_count and counts_people(scenario)


def _ending(start: Start) -> Outlook:
    return "burns out" if start.has_cases and start.doubling_time else "dies out"

"""Outcomes of the whole outbreak, and the day on which they are taken where it has no end."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from .. import limits
from ..scenario.scenario import headline_series, measures_of
from ..solver.run import Run, continued, cut
from ..solver.runs import Single
from ..solver.stepping import StepBudget
from .beyond import beyond_horizon
from .course import Course
from .evaluate import so_far
from .outcome import Outcome, Window


class Figure(NamedTuple):
    outcome: Outcome
    """Its window is the one in which the value was taken."""
    value: float


def named_day(*courses: Course) -> float:
    """The horizon, doubled until it covers every wave, breach and measure. So no option gains by putting one off."""
    day = max(course.scenario.days for course in courses)
    furthest = float(limits.DAYS)
    needed = 0.0
    for course in courses:
        for change in measures_of(course.scenario):
            needed = max(needed, change.start * 1.01)
        if beyond := beyond_horizon(course, headline_series(course.scenario)):
            needed = max(needed, beyond.days_to_count)
        if course.followed.stopped and not course.shown.stopped:
            furthest = min(furthest, math.floor(course.followed.end))
    horizon = day
    while day < needed:
        day *= 2
    return max(horizon, min(day, furthest))


def over_whole_outbreak(outcome: Outcome, *courses: Course) -> Outcome:
    """With the window in which these courses can be compared: to the end if all have one, or else to a named day."""
    if not outcome.is_of_runs:
        return outcome
    finals = [course.final(outcome) for course in courses if not course.shown.stopped]
    have_ends = bool(finals) and not any(map(math.isnan, finals))
    return replace(outcome, window=Window(have_ends, named_day(*courses)))


@lru_cache(maxsize=32)
def run_until(course: Course, day: float) -> Run:
    """To the horizon or a later day."""
    if day <= course.shown.end:
        return course.shown
    if day < course.followed.end or (day == course.followed.end and course.followed.stopped):
        return cut(course.followed, day)
    return continued(course.followed, day, StepBudget(course.scenario.equations.budget))


def value_of(outcome: Outcome, course: Course) -> float:
    """In the outcome's own window. NaN where the run stops first, or has no end."""
    if outcome.window.to_end:
        return course.final(outcome)
    run = run_until(course, outcome.window.day or course.scenario.days)
    if run.stopped:
        return math.nan
    return float(so_far(outcome, Single(run))[0])


def figure_of(outcome: Outcome, course: Course) -> Figure:
    """Of the whole outbreak. For a run that stops before its horizon, up to there."""
    if course.shown.stopped:
        return Figure(outcome.by(course.shown.end), float(so_far(outcome, Single(course.shown))[0]))
    whole = over_whole_outbreak(outcome, course)
    return Figure(whole, value_of(whole, course))

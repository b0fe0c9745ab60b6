"""The best plan: the values of some parameters that make one outcome least, within limits on others.

A good plan lies on a narrow ridge, where two waves are equally high, beside wide plains where the measure comes too
late to matter. So a broad sample seeds differential evolution, which evaluates each generation as one stack of runs,
and Nelder and Mead's method finishes on single runs that are followed to their end.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from ... import limits
from ...deadline import OutOfTime, seconds_left, time_limit
from ...equations.breakpoints import timing_of
from ...errors import InputError
from ...model.ranges import Range
from ...outcomes.course import course_of
from ...outcomes.figures import Figure, value_of
from ...outcomes.outcome import Outcome, Window
from ...outcomes.trough import Trough
from ...scenario import parameters
from ...scenario.batch import Batch
from ...scenario.scenario import Scenario, assumed_changes
from ...solver.batches import Progress, no_progress
from ..measuring import measure_each, value_for
from ..sensitivity.sweep import Varied, check_distinct
from .printable import as_printed

_ALIKE = 5e-3  # a stack's value and a single run's; a larger gap means that the stack ended too soon
_LONGER = 5  # times as far, the stack then goes
_MARGIN = 1e-4  # of a limit: the stack's error, by which the search stays inside it
_TIE = 3e-3  # of the goal: plans this close are equally good by it
_WORTH_A_TIE = 0.02  # of the outcome that breaks a tie
_WORST = 1e150  # for a run that fails; finite, since the search takes the spread of its values
_SEARCH_SHARE = 0.85  # of the time allowed; the rest is for describing the plan


@dataclass(frozen=True)
class Limit:
    outcome: Outcome
    sign: Literal["<", "<=", ">", ">="]
    level: float

    def excess(self, values: np.ndarray) -> np.ndarray:
        """How far past the limit each value is, as a share of it. Above zero is too far."""
        gap = (values - self.level) / (abs(self.level) or 1.0)
        gap = np.nan_to_num(gap if "<" in self.sign else -gap, nan=_WORST)
        return gap if "=" in self.sign else np.where(gap == 0, 1e-12, gap)


@dataclass(frozen=True)
class Plan:
    """If it is not `feasible`, it is the one that comes closest to the limits."""

    scenario: Scenario
    values: dict[str, float]
    goal: Figure
    limited: dict[Limit, Figure]
    feasible: bool
    at_bounds: list[str]
    """The parameters that ended on an end of their range."""
    trough: Trough | None
    is_cut_short: bool
    """Time ran out, and this is the best plan so far."""


def usual_span(scenario: Scenario, parameter: str) -> Range:
    """The slider's range. A measure may begin or end until well after the first wave, whatever the horizon."""
    span = parameters.range_of(scenario, parameter)
    field = parameters.field_of(scenario, parameter)
    present = parameters.value_of(scenario, parameter)
    if field in parameters.DAY_FIELDS:
        course = course_of(scenario.replace(interventions=assumed_changes(scenario)))
        first_wave = course.followed.days[course.crests(scenario.model.focus)[:1]].max(initial=0)
        return Range(0.0, max(scenario.days, round(1.5 * first_wave), present))
    if field == "value":
        return Range(span.low, max(span.high, present), span.log)
    return span


@dataclass(frozen=True)
class _Effort:
    sample: int
    population: int
    generations: int
    polish: int


def _effort(scenario: Scenario, count: int) -> _Effort:
    """For varying so many parameters."""
    # Runs with triggers cannot be stacked, and seasonal ones must be followed through many waves.
    if any(change.trigger for change in scenario.interventions) or timing_of(scenario.equations).periodic:
        return _Effort(32, 10, 8, 40)
    return _Effort(256, min(16 + 12 * count, 96), 20 + 15 * count, 50 * min(count, 4))


class _Search:
    """Its points lie in the unit cube, with one side for each parameter. Each stands for a plan as it would be printed."""

    def __init__(
        self,
        scenario: Scenario,
        varied: Sequence[Varied],
        outcomes: Sequence[Outcome],
        bounds: Sequence[Limit],
        window: Window,
        whole_days: bool,
    ) -> None:
        """The outcomes are the goal, those of the limits, and perhaps one that breaks ties."""
        self.scenario = scenario
        self.varied = varied
        self.limits = bounds
        self.outcomes = outcomes
        self.window = window
        self.whole_days = whole_days
        self.effort = _effort(scenario, len(varied))
        self.tried: dict[tuple[float, ...], tuple[np.ndarray, np.ndarray]] = {}
        """For each plan that a stack has run: a point that stands for it, and its outcomes."""

    def values_at(self, point: np.ndarray) -> dict[str, float]:
        return {
            item.parameter: as_printed(self.scenario, item, float(item.span.at(share)), self.whole_days)
            for item, share in zip(self.varied, point, strict=True)
        }

    def stacked(self, points: np.ndarray) -> np.ndarray:
        """(points, outcomes), up to the window's day. SciPy asks for the limits and the goal apart; one stack serves both."""
        plans = [tuple(self.values_at(point).values()) for point in points]
        new = {plan: point for plan, point in zip(plans, points, strict=True) if plan not in self.tried}
        if new:
            columns = dict(zip([item.parameter for item in self.varied], np.array(list(new)).T, strict=True))
            batch = Batch(self.scenario.model_copy(update={"days": self.window.day}), columns)
            values = np.column_stack([it.by_day for it in measure_each(self.outcomes, batch, lenient=True)])
            for (plan, point), row in zip(new.items(), values, strict=True):
                self.tried[plan] = point.copy(), row
        return np.array([self.tried[plan][1] for plan in plans]).reshape(-1, len(self.outcomes))

    def figures(self, planned: Scenario) -> list[Figure]:
        """From a single run. Whatever has no end is taken on one and the same day."""
        found = []
        for asked in self.outcomes:
            if not asked.is_of_runs:
                found.append(Figure(asked, value_for(asked, planned)))
                continue
            course = course_of(planned)
            outcome = replace(asked, window=self.window)
            if math.isnan(course.final(outcome)):
                outcome = outcome.by(self.window.day)
            found.append(Figure(outcome, value_of(outcome, course)))
        return found

    def planned(self, point: np.ndarray) -> Scenario:
        return parameters.with_parameters(self.scenario, self.values_at(point))

    def exact(self, point: np.ndarray) -> np.ndarray:
        try:
            planned = self.planned(point)
        except InputError:  # such as an end before the start
            return np.full(len(self.outcomes), np.nan)
        return np.array([figure.value for figure in self.figures(planned)])

    def best_so_far(self) -> np.ndarray:
        return self.ranked(np.array([point for point, _ in self.tried.values()]))[0]

    def at_bounds(self, point: np.ndarray) -> list[str]:
        values = self.values_at(point)
        lowest = self.values_at(np.zeros(len(point)))
        highest = self.values_at(np.ones(len(point)))
        found = []
        for (parameter, value), share in zip(values.items(), point, strict=True):
            is_near_an_end = min(share, 1 - share) < 1e-3
            if is_near_an_end or value in (lowest[parameter], highest[parameter]):
                found.append(parameter)
        return found

    def ended_too_soon(self, point: np.ndarray) -> bool:
        """Whether this plan only looks good because it puts its wave off past the end of the stack."""
        assert self.window.day
        judged = slice(1 + len(self.limits))
        promised = self.stacked(point[None])[0]
        if np.isnan(promised[0]):
            raise InputError("the outcome is undefined, or the run stops early, for every plan in these ranges")
        if np.allclose(promised[judged], self.exact(point)[judged], rtol=_ALIKE, atol=1e-9, equal_nan=True):
            return False
        return self.window.to_end and course_of(self.planned(point)).followed.end > self.window.day

    def excess(self, values: np.ndarray, margin: float = 0.0) -> np.ndarray:
        """Over all limits, for values whose last axis is the outcomes. Zero where every one is met."""
        total = np.where(np.isnan(values[..., 0]), _WORST, 0.0)
        for index, limit in enumerate(self.limits, 1):
            total = total + np.maximum(limit.excess(values[..., index]) + margin * bool(limit.level), 0)
        return total

    def ranked(self, points: np.ndarray) -> np.ndarray:
        values = self.stacked(points)
        return points[np.lexsort((values[:, 0], self.excess(values, _MARGIN)))]

    def evolved(self, progress: Progress) -> np.ndarray:
        """The best point of the last generation."""
        from scipy.stats import qmc  # half a second that most commands need not spend

        size = len(self.varied)
        present = [
            item.span.share(np.array(parameters.value_of(self.scenario, item.parameter))) for item in self.varied
        ]
        obvious = np.vstack([np.clip(present, 0, 1), np.zeros(size), np.ones(size)])
        sample = np.vstack([obvious, qmc.Sobol(size, rng=1).random(self.effort.sample)])
        self.stacked(obvious)  # so that there is a plan to show, however soon time runs out

        def measured(columns: np.ndarray) -> np.ndarray:
            return self.stacked(np.reshape(columns.T, (-1, size)))

        within = scipy.optimize.NonlinearConstraint(
            lambda columns: self.excess(measured(columns), _MARGIN)[None], -np.inf, 0
        )
        found = scipy.optimize.differential_evolution(
            lambda columns: np.nan_to_num(measured(columns)[:, 0], nan=_WORST),
            [(0, 1)] * size,
            recombination=0.9,
            init=self.ranked(sample)[: self.effort.population],
            maxiter=self.effort.generations,
            tol=_MARGIN,
            constraints=within if self.limits else (),
            vectorized=True,
            updating="deferred",
            polish=False,
            rng=1,
            callback=lambda intermediate_result: progress(0.85 * intermediate_result.nit / self.effort.generations),
        )
        return self.ranked(np.vstack([obvious, found.population]))[0]

    def untied(self, best: np.ndarray) -> np.ndarray | None:
        """Of the points tried that are as good by the goal, the one that is least in the last outcome, if clearly so."""
        points = np.array([point for point, _ in self.tried.values()])
        values, own = self.stacked(points), self.exact(best)
        tied = (values[:, 0] <= own[0] + _TIE * abs(own[0])) & (self.excess(values, _MARGIN) == 0)
        if not tied.any():
            return None
        point = points[tied][np.nan_to_num(values[tied, -1], nan=_WORST).argmin()]
        exact = self.exact(point)
        is_as_good = exact[0] <= own[0] + _TIE * abs(own[0]) and not self.excess(exact)
        return point if is_as_good and exact[-1] < (1 - _WORTH_A_TIE) * own[-1] else None

    def polished(self, start: np.ndarray, progress: Progress) -> np.ndarray:
        tried = 0

        def loss(point: np.ndarray) -> float:
            nonlocal tried
            tried += 1
            progress(min(0.85 + 0.15 * tried / self.effort.polish, 0.99))
            values = self.exact(point)
            excess = float(self.excess(values))
            return _WORST * excess if excess else float(values[0])  # any plan within the limits beats any other

        simplex = np.vstack([start, start + np.diag(np.where(start > 0.5, -0.005, 0.005))])
        options = {"initial_simplex": simplex, "maxfev": self.effort.polish, "xatol": 2e-6, "fatol": np.inf}
        return scipy.optimize.minimize(
            loss, start, method="Nelder-Mead", bounds=[(0, 1)] * len(start), options=options
        ).x


def best_plan(
    scenario: Scenario,
    varied: Sequence[Varied],
    goal: Outcome,
    bounds: Sequence[Limit] = (),
    progress: Progress = no_progress,
    tie: Outcome | None = None,
    to_end: bool = True,
    whole_days: bool = False,
) -> Plan:
    """Every outcome is that of the whole outbreak, or else up to the horizon.

    `tie` decides among plans that the goal can hardly tell apart.
    """
    if not 0 < len(varied) <= limits.PLAN_PARAMETERS:
        raise InputError(f"a plan varies from 1 to {limits.PLAN_PARAMETERS} values, not {len(varied)}")
    check_distinct([parameters.canonical(scenario, item.parameter) for item in varied])
    asked = [goal, *(limit.outcome for limit in bounds)]
    if tie:
        asked.append(tie)
    outcomes = [outcome.by(None) for outcome in asked]
    day = _first_reach(scenario, varied) if to_end else scenario.days
    search = _Search(scenario, varied, outcomes, bounds, Window(to_end, day), whole_days)
    point = None
    is_cut_short = False
    try:
        with time_limit(_SEARCH_SHARE * seconds_left()):
            point = search.evolved(progress)
            while search.ended_too_soon(point):
                day = min(_LONGER * day, limits.DAYS)
                search = _Search(scenario, varied, outcomes, bounds, Window(to_end, day), whole_days)
                point = search.evolved(progress)
            point = search.polished(point, progress)
            if tie and (better := search.untied(point)) is not None:
                point = better
    except OutOfTime:
        if point is None and not search.tried:
            raise
        is_cut_short = True
    if point is None:
        point = search.best_so_far()

    planned = search.planned(point)
    figures = search.figures(planned)
    return Plan(
        planned,
        search.values_at(point),
        goal=figures[0],
        limited=dict(zip(bounds, figures[1:], strict=False)),
        feasible=not search.excess(np.array([figure.value for figure in figures])),
        at_bounds=search.at_bounds(point),
        trough=course_of(planned).trough,
        is_cut_short=is_cut_short,
    )


def _first_reach(scenario: Scenario, varied: Sequence[Varied]) -> float:
    """A day by which the outbreak is likely to be over, even if every measure ends as late as it may."""
    latest = Batch(scenario, {item.parameter: np.array([item.span.high]) for item in varied})
    edges = np.concatenate([edge.ravel() for edge in latest.windows])
    last_edge = edges[np.isfinite(edges)].max(initial=0)
    return float(min(max(course_of(scenario).followed.end, 2 * last_edge), limits.DAYS))

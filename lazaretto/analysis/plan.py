"""The best plan: the values of some knobs that make one outcome least, within limits on others.

A good plan lies on a narrow ridge, where two waves are equally high, beside wide plains where the measure comes too
late to matter. So a broad sample seeds differential evolution, which evaluates each generation as one stack of runs,
and Nelder and Mead's method finishes on single runs that are followed to their end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from .. import limits
from ..equations.landmarks import timing_of
from ..errors import InputError
from ..model.ranges import Range
from ..scenario.knobs import DAY_FIELDS, canonical, field_of, range_of, turned, value_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario, assumed_changes
from ..solver.stack import Progress
from . import whole
from .course import follow
from .outcomes import Outcome
from .sweep import Varied, check_distinct

_ALIKE = 5e-3  # a stack's value and a single run's; a larger gap means that the stack ended too soon
_MARGIN = 1e-4  # of a limit: the stack's error, by which the search stays inside it
_TIE = 3e-3  # of the goal: plans this close are equally good by it
_WORTH_A_TIE = 0.02  # of the outcome that breaks a tie
_WORST = 1e150  # for a run that fails; finite, since the search takes the spread of its values
_DIGITS = 6  # of the values reported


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
    goal: Outcome
    outcome: float
    limited: dict[Limit, float]
    """The outcome of each limit."""
    feasible: bool
    until: float
    """The day on which an outcome that has no final value is taken."""
    is_final: bool
    at_bounds: list[str]
    """The knobs that ended on an end of their range."""


def usual_span(scenario: Scenario, knob: str) -> Range:
    """The slider's range. A measure may begin or end until well after the first wave, whatever the horizon."""
    span = range_of(scenario, knob)
    field = field_of(scenario, knob)
    if field in DAY_FIELDS:
        course = follow(scenario.replace(interventions=assumed_changes(scenario)))
        first_wave = course.run.days[course.crests(scenario.model.focus)[:1]].max(initial=0)
        return Range(0.0, max(scenario.days, round(1.5 * first_wave), value_of(scenario, knob)))
    if field == "value":
        return Range(span.low, max(span.high, value_of(scenario, knob)), span.log)
    return span


@dataclass(frozen=True)
class _Effort:
    sample: int
    population: int
    generations: int
    polish: int


def _effort(scenario: Scenario, knobs: int) -> _Effort:
    # Runs with triggers cannot be stacked, and seasonal ones must be followed through many waves.
    if any(change.trigger for change in scenario.interventions) or timing_of(scenario.equations).periodic:
        return _Effort(32, 10, 8, 40)
    return _Effort(256, min(16 + 12 * knobs, 96), 20 + 15 * knobs, 50 * min(knobs, 4))


class _Search:
    """Its points lie in the unit cube, with one side for each knob."""

    def __init__(
        self,
        scenario: Scenario,
        varied: Sequence[Varied],
        goal: Outcome,
        bounds: Sequence[Limit],
        until: float,
        tie: Outcome | None,
    ) -> None:
        self.scenario = scenario
        self.varied = varied
        self.limits = bounds
        self.outcomes = [goal, *(limit.outcome for limit in bounds), *([tie] if tie else [])]
        self.until = until
        self.effort = _effort(scenario, len(varied))
        self._known: dict[bytes, np.ndarray] = {}

    def values_at(self, point: np.ndarray) -> dict[str, float]:
        values = [float(item.span.at(share)) for item, share in zip(self.varied, point, strict=True)]
        return {
            item.knob: min(max(float(f"{value:.{_DIGITS}g}"), item.span.low), item.span.high)
            for item, value in zip(self.varied, values, strict=True)
        }

    def stacked(self, points: np.ndarray) -> np.ndarray:
        """(points, outcomes). SciPy asks for the limits and the goal apart, and one stack serves both."""
        new = np.array([point for point in points if point.tobytes() not in self._known])
        if len(new):
            knobs = {item.knob: item.span.at(new[:, index]) for index, item in enumerate(self.varied)}
            values = whole.stacked(self.scenario, knobs, self.outcomes, self.until, ends=False, lenient=True)
            self._known |= {point.tobytes(): row for point, row in zip(new, values, strict=True)}
        return np.array([self._known[point.tobytes()] for point in points]).reshape(-1, len(self.outcomes))

    def exact(self, point: np.ndarray) -> np.ndarray:
        try:
            planned = turned(self.scenario, self.values_at(point))
        except InputError:  # such as an end before the start
            return np.full(len(self.outcomes), np.nan)
        return whole.single(planned, self.outcomes, self.until)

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
        present = [item.span.share(np.array(value_of(self.scenario, item.knob))) for item in self.varied]
        obvious = np.vstack([np.clip(present, 0, 1), np.zeros(size), np.ones(size)])
        sample = np.vstack([obvious, qmc.Sobol(size, rng=1).random(self.effort.sample)])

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
        points = np.array([np.frombuffer(key) for key in self._known])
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

        simplex = np.vstack([start, start + np.diag(np.where(start > 0.5, -0.002, 0.002))])
        options = {"initial_simplex": simplex, "maxfev": self.effort.polish, "xatol": 2e-6, "fatol": np.inf}
        return scipy.optimize.minimize(
            loss, start, method="Nelder-Mead", bounds=[(0, 1)] * len(start), options=options
        ).x


def best_plan(
    scenario: Scenario,
    varied: Sequence[Varied],
    goal: Outcome,
    bounds: Sequence[Limit] = (),
    progress: Progress = lambda share: None,
    tie: Outcome | None = None,
) -> Plan:
    """Every outcome is that of the whole outbreak. `tie` decides among plans that the goal can hardly tell apart."""
    if not 0 < len(varied) <= limits.PLAN_KNOBS:
        raise InputError(f"a plan varies from 1 to {limits.PLAN_KNOBS} values, not {len(varied)}")
    check_distinct([canonical(scenario, item.knob) for item in varied])
    until = _first_reach(scenario, varied)
    judged = slice(1 + len(bounds))
    while True:
        search = _Search(scenario, varied, goal, bounds, until, tie)
        point = search.evolved(progress)
        promised = search.stacked(point[None])[0]
        if np.isnan(promised[0]):
            raise InputError("the outcome is undefined, or the run stops early, for every plan in these ranges")
        is_honest = np.allclose(promised[judged], search.exact(point)[judged], rtol=_ALIKE, atol=1e-9, equal_nan=True)
        if is_honest or follow(turned(scenario, search.values_at(point))).run.scenario.days <= until:
            break
        until = min(whole.LONGER * until, limits.DAYS)  # that plan only put its wave off past the end of the stack
    point = search.polished(point, progress)
    if tie and (better := search.untied(point)) is not None:
        point = better
    values = search.values_at(point)
    planned = turned(scenario, values)
    exact = search.exact(point)
    return Plan(
        planned,
        values,
        goal,
        float(exact[0]),
        dict(zip(bounds, exact[1 : 1 + len(bounds)].tolist(), strict=True)),
        feasible=not search.excess(exact),
        until=until,
        is_final=not goal.is_of_runs or goal.can_be_followed(follow(planned), planned),
        at_bounds=[item.knob for item, share in zip(varied, point, strict=True) if min(share, 1 - share) < 1e-3],
    )


def _first_reach(scenario: Scenario, varied: Sequence[Varied]) -> float:
    """A day by which the outbreak is likely to be over, even if every measure ends as late as it may."""
    latest = Members(scenario, {item.knob: np.array([item.span.high]) for item in varied})
    edges = np.concatenate([edge.ravel() for edge in latest.windows])
    last_edge = edges[np.isfinite(edges)].max(initial=0)
    return float(min(max(follow(scenario).run.scenario.days, 2 * last_edge), limits.DAYS))

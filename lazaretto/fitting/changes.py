"""The search of an automatic fit: first without a change in transmission, then with each one that the data call for."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..scenario.groups import population
from ..scenario.scenario import Scenario
from ..solver.batches import Progress
from .losses import Noise
from .problem import Problem
from .search import costs_of, descend, slopes
from .summary import drift_of
from .targets import Target
from .unknowns import AutomaticSpace, Plan

MOST_CHANGES = 3
LEAST_SHARE = 0.04
_CROWDED = 0.2  # of the population; with more counted than that, the model's population may be too small
_CHANCE = 0.005  # that noise alone passes for a change on a given day
_DAYS_TRIED = 24
_LEAST_FREEDOM = 3
_LEAP = 3.0
_AKAIKE = 4.0  # the usual price of two more unknowns, in twice the log likelihood


@dataclass(frozen=True)
class Candidate:
    problem: Problem
    point: np.ndarray
    log_likelihood: float
    scenario: Scenario
    """With the changes, and its own horizon."""

    @property
    def scales(self) -> np.ndarray:
        return self.problem.scales(self.problem.unscaled(self.point[None]))[0]

    @property
    def share(self) -> float:
        """With several series, the one with the largest free scale stands for all."""
        return float(self.scales[self.problem.free_scales].max(initial=0))

    @property
    def strays(self) -> bool:
        problem = self.problem
        return drift_of(problem, 0, problem.split(problem.predicted(self.point[None])[0])[0]) is not None


def settled(problem: Problem, point: np.ndarray, scenario: Scenario) -> Candidate:
    """The noise and the point depend on each other a little, so each is estimated given the other."""
    problem.estimate_noise(point)
    point = descend(problem.residuals, point[None], 10, 3e-4)[0][0]
    return Candidate(problem, point, problem.estimate_noise(point), scenario)


def _best_of(problem: Problem, starts: np.ndarray, scenario: Scenario) -> Candidate:
    points, costs = descend(problem.residuals, starts, 12, 1e-2)
    if not np.isfinite(costs.min()):
        raise InputError("no values of transmission give a run that reaches the end of the data")
    return settled(problem, points[costs.argmin()], scenario)


def _promising(problem: Problem, pool: np.ndarray, count: int) -> np.ndarray:
    """The best of each band of first cases, so that the starts do not all lie in one valley."""
    costs = costs_of(problem.residuals(pool))
    bands = np.array_split(np.argsort(pool[:, 1]), count)
    return np.array([pool[band[costs[band].argmin()]] for band in bands])


def _pool(problem: Problem, count: int, random: np.random.Generator) -> np.ndarray:
    pool = random.random((count // 8 if problem.slow else count, len(problem.space.names)))
    pool[:, 0] = 0.25 + 0.55 * pool[:, 0]  # an R0 of about 0.5 to 12; the descent can still leave that
    pool[:, 1] = 0.25 + 0.75 * pool[:, 1]
    return pool


def _needed_gain(problem: Problem) -> float:
    """In twice the log likelihood. It is the F test for two more unknowns, and so higher for a short series."""
    count = len(problem.values)
    return -2 * np.log(_CHANCE) * count / (count - problem.unknowns)


def _called_for(larger: Problem, point: np.ndarray) -> tuple[np.ndarray, float]:
    """Points with one more change, on the days where it would take most from the residuals; and how much, at best."""
    size = len(point)
    neutral = larger.space.present[-1]
    days = (np.arange(_DAYS_TRIED) + 0.5) / _DAYS_TRIED
    nudged = np.column_stack([np.tile(point, (_DAYS_TRIED, 1)), days, np.full(_DAYS_TRIED, neutral + 1e-3)])
    unchanged = np.r_[point, 0.5, neutral]
    residuals, *others = np.nan_to_num(larger.residuals(np.vstack([unchanged, nudged])))
    effects = (np.array(others) - residuals).T / 1e-3
    J = slopes(larger.residuals, unchanged[None], 1e-4)[0, :, :size]
    new = effects - J @ np.linalg.lstsq(J, effects, rcond=1e-6)[0]  # what the other unknowns cannot do
    gains = (residuals @ new) ** 2 / np.maximum((new**2).sum(axis=0), 1e-12)
    best_of_each_part = [part[gains[part].argmax()] for part in np.array_split(np.arange(_DAYS_TRIED), 4)]
    # A change may as well be one before its day: more transmission at first, and the same as now afterwards.
    earlier = larger.space.values_at(nudged[[1, _DAYS_TRIED // 6, _DAYS_TRIED // 3]])
    earlier[:, 0] *= _LEAP
    earlier[:, -1] /= _LEAP
    return np.vstack([nudged[best_of_each_part], larger.space.points_at(earlier)]), float(gains.max())


def _with_changes(plan: Plan, best: Candidate, random: np.random.Generator, progress: Progress) -> Candidate:
    for changes in range(1, MOST_CHANGES + 1):
        progress(changes / (MOST_CHANGES + 1))
        problem = best.problem
        has_room = len(problem.values) - problem.unknowns - 2 >= _LEAST_FREEDOM
        if not has_room or problem.slow or plan.change_days.low >= plan.change_days.high:
            break
        scenario = plan.with_changes(changes)
        larger = problem.but(scenario=scenario, space=AutomaticSpace(plan, changes))
        trials, gain = _called_for(larger, best.point)
        if changes > 1 and gain < _needed_gain(larger) / 3:
            break
        # Without a change that is needed, the fit so far may lie in another valley altogether.
        trials = np.vstack([trials, _promising(larger, _pool(larger, 512, random), 3)])
        candidate = _best_of(larger, trials, scenario)
        if 2 * (candidate.log_likelihood - best.log_likelihood) < _needed_gain(larger):
            break
        best = candidate
    return best


def search(
    plan: Plan, targets: list[Target], noises: list[Noise], random: np.random.Generator, progress: Progress
) -> Candidate:
    """Any peak can be put down to immunity, if only few enough cases are reported; but measures make peaks too.

    So a share below `LEAST_SHARE` is believed only if it explains the data with no change at all.
    """
    counted = max(target.values.sum() if target.covers else target.values.max() for target in targets)
    # Deaths, say, pass the model's own wherever the disease is more severe than it assumes.
    is_severity = all(it.observed.series in plan.scenario.model.totals for it in targets if it.observed.free_scale)
    most = np.inf if is_severity or counted > _CROWDED * population(plan.scenario) else 1.0
    problem = Problem(plan.scenario, targets, AutomaticSpace(plan, 0), noises, rough=True, scale_bounds=(0, most))
    starts = 2 if problem.slow else 6
    plain = _best_of(problem, _promising(problem, _pool(problem, 384, random), starts), plan.scenario)
    bounded = problem.but(scale_bounds=(LEAST_SHARE, most))
    if not problem.free_scales.any() or plain.share >= LEAST_SHARE:
        found = _with_changes(plan, replace(plain, problem=bounded), random, progress)
        return plain if found.scenario is plain.scenario else found
    unchanged = _best_of(bounded, _promising(bounded, _pool(bounded, 384, random), starts), plan.scenario)
    found = _with_changes(plan, unchanged, random, progress)
    changes = len(found.scenario.interventions) - plan.measures
    is_no_better = 2 * (found.log_likelihood - plain.log_likelihood) < changes * _AKAIKE
    return plain if not changes or (is_no_better and not plain.strays) else found

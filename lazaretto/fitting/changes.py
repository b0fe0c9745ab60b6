"""The search of an automatic fit: first without a change in transmission, then with each one that the data call for."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..solver.stack import Progress
from .losses import Noise
from .problem import Problem
from .search import costs_of, descend, slopes
from .targets import Target
from .unknowns import AutomaticSpace, Plan

MOST_CHANGES = 3
_CHANCE = 0.005  # that noise alone passes for a change on a given day
_DAYS_TRIED = 24
_LEAST_FREEDOM = 3


@dataclass(frozen=True)
class Candidate:
    problem: Problem
    point: np.ndarray
    log_likelihood: float
    changes: int


def settled(problem: Problem, point: np.ndarray, changes: int) -> Candidate:
    """The noise and the point depend on each other a little, so each is estimated given the other."""
    problem.estimate_noise(point)
    point = descend(problem.residuals, point[None], 12, 1e-4)[0][0]
    return Candidate(problem, point, problem.estimate_noise(point), changes)


def _best_of(problem: Problem, starts: np.ndarray, changes: int) -> Candidate:
    points, costs = descend(problem.residuals, starts, 14, 3e-3)
    if not np.isfinite(costs.min()):
        raise InputError("no values of transmission give a run that reaches the end of the data")
    return settled(problem, points[costs.argmin()], changes)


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
    return nudged[best_of_each_part], float(gains.max())


def search(
    plan: Plan, targets: list[Target], noises: list[Noise], random: np.random.Generator, progress: Progress
) -> Candidate:
    def problem_with(changes: int, noises: list[Noise]) -> Problem:
        return Problem(plan.with_changes(changes), targets, AutomaticSpace(plan, changes), noises, rough=True)

    problem = problem_with(0, noises)
    starts = 2 if problem.slow else 6
    best = _best_of(problem, _promising(problem, _pool(problem, 384, random), starts), 0)
    for changes in range(1, MOST_CHANGES + 1):
        progress(changes / (MOST_CHANGES + 1))
        has_room = len(problem.values) - best.problem.unknowns - 2 >= _LEAST_FREEDOM
        if not has_room or problem.slow or plan.change_days.low >= plan.change_days.high:
            break
        larger = problem_with(changes, best.problem.noises)
        trials, gain = _called_for(larger, best.point)
        if changes == 1:
            # A peak that a measure made can pass for one that immunity made, which is another valley altogether.
            trials = np.vstack([trials, _promising(larger, _pool(larger, 512, random), 4)])
        elif gain < _needed_gain(larger) / 3:
            break
        candidate = _best_of(larger, trials, changes)
        if 2 * (candidate.log_likelihood - best.log_likelihood) < _needed_gain(larger):
            break
        best = candidate
    return best

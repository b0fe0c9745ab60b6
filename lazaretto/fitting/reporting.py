"""The share of cases that are reported, which data tell only once immunity begins to slow the outbreak."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from .changes import Candidate
from .result import ScaleKind
from .search import costs_of, descend

_RUNGS = 2.0 ** -np.arange(11)
_PLAUSIBLE = 12.0  # deviance, within which a share is worth starting the sampler from
_LEANING = 0.5
"""The prior is even in this power of the share, which puts its median at 25%."""
_MOST_EXCESS = 100.0  # times the least scale that could hold the counts


@dataclass(frozen=True)
class Reporting:
    kind: ScaleKind
    point: np.ndarray
    scales: np.ndarray
    centres: np.ndarray
    """Good fits all along the ridge, the chosen one first."""
    ceiling: np.ndarray
    """For each free scale."""

    def prior(self, logs: np.ndarray) -> np.ndarray:
        leaning = np.where(self.ceiling == 1, _LEANING, 0.0)
        return np.where(logs <= np.log(self.ceiling), leaning * logs, -np.inf).sum(axis=1)


def _profile(found: Candidate, best: np.ndarray, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best point and its cost, with the free scales held at these multiples of the best ones."""
    problem = found.problem
    space = problem.space
    scales = best * np.where(problem.free_scales, factors[:, None], 1)
    values = np.tile(space.values_at(found.point), (len(factors), 1))
    values[:, 1] /= factors  # fewer reported, of more cases

    def residuals(points: np.ndarray, who: np.ndarray) -> np.ndarray:
        return problem.residuals_of(problem.unscaled(points) * problem.by_value(scales[who]))

    return descend(residuals, space.points_at(values), 12, 1e-3)


def reporting_of(found: Candidate) -> Reporting:
    """With several series, the one with the largest scale stands for all."""
    problem = found.problem
    best = problem.scales(problem.unscaled(found.point[None]))[0]
    free = problem.free_scales
    if not free.any():
        return Reporting("given", found.point, best, found.point[None], np.empty(0))
    largest = best[free].max()
    count = len(problem.values)
    freedom = count - problem.unknowns
    threshold = stdtrit(freedom, 0.975) ** 2 * count / freedom
    least = costs_of(problem.residuals(found.point[None]))[0]

    def ladder(top: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        factors = top * _RUNGS[: 2 if problem.slow else None] / largest
        points, costs = _profile(found, best, factors)
        return factors, points, costs - min(least, costs.min())

    factors, points, rises = ladder(1.0)
    kind: ScaleKind = "unsettled" if rises[0] <= threshold else "share" if largest <= 1 else "excess"
    top = 1.0
    if kind == "excess":
        counted = max(target.values.sum() if target.covers else target.values.max() for target in problem.targets)
        needed = max(counted / problem.members(found.point[None]).start.sum(), 1.0)
        top = max(_MOST_EXCESS * needed, 4 * min(largest, _MOST_EXCESS * needed))
        factors, points, rises = ladder(top)
    if kind == "unsettled" and largest <= 1 and rises[1] > threshold:
        kind = "share"  # it is told, and is near 100%
    point, scales = found.point, best
    if kind == "unsettled" or largest > top:
        point, scales = points[0], best * np.where(free, factors[0], 1)
    centres = np.vstack([point, *points[rises < _PLAUSIBLE + threshold], *[found.point] * bool(largest <= top)])
    return Reporting(kind, point, scales, centres, np.full(free.sum(), top))

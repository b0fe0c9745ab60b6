"""The share of cases that are reported, which data tell only once immunity begins to slow the outbreak."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..scenario.groups import population
from .changes import Candidate, settled
from .problem import Problem
from .result import ScaleKind
from .search import costs_of, descend

_RUNGS = 2.0 ** -np.arange(11)
_PLAUSIBLE = 12.0  # deviance, within which a share is worth starting the sampler from
_LEANING = 0.5
"""The prior is even in this power of the share, which puts its median at 25%."""
_MOST_EXCESS = 100.0  # times the least scale that could hold the counts


@dataclass(frozen=True)
class Reporting:
    problem: Problem
    kinds: list[ScaleKind]
    """For each series."""
    point: np.ndarray
    scales: np.ndarray
    centres: np.ndarray
    """Good fits all along the ridge, the chosen one first."""
    ceiling: float = 1.0

    def prior(self, logs: np.ndarray) -> np.ndarray:
        scales = np.exp(logs)
        is_allowed = (scales <= self.ceiling) & (scales >= self.problem.scale_bounds[0])
        return np.where(is_allowed, _LEANING * logs * (self.ceiling == 1), -np.inf).sum(axis=1)


def _kinds(problem: Problem, kind: ScaleKind) -> list[ScaleKind]:
    return [kind if is_free else "given" for is_free in problem.free_scales]


def _ladder(found: Candidate, top: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """With the share held at `top` and at its halves: the scales, the best points, and how much worse they fit."""
    problem = found.problem
    space = problem.space
    shares = top * _RUNGS[: 2 if problem.slow else None]
    factors = shares[shares >= problem.scale_bounds[0]] / found.share
    scales = found.scales * np.where(problem.free_scales, factors[:, None], 1)
    values = np.tile(space.values_at(found.point), (len(factors), 1))
    values[:, 1] /= factors  # fewer reported, of more first cases

    def residuals(points: np.ndarray, who: np.ndarray) -> np.ndarray:
        return problem.residuals_of(problem.unscaled(points) * problem.by_value(scales[who]))

    points, costs = descend(residuals, space.points_at(values), 12, 1e-3)
    return scales, points, costs - min(costs_of(problem.residuals(found.point[None]))[0], costs.min())


def _all_reported(found: Candidate) -> Reporting:
    """For data that want a share too small to believe, and so tell none."""
    problem = found.problem
    scales, points, _ = _ladder(found, 1.0)
    targets = [
        replace(target, observed=target.observed.model_copy(update={"free_scale": False, "scale": float(scale)}))
        for target, scale in zip(problem.targets, scales[0], strict=True)
    ]
    held = settled(problem.but(targets=targets), points[0], found.scenario)
    return Reporting(held.problem, _kinds(problem, "unsettled"), held.point, scales[0], held.point[None])


def reporting_of(found: Candidate) -> Reporting:
    problem = found.problem
    if not problem.free_scales.any():
        return Reporting(problem, _kinds(problem, "given"), found.point, found.scales, found.point[None])
    share = found.share
    count = len(problem.values)
    freedom = count - problem.unknowns
    threshold = scipy.special.stdtrit(freedom, 0.975) ** 2 * count / freedom
    top = 1.0
    scales, points, rises = _ladder(found, top)
    is_all_ruled_out = rises[0] > threshold
    if is_all_ruled_out and share <= 1.05 * problem.scale_bounds[0]:
        return _all_reported(found)
    kind: ScaleKind = "unsettled"
    if is_all_ruled_out and share > 1:
        kind = "excess"
        counted = max(target.values.sum() if target.covers else target.values.max() for target in problem.targets)
        usual_top = _MOST_EXCESS * max(counted / population(problem.scenario), 1.0)
        top = max(usual_top, 4 * min(share, usual_top))
        scales, points, rises = _ladder(found, top)
    elif is_all_ruled_out or (share <= 1 and rises[1] > threshold):  # the second is a share near 100%
        kind = "share"
    is_held = kind == "unsettled" or share > top
    point = points[0] if is_held else found.point
    centres = np.vstack([point, *points[rises < _PLAUSIBLE + threshold], *[found.point] * bool(share <= top)])
    return Reporting(problem, _kinds(problem, kind), point, scales[0] if is_held else found.scales, centres, top)

"""Bounded least squares from many starts at once.

Levenberg–Marquardt, written out because SciPy's solvers take one start at a time, and a stacked integration of a
hundred trial points costs little more than one of five.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..solver.batches import Progress, no_progress

Residuals = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From (points, unknowns) in the unit cube to (points, residuals); NaN where a point cannot be run.
The second argument says which start each point belongs to."""

STEP = 2e-5
_DAMPINGS = np.array([0.03, 0.3, 3, 100])


def costs_of(residuals: np.ndarray) -> np.ndarray:
    return np.nan_to_num((residuals**2).sum(axis=-1), nan=np.inf, posinf=np.inf)


def slopes(function: Callable[[np.ndarray], np.ndarray], points: np.ndarray, step: float = STEP) -> np.ndarray:
    """(points, outputs, unknowns), by central differences, or one-sided ones at a bound."""
    count, size = points.shape
    sides = np.clip(points[:, None, None] + np.array([step, -step])[:, None, None] * np.eye(size), 0, 1)
    values = function(sides.reshape(-1, size)).reshape(count, 2, size, -1)
    widths = np.einsum("nii->ni", sides[:, 0] - sides[:, 1])
    return np.nan_to_num((values[:, 0] - values[:, 1]) / widths[:, :, None], posinf=0, neginf=0).transpose(0, 2, 1)


def _for_each(function: Residuals, starts: np.ndarray, points: np.ndarray) -> np.ndarray:
    return function(points, np.repeat(starts, len(points) // len(starts)))


def descend(
    function: Residuals,
    starts: np.ndarray,
    rounds: int,
    tolerance: float,
    progress: Progress = no_progress,
) -> tuple[np.ndarray, np.ndarray]:
    """Where each start ends and its cost. A start rests once it gains less than `tolerance`."""
    points, residuals = starts.copy(), function(starts, np.arange(len(starts)))
    costs, damping = costs_of(residuals), np.full(len(starts), 0.1)
    moving = np.flatnonzero(np.isfinite(costs))
    for done in range(rounds):
        if not len(moving):
            break
        here, J = points[moving], slopes(partial(_for_each, function, moving), points[moving])
        gradient = np.einsum("nrk,nr->nk", J, residuals[moving])
        J *= ~(((here <= 0) & (gradient > 0)) | ((here >= 1) & (gradient < 0)))[:, None, :]  # pressed against a bound
        U, strength, Vt = np.linalg.svd(J, full_matrices=False)
        tried = damping[moving, None] * _DAMPINGS
        shrink = strength[:, None] / (strength[:, None] ** 2 + tried[:, :, None] * strength[:, None, :1] ** 2 + 1e-300)
        trials = np.clip(here[:, None] - (shrink * np.einsum("nrk,nr->nk", U, residuals[moving])[:, None]) @ Vt, 0, 1)
        found = _for_each(function, moving, trials.reshape(-1, here.shape[1])).reshape(*tried.shape, -1)
        each, best = np.arange(len(moving)), costs_of(found).argmin(axis=1)
        gain = costs[moving] - costs_of(found[each, best])
        better = gain > 0
        points[moving[better]], residuals[moving[better]] = trials[each, best][better], found[each, best][better]
        costs[moving[better]] -= gain[better]
        damping[moving] = np.where(better, np.maximum(tried[each, best], 1e-14), 1000 * damping[moving])
        rests = np.where(
            better, (gain < tolerance * costs[moving]) & ((best > 0) | (damping[moving] < 1e-9)), damping[moving] > 100
        )
        moving = moving[~rests]
        progress((done + 1) / rounds)
    return points, costs

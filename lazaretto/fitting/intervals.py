"""95% intervals at the best fit: first from the Fisher information, then by profile likelihood."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy

from .problem import Problem
from .search import costs_of, descend, slopes

_FLAT = 2e-5
"""A direction this much weaker than the strongest is within the solver's noise: the data say nothing about it."""
_RUNGS = 7
_LADDERS = 3


class Spread:
    """The unknowns are the point's coordinates, then the logarithm of each free scale."""

    def __init__(self, problem: Problem, point: np.ndarray) -> None:
        unscaled = problem.unscaled(point[None])
        self.scales = problem.by_value(problem.scales(unscaled))[0]
        self.mean = unscaled[0] * self.scales
        owner = np.searchsorted(problem.edges, np.arange(len(self.mean)), "right")
        by_scale = [self.mean * (owner == index) for index, it in enumerate(problem.targets) if it.observed.free_scale]
        self.J = np.column_stack([slopes(problem.unscaled, point[None], 1e-4)[0] * self.scales[:, None], *by_scale])
        self.deviation = np.sqrt(
            np.concatenate(
                [it.variance(part) for it, part in zip(problem.noises, problem.split(self.mean), strict=True)]
            )
        )
        self.freedom = len(self.mean) - problem.unknowns
        weighted = self.J / self.deviation[:, None]
        lengths = np.linalg.norm(weighted, axis=0)
        self.idle = lengths <= 1e-7 * np.linalg.norm(self.mean / self.deviation)
        self.lengths = np.where(self.idle, 1.0, lengths)
        _, strength, self.directions = np.linalg.svd(weighted * ~self.idle / self.lengths, full_matrices=False)
        self.flat = strength <= _FLAT * strength[0]
        self.strength = np.where(self.flat, np.inf, strength)
        # Where the noise was estimated from the same residuals, it is too small by the freedom that the fit used.
        self.factor = (
            1.96
            if problem.loss == "poisson"
            else scipy.special.stdtrit(self.freedom, 0.975) * np.sqrt(len(self.mean) / self.freedom)
        )

    def margins(self, gradients: np.ndarray) -> np.ndarray:
        """Half the interval of each quantity, given its gradient as a row; infinite where the data leave it open."""
        along = (gradients / self.lengths) @ self.directions.T
        open_ = np.linalg.norm(along[:, self.flat], axis=1) > 0.01 * np.linalg.norm(along, axis=1)
        return np.where(open_, np.inf, self.factor * np.linalg.norm(along / self.strength, axis=1))

    def end_points(self, gradients: np.ndarray) -> np.ndarray:
        """For each quantity, the move of the unknowns that takes it to its upper end at least cost."""
        along = (gradients / self.lengths) @ self.directions.T / self.strength
        unit = along / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-300)
        return self.factor * (unit / self.strength) @ self.directions / self.lengths

    def entangled(self) -> list[tuple[int, int]]:
        """Pairs of unknowns whose estimates are correlated beyond 0.99."""
        root = self.directions / np.where(self.flat, _FLAT, self.strength)[:, None]
        covariance = root.T @ root
        correlation = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
        pairs = zip(*np.nonzero(np.triu(np.abs(correlation) > 0.99, 1) & ~self.idle & ~self.idle[:, None]), strict=True)
        return [(int(a), int(b)) for a, b in pairs]


def profiled(
    problem: Problem, point: np.ndarray, spread: Spread, quantities: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """(2, quantities): how far below and above its estimate each quantity can go; infinite where the data set no end.

    Along a curved valley the information at the best point misjudges that. So each quantity is pulled outwards by a
    spring, with everything else fitted again, until the loss has risen by the 95% threshold.
    """
    gradients = slopes(quantities, point[None])[0]
    gradients = np.pad(gradients, ((0, 0), (0, problem.unknowns - len(point))))
    margins, centre = spread.margins(gradients), quantities(point[None])[0]
    reach = np.tile(margins, (2, 1))
    sides, which = np.nonzero(np.isfinite(reach) & (reach > 1e-3))  # shorter ones see no curvature
    if not len(which) or problem.slow:
        return reach
    sign, each = 2.0 * sides - 1, np.arange(len(which))
    goal = np.minimum(margins[which], 1)
    moves = spread.end_points(gradients)[which, : len(point)] * (sign * goal / margins[which])[:, None]
    least, points = costs_of(problem.residuals(point[None]))[0], np.clip(point + 0.5 * moves, 0, 1)

    def moved(trials: np.ndarray, who: np.ndarray) -> np.ndarray:
        return sign[who] * (quantities(trials)[np.arange(len(who)), which[who]] - centre[which[who]])

    def with_spring(trials: np.ndarray, who: np.ndarray) -> np.ndarray:
        return np.column_stack([problem.residuals(trials), 6 * spread.factor * (moved(trials, who) / goal[who] - 1)])

    before, root_before = np.zeros(len(which)), np.zeros(len(which))
    for _ in range(5):
        points = descend(with_spring, points, 6, 1e-4)[0]
        distance, root = moved(points, each), np.sqrt(np.maximum(costs_of(problem.residuals(points)) - least, 0))
        with np.errstate(all="ignore"):  # the root of the rise is nearly a straight line, so a secant finds the end
            rate = np.where(abs(root - root_before) > 0.05, (distance - before) / (root - root_before), distance / root)
            end = np.nan_to_num(
                distance + (spread.factor - root) * np.where(rate > 0, rate, distance / root), nan=np.inf, posinf=np.inf
            )
        if (close := abs(root / spread.factor - 1) < 0.08).all():
            break
        goal[:], before, root_before = np.where(close, goal, np.clip(1.03 * end, goal / 3, 3 * goal)), distance, root
    stopped_by_a_bound = root < 0.7 * spread.factor
    reach[sides, which] = np.where(np.isfinite(root), np.where(stopped_by_a_bound, np.inf, np.abs(end)), margins[which])
    return reach


def along_ridges(problem: Problem, point: np.ndarray, spread: Spread, reach: np.ndarray) -> np.ndarray:
    """`reach` of the point's own coordinates, with an end where a ridge of equally good fits runs into a bound.

    Early growth settles only β − γ, but γ cannot be negative, so β has a least value. Each open coordinate is held on
    the rungs of a ladder to its bound, with the others fitted again; then on a finer one, where the fits give out.
    """
    sides, which = np.nonzero(np.isinf(reach) & ~spread.idle[: len(point)])
    if not len(which) or problem.slow or len(point) == 1:
        return reach
    each = np.arange(len(which))
    allowed = costs_of(problem.residuals(point[None]))[0] + spread.factor**2
    furthest = np.tile(point, (len(which), 1))
    step = (sides - point[which]) / _RUNGS
    for _ in range(_LADDERS):
        rungs = np.clip(furthest[each, which, None] + step[:, None] * np.arange(1, _RUNGS + 1), 0, 1)
        held = partial(_held, np.repeat(which, _RUNGS), rungs.ravel())
        found, costs = descend(
            lambda trials, who, held=held: problem.residuals(held(trials, who)),  # type: ignore[misc]
            np.repeat(furthest, _RUNGS, axis=0),
            25,
            1e-4,
        )
        found = held(found, np.arange(len(found))).reshape(len(which), _RUNGS, -1)
        for ladder, rung in zip(*np.nonzero(costs.reshape(rungs.shape) <= allowed), strict=True):
            furthest[ladder] = found[ladder, rung]
        step /= _RUNGS
    ends = furthest[each, which]
    ended = reach.copy()
    ended[sides, which] = np.where(np.abs(ends - sides) < 1e-9, np.inf, np.abs(ends - point[which]))
    return ended


def _held(which: np.ndarray, at: np.ndarray, trials: np.ndarray, who: np.ndarray) -> np.ndarray:
    held = trials.copy()
    held[np.arange(len(trials)), which[who]] = at[who]
    return held

"""95% intervals at the best fit, from the Fisher information and the delta method."""

import numpy as np
from scipy.special import stdtrit

from .problem import Problem
from .search import slopes

_FLAT = 2e-5
"""A direction this much weaker than the strongest is within the solver's noise: the data say nothing about it."""


class Spread:
    """The unknowns are the point's coordinates, then the logarithm of each free scale."""

    def __init__(self, problem: Problem, point: np.ndarray) -> None:
        unscaled = problem.unscaled(point[None])
        self.scales = problem.scales(unscaled)[0]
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
            1.96 if problem.loss == "poisson" else stdtrit(self.freedom, 0.975) * np.sqrt(len(self.mean) / self.freedom)
        )

    def margins(self, gradients: np.ndarray) -> np.ndarray:
        """Half the interval of each quantity, given its gradient as a row; infinite where the data leave it open."""
        along = (gradients / self.lengths) @ self.directions.T
        open_ = np.linalg.norm(along[:, self.flat], axis=1) > 0.01 * np.linalg.norm(along, axis=1)
        return np.where(open_, np.inf, self.factor * np.linalg.norm(along / self.strength, axis=1))

    def entangled(self) -> list[tuple[int, int]]:
        """Pairs of unknowns whose estimates are correlated beyond 0.99."""
        root = self.directions / np.where(self.flat, _FLAT, self.strength)[:, None]
        covariance = root.T @ root
        correlation = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
        pairs = zip(*np.nonzero(np.triu(np.abs(correlation) > 0.99, 1) & ~self.idle & ~self.idle[:, None]), strict=True)
        return [(int(a), int(b)) for a, b in pairs]

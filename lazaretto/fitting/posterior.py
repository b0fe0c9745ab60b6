"""Draws from the joint distribution of a fit's unknowns, its scales and its noise.

An ensemble sampler (emcee) starts from normal approximations at the given centres, weighted by the true density. The
prior is even on the unit cube. A free scale is drawn as its logarithm's distance from the best scale for that point,
which takes the ridge between the first cases and the share reported out of the sampler's way.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .. import limits
from ..errors import InputError
from ..solver.batches import Progress
from .losses import LOG_DISPERSIONS
from .problem import Problem
from .search import slopes

ScalePrior = Callable[[np.ndarray], np.ndarray]
"""From the logarithms of the free scales, (draws, scales), to the logarithm of their density."""

_CANDIDATES = 1024
_STEPS = 36
_FEWEST_DRAWS = 48  # where runs cannot be stacked
_FEWEST_STEPS = 6
_CUBE = 12.0  # the precision of an even distribution on 0 to 1
_LOCAL_SCALE = 0.6  # how far a centre's approximation may reach in the logarithm of a scale
_USUAL_SCATTER = 0.5  # of the half-normal prior on 1/√k, the scatter of large counts as a share of them


class Sample(NamedTuple):
    """The last rows are the walkers' final states; earlier ones come from the second half of their walk."""

    points: np.ndarray
    scales: np.ndarray
    sizes: np.ndarray
    """Like the scales, (rows, series)."""
    walkers: int


class _Posterior:
    """A state is a point, then a distance for each free scale, then the logarithm of each series' size of noise."""

    def __init__(self, problem: Problem, scale_prior: ScalePrior) -> None:
        self.problem = problem
        self.scale_prior = scale_prior
        self.size = len(problem.space.names)
        self.has_sizes = problem.loss != "poisson"

    def sizes(self, states: np.ndarray) -> np.ndarray:
        if not self.has_sizes:
            return np.ones((len(states), len(self.problem.targets)))
        return np.exp(states[:, self.problem.unknowns :])

    def density(self, states: np.ndarray) -> np.ndarray:
        """(states, 1 + series): its logarithm, then the scales."""
        problem = self.problem
        found = np.full((len(states), 1 + len(problem.targets)), -np.inf)
        points = states[:, : self.size]
        inside = ((points >= 0) & (points <= 1)).all(axis=1)
        if problem.loss == "negbin":
            logs = states[:, problem.unknowns :]
            inside &= ((logs >= LOG_DISPERSIONS[0]) & (logs <= LOG_DISPERSIONS[1])).all(axis=1)
        if not inside.any():
            return found
        states = states[inside]
        with np.errstate(all="ignore"):
            unscaled = problem.unscaled(points[inside])
            scales = problem.scales(unscaled)
            scales[:, problem.free_scales] *= np.exp(states[:, self.size : problem.unknowns])
            sizes = self.sizes(states)
            total = self.scale_prior(np.log(scales[:, problem.free_scales])) + self._noise_prior(sizes)
            for index, part in enumerate(problem.split(unscaled)):
                mean = part * scales[:, [index]]
                total += problem.noises[index].log_likelihood(problem.targets[index].values, mean, sizes[:, [index]])
        found[inside] = np.column_stack([np.nan_to_num(total, nan=-np.inf, neginf=-np.inf), scales])
        return found

    def _noise_prior(self, sizes: np.ndarray) -> np.ndarray | float:
        if self.problem.loss != "negbin":
            return 0.0
        scatter = sizes**-0.5
        return (np.log(scatter) - 0.5 * (scatter / _USUAL_SCATTER) ** 2).sum(axis=1)

    def approximations(self, centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the precision matrix of a normal distribution of states at each centre."""
        problem = self.problem
        count = len(problem.values)
        excess = count / max(count - problem.unknowns - 2, 1) if self.has_sizes else 1.0

        def terms(points: np.ndarray) -> np.ndarray:
            with np.errstate(all="ignore"):
                unscaled = problem.unscaled(points)
                scales = problem.scales(unscaled)
                residuals = problem.residuals_of(unscaled * problem.by_value(scales)) / np.sqrt(excess)
                return np.hstack([residuals, np.log(scales[:, problem.free_scales]) / _LOCAL_SCALE])

        J = slopes(terms, centres, 1e-4)
        fitted = problem.split(problem.predicted(centres[:1])[0])
        information = [(mean**2 / it.variance(mean)).sum() for it, mean in zip(problem.noises, fitted, strict=True)]
        rest = [(0.0, value / excess) for value in np.array(information)[problem.free_scales]]
        for noise, target, mean in zip(problem.noises, problem.targets, fitted, strict=True):
            if noise.loss == "squares":
                rest.append((np.log(noise.size * np.sqrt(excess)), len(target.values)))
            elif noise.loss == "negbin":
                # Scatter far below Poisson's cannot be told from none.
                size = min(noise.size, 5 * mean.max() / noise.unit + 1) / excess
                rest.append(
                    (
                        np.clip(np.log(size), -4, 12),
                        min(len(target.values) / 8, 1 if size < noise.size / excess else 50),
                    )
                )
        means = np.hstack([centres, np.tile([mean for mean, _ in rest], (len(centres), 1))])
        precisions = np.tile(np.diag([_CUBE] * self.size + [it for _, it in rest]), (len(centres), 1, 1))
        precisions[:, : self.size, : self.size] += J.transpose(0, 2, 1) @ J
        return means, precisions

    def first_states(self, centres: np.ndarray, walkers: int, random: np.random.Generator) -> np.ndarray:
        means, precisions = self.approximations(centres)
        roots = np.linalg.cholesky(precisions).transpose(0, 2, 1)
        count = 2 * walkers if self.problem.slow else _CANDIDATES
        own = np.arange(count) % len(centres)
        normal = random.normal(size=(count, means.shape[1]))
        # Some stay near their centre, in case the valley curves too much for the others.
        normal[: walkers // 2] *= 0.3
        states = means[own] + np.linalg.solve(roots[own], normal[..., None])[..., 0]
        points = states[:, : self.size]
        points[:] = np.clip(1 - np.abs(1 - np.abs(points)), 0, 1)  # reflected at the bounds
        distances = np.einsum("cij,ncj->nci", roots, states[:, None] - means)
        proposed = scipy.special.logsumexp(np.linalg.slogdet(roots)[1] - 0.5 * (distances**2).sum(axis=2), axis=1)
        density = self.density(states)[:, 0]
        weights = density - np.maximum(proposed, np.quantile(proposed, 0.05))
        if not np.isfinite(weights).any():
            raise InputError("no values near the fit give a run that reaches the end of the data")
        weights = np.exp(_TEMPERING * (weights - weights.max()))
        chosen = states[random.choice(count, walkers, p=weights / weights.sum())]
        return chosen + np.linalg.solve(roots[0], 0.05 * random.normal(size=chosen.shape).T).T


_TEMPERING = 0.7  # of the first weights, so that a few candidates do not take all


def posterior(
    problem: Problem,
    centres: np.ndarray,
    random: np.random.Generator,
    progress: Progress,
    scale_prior: ScalePrior = lambda logs: np.zeros(len(logs)),
) -> Sample:
    """The first centre is the best fit."""
    import emcee

    target = _Posterior(problem, scale_prior)
    walkers, steps = (_FEWEST_DRAWS, _FEWEST_STEPS) if problem.slow else (limits.DRAWS, _STEPS)
    states = target.first_states(centres, walkers, random)
    moves = [(emcee.moves.DEMove(live_dangerously=True), 0.7), (emcee.moves.KDEMove(live_dangerously=True), 0.3)]
    sampler = emcee.EnsembleSampler(
        *states.shape,
        lambda trials: list(map(tuple, target.density(trials))),
        moves=moves[: 2 - problem.slow],
        vectorize=True,
    )
    first = emcee.State(states, random_state=np.random.RandomState(random.integers(2**32)).get_state())
    with np.errstate(invalid="ignore"):  # a walker may start outside the prior
        for step, _ in enumerate(sampler.sample(first, iterations=steps, skip_initial_state_check=True), 1):
            progress(step / steps)
    kept = {"discard": steps // 2, "thin": 3, "flat": True}
    is_valid = np.isfinite(sampler.get_log_prob(**kept))
    states = sampler.get_chain(**kept)[is_valid]
    scales = sampler.get_blobs(**kept).reshape(len(is_valid), -1)[is_valid]
    return Sample(states[:, : target.size], scales, target.sizes(states), min(walkers, len(states)))

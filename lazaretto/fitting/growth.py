"""Whether data show anything but exponential growth. Where they do not, its rate is all that they settle."""

import numpy as np
import scipy

from .problem import Problem
from .result import Estimate

_AS_GOOD = 6.0  # in deviance: what chance gives a model with two more unknowns, 19 times in 20


def growth_alone(problem: Problem, mean: np.ndarray) -> Estimate | None:
    """The rate for one unit of time, if a plain exponential fits a single series as well as the model's `mean` does."""
    target = problem.targets[0]
    noise = problem.noises[0]
    freedom = len(target.values) - 2
    if len(problem.targets) > 1 or freedom < 1 or target.values.max() <= 0:
        return None
    times = np.mean(target.covers, axis=0) if target.covers else target.days
    lengths = target.covers[1] - target.covers[0] if target.covers else np.ones_like(times)
    span = np.ptp(times)
    clock = (times - times.mean()) / span

    def residuals(line: np.ndarray) -> np.ndarray:
        return noise.residuals(target.values, lengths * np.exp(np.clip(np.polyval(line, clock), -200, 200)))

    guess = np.polyfit(clock, np.log(np.maximum(target.values, 1e-3 * target.values.max()) / lengths), 1)
    best = scipy.optimize.least_squares(residuals, guess)
    own = problem.residuals_of(mean)
    excess = 1.0 if noise.loss == "poisson" else len(times) / max(len(times) - problem.unknowns, 1)
    if 2 * best.cost > own @ own + _AS_GOOD * excess:
        return None
    variance = np.linalg.pinv(best.jac.T @ best.jac)[0, 0] * max(1.0, 2 * best.cost / freedom)
    margin = scipy.special.stdtrit(freedom, 0.975) * np.sqrt(variance)
    rate = best.x[0]
    return Estimate(value=rate / span, low=(rate - margin) / span, high=(rate + margin) / span)

"""Losses, each as residuals whose sum of squares is least where the likelihood is highest."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from .result import Loss

FLOOR = 1e-9
"""The least mean count, so that a case where the model has none is unlikely and not impossible."""
LOG_DISPERSIONS = (-5, 14)
_MOST_UNITS = 1e6
_LARGEST_COUNT = 1e15  # that NumPy can draw


def unit_of(values: np.ndarray) -> float:
    """1 for counts. For rates and shares, their last decimal, which then stands for one case."""
    unit = 1.0
    while not np.allclose(values / unit, np.round(values / unit), rtol=1e-9, atol=1e-6):
        if 10 * np.abs(values).max() / unit > _MOST_UNITS:
            break
        unit /= 10
    return unit


@dataclass(frozen=True)
class Noise:
    """How one series scatters. `size` is the standard deviation for squares, and the dispersion k for negbin."""

    loss: Loss
    size: float
    unit: float = 1.0
    """What one case adds to a value."""

    @classmethod
    def guessed(cls, loss: Loss, values: np.ndarray, unit: float = 1.0) -> "Noise":
        if loss == "squares":
            return cls(loss, float(np.sqrt(np.mean(values**2))) or 1.0, unit)
        return cls(loss, 10.0, unit)

    def _counts(self, mean: np.ndarray) -> np.ndarray:
        return np.maximum(mean / self.unit, FLOOR)

    def residuals(self, values: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """For counts, deviance residuals."""
        if self.loss == "squares":
            return (mean - values) / self.size
        values = values / self.unit
        mean = self._counts(mean)
        k = self.size
        rest = values - mean if self.loss == "poisson" else (values + k) * np.log1p((values - mean) / (mean + k))
        return np.sign(mean - values) * np.sqrt(2 * np.maximum(scipy.special.xlogy(values, values / mean) - rest, 0))

    def variance(self, mean: np.ndarray) -> np.ndarray:
        if self.loss == "squares":
            return np.full_like(mean, self.size**2)
        counts = self._counts(mean)
        return self.unit**2 * (counts if self.loss == "poisson" else counts + counts**2 / self.size)

    def log_likelihood(
        self, values: np.ndarray, mean: np.ndarray, size: np.ndarray | float | None = None
    ) -> np.ndarray:
        """Over the last axis. Each is the chance of a whole number of units, so that losses can be compared."""
        size = self.size if size is None else size
        if self.loss == "squares":
            terms = -0.5 * ((mean - values) / size) ** 2 - np.log(np.sqrt(2 * np.pi) * size / self.unit)
            return terms.sum(axis=-1)
        counts = values / self.unit
        mean = self._counts(mean)
        terms = scipy.special.xlogy(counts, mean) - scipy.special.gammaln(counts + 1)
        if self.loss == "poisson":
            return (terms - mean).sum(axis=-1)
        terms += (
            scipy.special.gammaln(counts + size)
            - scipy.special.gammaln(size)
            - size * np.log1p(mean / size)
            - counts * np.log(size + mean)
        )
        return terms.sum(axis=-1)

    def estimated(self, values: np.ndarray, mean: np.ndarray) -> "Noise":
        """With the size that makes these values most likely."""
        if self.loss == "squares":
            least = 1e-7 * self.guessed(self.loss, values).size
            return replace(self, size=max(float(np.sqrt(np.mean((mean - values) ** 2))), least))
        if self.loss == "poisson":
            return self
        best = scipy.optimize.minimize_scalar(
            lambda log_k: -self.log_likelihood(values, mean, np.exp(log_k)), bounds=LOG_DISPERSIONS, method="bounded"
        )
        return replace(self, size=float(np.exp(best.x)))

    def sample(self, mean: np.ndarray, size: np.ndarray, random: np.random.Generator) -> np.ndarray:
        if self.loss == "squares":
            return random.normal(mean, size)
        rates = self._counts(mean)
        if self.loss == "negbin":
            rates = random.gamma(size, rates / size)
        return self.unit * random.poisson(np.minimum(rates, _LARGEST_COUNT))

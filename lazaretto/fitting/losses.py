"""Losses, each as residuals whose sum of squares is least where the likelihood is highest."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, xlogy

Loss = Literal["squares", "poisson", "negbin"]
FLOOR = 1e-9
"""The least mean count, so that a case where the model has none is unlikely and not impossible."""


@dataclass(frozen=True)
class Noise:
    """How one series scatters. `size` is the standard deviation for squares, and the dispersion k for negbin."""

    loss: Loss
    size: float

    @classmethod
    def guessed(cls, loss: Loss, values: np.ndarray) -> "Noise":
        return cls(loss, float(np.sqrt(np.mean(values**2))) or 1.0 if loss == "squares" else 10.0)

    def residuals(self, values: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """For counts, deviance residuals."""
        if self.loss == "squares":
            return (mean - values) / self.size
        mean, k = np.maximum(mean, FLOOR), self.size
        rest = values - mean if self.loss == "poisson" else (values + k) * np.log1p((values - mean) / (mean + k))
        return np.sign(mean - values) * np.sqrt(2 * np.maximum(xlogy(values, values / mean) - rest, 0))

    def variance(self, mean: np.ndarray) -> np.ndarray:
        if self.loss == "squares":
            return np.full_like(mean, self.size**2)
        mean = np.maximum(mean, FLOOR)
        return mean if self.loss == "poisson" else mean + mean**2 / self.size

    def estimated(self, values: np.ndarray, mean: np.ndarray) -> "Noise":
        """With the size that makes these values most likely."""
        if self.loss == "squares":
            return Noise(
                self.loss,
                max(float(np.sqrt(np.mean((mean - values) ** 2))), 1e-7 * self.guessed(self.loss, values).size),
            )
        if self.loss == "poisson":
            return self
        mean = np.maximum(mean, FLOOR)

        def unlikelihood(log_k: float) -> float:
            k = np.exp(log_k)
            return -float(np.sum(gammaln(values + k) - gammaln(k) - k * np.log1p(mean / k) - values * np.log(k + mean)))

        return Noise(self.loss, float(np.exp(minimize_scalar(unlikelihood, bounds=(-5, 14), method="bounded").x)))

"""A fit as a function on the unit cube: from trial values to predictions and residuals."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..scenario.batch import Batch
from ..scenario.scenario import Scenario
from ..solver import accuracy
from ..solver.batches import measure_all
from .losses import Noise
from .space import Space
from .targets import Target

ROUGH = 1e-5
"""The solver's tolerance where only noisy counts are at stake. It halves the time."""


class Problem:
    def __init__(
        self,
        scenario: Scenario,
        targets: list[Target],
        space: Space,
        noises: Sequence[Noise],
        rough: bool = False,
        scale_bounds: tuple[float, float] = (0, np.inf),
    ) -> None:
        if not targets:
            raise InputError("no observed value lies within the run and the window")
        self.targets = targets
        self.space = space
        self.noises = list(noises)
        self.rough = rough
        self.scale_bounds = scale_bounds
        self.values = np.concatenate([target.values for target in targets])
        self.edges = np.cumsum([len(target.values) for target in targets])[:-1]
        self.free_scales = np.array([target.observed.free_scale for target in targets])
        self.unknowns = len(space.names) + int(self.free_scales.sum())
        if len(self.values) <= self.unknowns:
            raise InputError(f"{len(self.values)} observed values cannot settle {self.unknowns} unknowns")
        for target in targets:
            if not target.values.any():
                raise InputError(f"{quoted(target.observed.name)} is zero throughout the window")
        self.slow = any(change.trigger for change in scenario.interventions)
        """Runs with triggers cannot be stacked, so fewer are made."""
        self.last_data = max(target.end for target in targets)
        self.scenario = scenario.replace(days=max(self.last_data, 0.001))

    @property
    def loss(self) -> str:
        return self.noises[0].loss

    def but(self, **changed: Any) -> "Problem":
        """A copy with other arguments."""
        names = ("scenario", "targets", "space", "noises", "rough", "scale_bounds")
        return Problem(**{name: getattr(self, name) for name in names} | changed)

    def batch(self, points: np.ndarray) -> Batch:
        return Batch(self.scenario, self.space.parameters_at(points))

    def split(self, values: np.ndarray) -> list[np.ndarray]:
        """By series, along the last axis."""
        return np.split(values, self.edges, axis=-1)

    def unscaled(self, points: np.ndarray) -> np.ndarray:
        return measure_all(
            self.batch(points),
            lambda runs: np.hstack([it.predicted(runs) for it in self.targets]),
            len(self.values),
            relative=ROUGH if self.rough else accuracy.RELATIVE,
            lenient=self.rough,
        )

    def scales(self, unscaled: np.ndarray) -> np.ndarray:
        """(points, series): the given scale, or the best one."""
        found = []
        for target, noise, part in zip(self.targets, self.noises, self.split(unscaled), strict=True):
            scale = target.scales(part, noise.loss == "squares")
            for _ in range(12 if noise.loss == "negbin" and target.observed.free_scale else 0):
                # Large counts say less than under Poisson.
                weights = 1 / (1 + scale * np.maximum(part, 0) / (noise.size * noise.unit))
                expected = np.maximum((weights * part).sum(axis=1, keepdims=True), 1e-300)
                scale = (weights @ target.values)[:, None] / expected
            found.append(np.clip(scale, *self.scale_bounds) if target.observed.free_scale else scale)
        return np.hstack(found)

    def by_value(self, by_series: np.ndarray) -> np.ndarray:
        return np.repeat(by_series, [len(target.values) for target in self.targets], axis=-1)

    def predicted(self, points: np.ndarray) -> np.ndarray:
        unscaled = self.unscaled(points)
        return unscaled * self.by_value(self.scales(unscaled))

    def residuals_of(self, means: np.ndarray) -> np.ndarray:
        parts = zip(self.noises, self.targets, self.split(means), strict=True)
        with np.errstate(all="ignore"):
            return np.hstack([noise.residuals(target.values, mean) for noise, target, mean in parts])

    def residuals(self, points: np.ndarray, _starts: object = None) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self.residuals_of(self.predicted(points))

    def estimate_noise(self, point: np.ndarray) -> float:
        """Returns the log likelihood with it."""
        means = self.split(self.predicted(point[None])[0])
        parts = list(zip(self.noises, self.targets, means, strict=True))
        self.noises = [noise.estimated(target.values, mean) for noise, target, mean in parts]
        return sum(
            float(it.log_likelihood(target.values, mean))
            for it, (_, target, mean) in zip(self.noises, parts, strict=True)
        )

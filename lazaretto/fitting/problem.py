"""A fit as a function on the unit cube: from trial values to predictions and residuals."""

from collections.abc import Sequence

import numpy as np

from ..analysis.sweep import Varied, check_distinct
from ..errors import InputError, quoted
from ..model.ranges import Range
from ..scenario.knobs import DAY_FIELDS, all_knobs, intervention_field, range_of, value_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario, preset_of
from ..scenario.span import Span
from ..solver.stack import measure_all
from .losses import Loss, Noise
from .targets import Target


def bounds_of(scenario: Scenario, spans: Sequence[Span] | None) -> list[Varied]:
    """By default the preset's own choice, or the first two levers, each over its slider's range."""
    declared = scenario.model.file.parameters
    usual = preset_of(scenario).free or [name for name in scenario.model.levers if not declared[name].switch][:2]
    found = []
    for span in (Span(knob=knob) for knob in usual) if spans is None else spans:
        if span.knob in all_knobs(scenario):
            whole = range_of(scenario, span.knob)
            guessed = span.knob in declared and declared[span.knob].max is None  # such a range is only a slider's
            low = (0.0 if whole.zero else whole.low) if span.low is None else span.low
            high = whole.high * (10 if guessed and whole.high > 0 else 1) if span.high is None else span.high
            found.append(Varied(span.knob, Range.checked(low, high, whole.log and low > 0)))
    return found


class Problem:
    def __init__(self, scenario: Scenario, targets: list[Target], free: list[Varied], loss: Loss) -> None:
        self.knobs = [item.knob for item in free]
        check_distinct(self.knobs)
        if not free:
            raise InputError("choose at least one value to fit")
        if not targets:
            raise InputError("no observed value lies within the run and the window")
        self.targets, self.free, self.loss = targets, free, loss
        self.values = np.concatenate([target.values for target in targets])
        self.edges = np.cumsum([len(target.values) for target in targets])[:-1]
        self.unknowns = len(free) + sum(target.observed.free_scale for target in targets)
        if len(self.values) <= self.unknowns:
            raise InputError(f"{len(self.values)} observed values cannot settle {self.unknowns} unknowns")
        for target in targets:
            if not target.values.any():
                raise InputError(f"{quoted(target.observed.name)} is zero throughout the window")
        self.slow = any(change.trigger for change in scenario.interventions)
        """Runs with triggers cannot be stacked, so fewer are made."""
        self.noises = [Noise.guessed(loss, target.values) for target in targets]
        last = max(float((target.covers[1] if target.covers else target.days)[-1]) for target in targets)
        self.scenario = scenario.replace(days=max(last, 0.001))
        self.present = np.array([value_of(scenario, knob) for knob in self.knobs])
        self.low, self.high = np.array([[item.span.low, item.span.high] for item in free], dtype=float).T
        # Rates and counts are searched on a nearly logarithmic scale that still reaches zero; days on an even one.
        self.knee = np.array([self._knee(scenario, item) for item in free])
        self.origin = np.arcsinh(self.low / self.knee)
        self.width = np.arcsinh(self.high / self.knee) - self.origin

    @staticmethod
    def _knee(scenario: Scenario, item: Varied) -> float:
        field, whole, size = (
            intervention_field(scenario, item.knob),
            range_of(scenario, item.knob),
            item.span.high - item.span.low,
        )
        if field and field[1] in (*DAY_FIELDS, "length"):
            return 1e3 * size
        return min(whole.low / 10, size / 1e3) if whole.log else size / 1e3

    def values_at(self, points: np.ndarray) -> np.ndarray:
        return np.clip(self.knee * np.sinh(self.origin + self.width * np.clip(points, 0, 1)), self.low, self.high)

    def points_at(self, values: np.ndarray) -> np.ndarray:
        return np.clip((np.arcsinh(values / self.knee) - self.origin) / self.width, 0, 1)

    def members(self, points: np.ndarray) -> Members:
        return Members(self.scenario, dict(zip(self.knobs, self.values_at(points).T, strict=True)))

    def split(self, values: np.ndarray) -> list[np.ndarray]:
        """By series, along the last axis."""
        return np.split(values, self.edges, axis=-1)

    def unscaled(self, points: np.ndarray) -> np.ndarray:
        return measure_all(
            self.members(points), lambda runs: np.hstack([it.predicted(runs) for it in self.targets]), len(self.values)
        )

    def scales(self, unscaled: np.ndarray) -> np.ndarray:
        """The scale of each value's series."""
        found = []
        for target, noise, part in zip(self.targets, self.noises, self.split(unscaled), strict=True):
            scale = target.scales(part, self.loss == "squares")
            for _ in range(12 if self.loss == "negbin" and target.observed.free_scale else 0):
                weights = 1 / (1 + scale * np.maximum(part, 0) / noise.size)  # large counts say less than under Poisson
                scale = (weights @ target.values)[:, None] / np.maximum(
                    (weights * part).sum(axis=1, keepdims=True), 1e-300
                )
            found.append(np.broadcast_to(scale, part.shape))
        return np.hstack(found)

    def predicted(self, points: np.ndarray) -> np.ndarray:
        return (unscaled := self.unscaled(points)) * self.scales(unscaled)

    def residuals(self, points: np.ndarray, _starts: object = None) -> np.ndarray:
        parts = zip(self.noises, self.targets, self.split(self.predicted(points)), strict=True)
        with np.errstate(all="ignore"):
            return np.hstack([noise.residuals(target.values, mean) for noise, target, mean in parts])

    def estimate_noise(self, point: np.ndarray) -> None:
        parts = zip(self.noises, self.targets, self.split(self.predicted(point[None])[0]), strict=True)
        self.noises = [noise.estimated(target.values, mean) for noise, target, mean in parts]

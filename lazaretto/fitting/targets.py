"""Observed series on the model's clock, and what a run predicts for each value."""

from dataclasses import dataclass

import numpy as np

from ..scenario.observed import MONTHS_COVERED, Observed
from ..scenario.scenario import Scenario
from ..solver.run import Run
from ..solver.runs import Runs, Single
from .matching import DAYS_COVERED, on_model_clock

Window = tuple[float | None, float | None]
"""The first and the last day whose values count; None for no limit."""


@dataclass(frozen=True, eq=False)
class Target:
    """The values of one series that lie within the run and the window."""

    observed: Observed
    days: np.ndarray
    values: np.ndarray
    covers: tuple[np.ndarray, np.ndarray] | None
    """For counts of new cases: from when to when."""

    @property
    def end(self) -> float:
        """Of the time that the values cover."""
        return float((self.covers[1] if self.covers else self.days)[-1])

    def only(self, kept: np.ndarray) -> "Target":
        covers = self.covers and (self.covers[0][kept], self.covers[1][kept])
        return Target(self.observed, self.days[kept], self.values[kept], covers)

    def predicted(self, runs: Runs) -> np.ndarray:
        """(members, values), before the scale."""
        name = self.observed.series
        if not self.covers:
            return runs.at(name, self.days)
        start, end = np.hsplit(runs.at("infections" if name == "incidence" else name, np.concatenate(self.covers)), 2)
        return end - start

    def scales(self, predicted: np.ndarray, squares: bool = True) -> np.ndarray:
        """(members, 1). A free scale is the best by least squares, or else the one that matches the totals."""
        if not self.observed.free_scale:
            return np.full((len(predicted), 1), self.observed.scale)
        weights = predicted if squares else np.ones_like(predicted)
        with np.errstate(all="ignore"):
            best = (weights @ self.values) / (weights * predicted).sum(axis=1)
        return np.where(np.isfinite(best) & (best > 0), best, 1.0)[:, None]

    def against(self, run: Run) -> tuple[np.ndarray, float]:
        """One run's prediction in the units of the data, and the scale."""
        predicted = self.predicted(Single(run))
        scale = float(self.scales(predicted)[0, 0])
        return scale * predicted[0], scale

    def rmse(self, predicted: np.ndarray) -> float:
        return float(np.sqrt(np.mean((predicted - self.values) ** 2)))


def _covered(item: Observed) -> tuple[np.ndarray, np.ndarray]:
    days = np.array(item.days)
    if item.counts == "since-last":
        return np.r_[-np.inf, days[:-1] + 1], days + 1
    if item.counts == "cumulative":
        return np.r_[-np.inf, days[:-1]], days
    if item.counts in MONTHS_COVERED and item.first_date:
        origin = np.datetime64(item.first_date)
        months = (origin + np.floor(days).astype("timedelta64[D]")).astype("datetime64[M]")
        start, end = (
            (it.astype("datetime64[D]") - origin).astype(float) for it in (months, months + MONTHS_COVERED[item.counts])
        )
        late = (days - start) * (item.counts == "yearly")  # a year of counts may begin on any day
        return start + late, end + late
    before = 6 if item.counts == "week-ending" else 0
    return days - before, days + DAYS_COVERED[item.counts]


def target_of(scenario: Scenario, item: Observed, first: float | None = None, last: float | None = None) -> Target:
    days, start, end = (on_model_clock(scenario, item, own) for own in (np.array(item.days), *_covered(item)))
    kept = (start >= 0) & (end <= scenario.days) & (item.series in scenario.model.series)
    kept &= (days >= (-np.inf if first is None else first)) & (days <= (np.inf if last is None else last))
    values = np.array(item.values)
    if item.counts == "cumulative":
        values = np.diff(values, prepend=0)
    return Target(item, days, values, None if item.counts == "level" else (start, end)).only(kept)


@dataclass(frozen=True, eq=False)
class Match:
    """A target beside one run."""

    target: Target
    predicted: np.ndarray
    """In the units of the data."""
    scale: float

    @property
    def rmse(self) -> float:
        return self.target.rmse(self.predicted)

    @property
    def curve(self) -> str | None:
        """The model's series beside which the values can be drawn. New deaths, say, have no curve of their own."""
        name = self.target.observed.series
        if not self.target.covers:
            return name
        return "incidence" if name in ("incidence", "infections") else None


def matches(targets: list[Target], run: Run) -> list[Match]:
    """For those that have a value within the run."""
    return [Match(target, *target.against(run)) for target in targets if len(target.days)]

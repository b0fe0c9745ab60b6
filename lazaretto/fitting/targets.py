"""Observed series on the model's clock, and what a run predicts for each value."""

import calendar
import datetime
from dataclasses import dataclass

import numpy as np

from ..scenario.observed import Observed
from ..scenario.scenario import Scenario
from ..solver.run import Run
from ..solver.stack import Runs, Single
from .matching import on_model_clock


@dataclass(frozen=True, eq=False)
class Target:
    """The values of one series that lie within the run and the window."""

    observed: Observed
    days: np.ndarray
    values: np.ndarray
    covers: tuple[np.ndarray, np.ndarray] | None
    """For counts of new cases: from when to when."""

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
    if item.counts == "monthly" and item.first_date:
        dates = [item.first_date + datetime.timedelta(day) for day in item.days]
        firsts = days - [date.day - 1 for date in dates]
        return firsts, firsts + [calendar.monthrange(date.year, date.month)[1] for date in dates]
    before, after = {"level": (0, 0), "daily": (0, 1), "weekly": (0, 7), "week-ending": (6, 1), "monthly": (0, 30)}[
        item.counts
    ]
    return days - before, days + after


def target_of(scenario: Scenario, item: Observed, first: float | None = None, last: float | None = None) -> Target:
    days, start, end = (on_model_clock(scenario, item, own) for own in (np.array(item.days), *_covered(item)))
    kept = (start >= 0) & (end <= scenario.days) & (item.series in scenario.model.series)
    kept &= (days >= (-np.inf if first is None else first)) & (days <= (np.inf if last is None else last))
    return Target(
        item, days[kept], np.array(item.values)[kept], None if item.counts == "level" else (start[kept], end[kept])
    )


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

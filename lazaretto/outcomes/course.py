"""The course of one outbreak: its run up to the horizon, the same run followed to its fate, and what they show."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..lazy import cached_property
from ..scenario.scenario import Scenario
from ..solver.peaks import Peak
from ..solver.run import Run, run_of, stop_of
from ..solver.runs import Single
from .evaluate import in_the_end, whole_peaks
from .fate import Fate, follow
from .outcome import Outcome
from .trough import Trough, trough_of

# A wave's top, as a multiple of the lows before and after it.
_RISE = 1.5
_FALL = 1.05


@dataclass(frozen=True, eq=False)
class Course:
    """Nothing that is asked of it calls the solver."""

    shown: Run
    """Up to the horizon."""
    followed: Run
    fate: Fate
    trough: Trough | None
    _tops: dict[str, Peak] = field(default_factory=dict, repr=False)

    @property
    def scenario(self) -> Scenario:
        return self.shown.scenario

    @property
    def is_cut_short(self) -> bool:
        """The step budget for following it ran out, so what comes later is not known."""
        stop = stop_of(self.followed)
        return not self.shown.stopped and stop is not None and stop.kind == "budget"

    def final(self, outcome: Outcome) -> float:
        """The outcome of the whole outbreak; NaN if it has no end."""
        if self.shown.stopped:
            return math.nan
        return float(in_the_end(outcome, Single(self.followed), self.fate)[0])

    def top(self, series: str) -> Peak:
        """The peak of the whole outbreak. A level has NaN for its day, and what still rises has NaN for both."""
        if self.shown.stopped:
            return Peak(math.nan, math.nan)
        if series not in self._tops:
            peaks = whole_peaks(Single(self.followed), self.fate, series)
            self._tops[series] = Peak(float(peaks.value[0]), float(peaks.day[0]))
        return self._tops[series]

    def peak(self, series: str) -> Peak | None:
        """The same, where the series comes down from it again."""
        top = self.top(series)
        return top if math.isfinite(top.day) else None

    def crests(self, series: str) -> np.ndarray:
        """The rows of the followed run at the top of a real wave: one that rises well, and falls again."""
        values = self.followed.series(series)
        middle = values[1:-1]
        rows = np.flatnonzero((middle > values[:-2]) & (middle >= values[2:])) + 1
        lows = np.minimum.reduceat(values, np.concatenate([[0], rows]))
        return rows[(values[rows] > _RISE * lows[:-1]) & (values[rows] > _FALL * lows[1:])]

    def crest_at(self, series: str, row: int) -> Peak:
        before, _, after = self.followed.days[row - 1 : row + 2]
        days = np.linspace(before, after, 201)
        values = self.followed.at(series, days)
        return Peak(float(values.max()), float(days[values.argmax()]))

    @cached_property
    def over_capacity(self) -> tuple[tuple[float, float], ...]:
        """The stretches of time above the capacity, as far as the run was followed."""
        capacity = self.scenario.capacity
        if not capacity:
            return ()
        return tuple(self.followed.spans_above(capacity.series, capacity.level))

    def acts_later(self, index: int) -> bool:
        """Whether an intervention is in force after the horizon too."""
        return any(end > self.shown.end for _, end in self.followed.spans_in_force(index))


def course_from(run: Run) -> Course:
    (followed,) = follow(Single(run))
    assert isinstance(followed.runs, Single)
    return Course(run, followed.runs.run, followed.fate, trough_of(followed.runs))


shown_run = lru_cache(maxsize=64)(run_of)
"""Kept for a while: a drag needs the other options and the preset again and again, and its release the last frame."""


@lru_cache(maxsize=64)
def course_of(scenario: Scenario) -> Course:
    return course_from(shown_run(scenario))

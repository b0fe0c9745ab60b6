"""What one scenario changes against another, over the whole outbreak."""

import math
from dataclasses import dataclass

from ...outcomes.course import Course
from ...outcomes.figures import over_whole_outbreak, value_of
from ...outcomes.outcome import Outcome
from ...solver.peaks import ACCURACY, Peak

SAME = 2 * ACCURACY
"""A smaller relative difference may be the solver's."""
_LEAST_DELAY = 0.25  # of the day of the peak: less is a side effect of lowering it


@dataclass(frozen=True)
class PeakEffect:
    new: Peak
    old: Peak

    @property
    def change(self) -> float:
        """Relative."""
        change = self.new.value / self.old.value - 1
        return 0.0 if abs(change) <= SAME else change

    @property
    def delay(self) -> float:
        """In days; 0 unless the wave is really put off."""
        delay = self.new.day - self.old.day
        return delay if self.old.day > 0 and delay > _LEAST_DELAY * self.old.day else 0.0


@dataclass(frozen=True)
class Saving:
    """One count of both scenarios, in the same window."""

    outcome: Outcome
    new: float
    old: float


@dataclass(frozen=True, eq=False)
class Contrast:
    """One scenario against another, judged by one series."""

    new: Course
    old: Course
    series: str
    peak: PeakEffect | None
    """None unless both really have a peak."""
    saving: Saving | None


def contrast_of(new: Course, old: Course, series: str) -> Contrast:
    have_series = all(series in course.scenario.model.series for course in (new, old))
    now = new.peak(series) if have_series else None
    before = old.peak(series) if have_series else None
    if not now or not before or before.value <= 0:
        return Contrast(new, old, series, None, None)
    return Contrast(new, old, series, PeakEffect(now, before), _saving(new, old))


def _saving(new: Course, old: Course) -> Saving | None:
    """Deaths where both count them, else infections; but rather a count that has an end than one that has none."""
    scenarios = new.scenario, old.scenario
    if not all(scenario.equations.is_infection.any() for scenario in scenarios):
        return None
    names = ["infections"]
    if all("deaths" in scenario.model.totals for scenario in scenarios):
        names.insert(0, "deaths")
    counts = [over_whole_outbreak(Outcome("total", name), new, old) for name in names]
    outcome = next((count for count in counts if count.window.to_end), counts[0])
    saving = Saving(outcome, value_of(outcome, new), value_of(outcome, old))
    return None if math.isnan(saving.new + saving.old) else saving

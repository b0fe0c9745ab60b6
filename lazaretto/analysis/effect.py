"""What one scenario changes against another, over the whole outbreak."""

from dataclasses import dataclass

from ..lazy import cached_property
from ..solver.run import Peak
from .course import run_until
from .results import Results

SAME = 2e-5
"""Twice the promised accuracy of a run: a smaller relative difference may be the solver's."""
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
class LongRun:
    """One total of several scenarios, taken so that they can be compared whatever their horizons."""

    values: list[float]
    day: float | None
    """None where these are the final figures. Otherwise some still grow, and all are taken on this day."""


def long_run(scenarios: list[Results], name: str) -> LongRun | None:
    """`name` is "infections" or a total that they all have. None if a run stops within its horizon."""
    if any(results.run.stopped for results in scenarios):
        return None
    courses = [results.course for results in scenarios]
    if all(course.is_final(name) for course in courses):
        return LongRun([course.run.final(name) for course in courses], None)
    unfinished = [results for results in scenarios if not results.course.is_final(name)]
    furthest = max(course.run.scenario.days for course in courses)
    day = min(run_until(results.scenario, furthest).end for results in unfinished)
    runs = [run_until(it.scenario, furthest) if it in unfinished else it.course.run for it in scenarios]
    return LongRun([float(run.at(name, [min(day, run.end)])[0]) for run in runs], day)


@dataclass(frozen=True, eq=False)
class Contrast:
    """One scenario against another, judged by one series."""

    new: Results
    old: Results
    series: str

    @cached_property
    def peak(self) -> PeakEffect | None:
        """None unless both really have a peak."""
        if any(self.series not in it.scenario.model.series or it.run.stopped for it in (self.new, self.old)):
            return None
        now = self.new.course.peak(self.series)
        before = self.old.course.peak(self.series)
        return PeakEffect(now, before) if now and before and before.value > 0 else None

    def saving(self, final_only: bool) -> tuple[str, LongRun] | None:
        """Deaths where both count them, else infections. Hurried results do not wait for counts that grow for ever."""
        pair = [self.new, self.old]
        if not all(results.scenario.equations.is_infection.any() for results in pair):
            return None
        names = ["deaths", "infections"] if all("deaths" in results.totals for results in pair) else ["infections"]
        final = [name for name in names if all(results.course.is_final(name) for results in pair)]
        if not final and (final_only or self.new.hurried):
            return None
        name = (final or names)[0]
        counts = long_run(pair, name)
        return (name, counts) if counts else None

"""Pinned scenarios side by side."""

import math
from dataclasses import dataclass

from ..lazy import cached_property
from ..scenario.scenario import Scenario
from ..solver.run import Peak
from .beyond import NOTABLE
from .effect import Contrast, LongRun, long_run
from .results import Results, length_of
from .uncertainty import Bands, bands, spread_of

CURRENT = "Current scenario"


def _top(results: Results, series: str) -> Peak:
    """A curve that levels off has a highest value but no day; one that is still rising has neither."""
    course = results.course
    if course.peak(series):
        return results.highest(series)
    has_settled = course.fate in ("over", "stays") and not results.run.stopped
    return Peak(course.run.peak(series).value if has_settled else math.nan, math.nan)


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    analysis: Results
    pin: int | None
    """Its position among the pins; None for the current scenario."""

    def figures(self, series: str) -> dict[str, float | None]:
        """The peak is that of the whole outbreak, and the counts run to the horizon.

        None where the model has no such figure; NaN where it is undefined or the run stopped early.
        """
        analysis = self.analysis
        peak = _top(analysis, series) if series in analysis.scenario.model.series else None
        of_run = {
            "peak": peak.value if peak else None,
            "peak_day": peak.day if peak else None,
            "infections": analysis.infections,
            "deaths": analysis.totals.get("deaths"),
            "days_over": analysis.days_over_capacity,
        }
        if analysis.run.stopped:
            of_run = {key: None if value is None else math.nan for key, value in of_run.items()}
        return {"R0": math.nan if analysis.R0 is None else analysis.R0} | of_run


@dataclass(frozen=True)
class Later:
    """One count of several entries, past the horizon."""

    values: dict[Entry, float]
    day: float | None
    """None where they are final."""


@dataclass(frozen=True, eq=False)
class Comparison:
    entries: list[Entry]
    baseline: Entry
    series: str

    @cached_property
    def contrasts(self) -> dict[Entry, Contrast]:
        """Each alternative against the baseline."""
        others = [entry for entry in self.entries if entry is not self.baseline]
        return {entry: Contrast(entry.analysis, self.baseline.analysis, self.series) for entry in others}

    @cached_property
    def spreads(self) -> dict[Entry, dict[str, list[float]]]:
        """The quantiles of each figure over the ranges, for the scenarios that have some."""
        found = {it: spread_of(it.analysis.scenario, self.series, it.analysis.day) for it in self.entries}
        return {entry: spread for entry, spread in found.items() if spread}

    @property
    def drawable(self) -> list[Entry]:
        """Those whose model has the compared series."""
        return [entry for entry in self.entries if self.series in entry.analysis.scenario.model.series]

    def bands(self) -> dict[Entry, Bands]:
        return {entry: bands(entry.analysis.scenario, (self.series,)) for entry in self.drawable}

    @cached_property
    def long_run(self) -> dict[str, Later]:
        """Infections, deaths and days over capacity, whatever the horizon."""
        found = {}
        for key in ("infections", "deaths", "days_over"):
            counted = [
                it for it in self.entries if it.figures(self.series)[key] is not None and not it.analysis.run.stopped
            ]
            results = [entry.analysis for entry in counted]
            if counted and (later := _days_over(results) if key == "days_over" else long_run(results, key)):
                found[key] = Later(dict(zip(counted, later.values, strict=True)), later.day)
        return found

    @cached_property
    def later(self) -> dict[str, Later]:
        """Those of `long_run` that the figures at the horizon would misstate."""
        return {key: later for key, later in self.long_run.items() if self._misstated(key, later)}

    def _misstated(self, key: str, later: Later) -> bool:
        now = {entry: entry.figures(self.series)[key] or 0.0 for entry in later.values}
        if later.day is None:
            return any(value > (1 + NOTABLE) * now[entry] + 1e-9 for entry, value in later.values.items())
        base = self.baseline
        if base not in now or any(later.day <= entry.analysis.scenario.days for entry in now):
            return False
        # Where counts grow for ever, it is the proportions that must hold.
        return any(
            abs(value * now[base] - now[entry] * later.values[base]) > NOTABLE * now[base] * later.values[base]
            for entry, value in later.values.items()
        )


def _days_over(scenarios: list[Results]) -> LongRun | None:
    if any(results.course.fate != "over" for results in scenarios):
        return None
    return LongRun([length_of(results.ever_over_capacity) for results in scenarios], None)


def framed_like(scenario: Scenario, current: Scenario) -> Scenario:
    """One capacity, that on screen, judges every scenario; and one pinned without a calendar takes the present one."""
    usable = current.capacity and current.capacity.series in scenario.model.series
    frame = {
        "capacity": current.capacity if usable else scenario.capacity,
        "start_date": scenario.start_date or current.start_date,
    }
    return scenario if all(getattr(scenario, key) == it for key, it in frame.items()) else scenario.replace(**frame)

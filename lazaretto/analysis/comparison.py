"""Pinned scenarios side by side."""

import math
from dataclasses import dataclass
from functools import lru_cache

from ..scenario.scenario import Scenario
from ..scenario.workspace import Workspace
from .summary import Analysis

CURRENT = "Current scenario"


@lru_cache(maxsize=48)
def remembered(scenario: Scenario, day: float = 0.0) -> Analysis:
    """An analysis that is kept for a while: pins and presets are needed again on every frame of a drag."""
    return Analysis(scenario, day)


@dataclass(frozen=True)
class Entry:
    name: str
    analysis: Analysis
    pin: int | None
    """Its position among the pins; None for the current scenario."""

    def figures(self, series: str) -> dict[str, float | None]:
        """None where the model has no such figure; NaN where it is undefined or the run stopped early."""
        analysis, scenario = self.analysis, self.analysis.scenario
        peak = analysis.run.peak(series) if series in scenario.model.series else None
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
class Comparison:
    entries: list[Entry]
    baseline: Entry
    series: str


def framed_like(scenario: Scenario, current: Scenario) -> Scenario:
    """One capacity, that on screen, judges every scenario; and one pinned without a calendar takes the present one."""
    usable = current.capacity and current.capacity.series in scenario.model.series
    frame = {
        "capacity": current.capacity if usable else scenario.capacity,
        "start_date": scenario.start_date or current.start_date,
    }
    return scenario if all(getattr(scenario, key) == it for key, it in frame.items()) else scenario.replace(**frame)


def compare(workspace: Workspace) -> Comparison:
    """The pins, then the current scenario unless it is one of them."""
    current, options = workspace.scenario, workspace.options

    def analysed(scenario: Scenario) -> Analysis:
        return remembered(framed_like(scenario, current), options.period)

    entries = [Entry(pin.name, analysed(pin.scenario), index) for index, pin in enumerate(workspace.pins)]
    if all(entry.analysis.scenario != current for entry in entries):
        entries.append(Entry(CURRENT, analysed(current), None))
    usual = current.capacity.series if current.capacity else current.model.focus
    return Comparison(
        entries,
        baseline=next((entry for entry in entries if entry.name == options.baseline), entries[0]),
        series=options.compared if options.compared in current.model.series else usual,
    )
